//! Fills the operands of one unknown node.

use small21_interp::Name;
use small21_interp::tree::{BinOp, Block, Expr, ExprKind, Formal, Mode, Operand, Stmt, Type, Unknown};

use super::values::settled;
use crate::Choices;
use crate::builder::{Builder, FrameKind, PoolName, Role, Routine, Sort, State};
use crate::typing::{
    Access, Context, Extent, Fill, OperandForm, Pace, Position, Slot, Typing, Use, ValueKind,
};

/// From this depth on, lists are empty and auxiliary types take their first alternative.
const CLOSING_DEPTH: usize = 4;
const HUGE: i64 = 1 << 40;

/// A name that a node introduces.
#[derive(Clone, Copy)]
pub(super) struct Binder {
    pub name: PoolName,
    pub meaning: Option<Use>,
}

/// What the other productions may do with a name that a node introduces.
pub(super) fn binder_role(meaning: Option<Use>) -> Option<Role> {
    let Use(access, kind) = meaning?;
    match (access, kind.sort(), kind.array()) {
        (Access::Read, Some(sort), _) => Some(Role::Const(sort)),
        (Access::Write, Some(sort), _) => Some(Role::Var(sort, State::Undefined)),
        (Access::Both, Some(sort), _) => Some(Role::Var(sort, State::Defined)),
        (Access::Both, _, Some((element, length))) => Some(Role::full_array(element.sort()?, length)),
        _ => None,
    }
}

/// An expression of this kind that works only if each name has the type that it is taken to have.
pub(super) fn reading_of(binders: &[Binder], kind: ValueKind) -> Option<Expr> {
    let readings = binders.iter().filter_map(|binder| {
        let name = Expr::name(binder.name.name());
        match binder.meaning?.1 {
            own if own == kind => Some(name),
            ValueKind::Int if kind == ValueKind::Bool => {
                Some(Expr::binary(BinOp::Less, name, Expr::number(0)))
            }
            _ => None,
        }
    });
    readings.reduce(|left, right| {
        Expr::binary(if kind == ValueKind::Bool { BinOp::Or } else { BinOp::Plus }, left, right)
    })
}

/// One node, while its operands are made.
pub(super) struct Node<'t> {
    pub typing: &'t Typing,
    pace: Pace,
    pub binders: Vec<Binder>,
    /// How many of the binders are in scope.
    bound: usize,
    /// The variable that its conditions test and its statements advance.
    counter: Option<Name>,
    last_number: i64,
    /// How many of an array type's numbers have been made.
    extents: usize,
    /// Its numbers may be indices, counts or keys, which work only if all of them are small.
    has_small_numbers: bool,
    /// The position in the innermost list.
    element: usize,
}

impl Node<'_> {
    /// The next number of an array type in a probe, whose indices must fit. Lengths are four by three, since
    /// tests seldom give a matrix more rows than columns.
    fn next_extent(&mut self, extent: Extent) -> i64 {
        self.extents += 1;
        match extent {
            Extent::Length if self.extents == 1 => 4,
            Extent::Bounds if self.extents % 2 == 1 => 1,
            Extent::Length | Extent::Bounds => 3,
        }
    }
}

impl<'t> Builder<'t, '_> {
    pub(super) fn start_node(&mut self, typing: &'t Typing) -> Node<'t> {
        let construct = &typing.construct;
        let pace = match typing.pace {
            Pace::Any if self.unknown.is_probe || self.one_in(4) => Pace::Until(self.one_in(2)),
            pace => pace,
        };
        let can_count =
            construct.slots.contains(&Slot::Stmt) && typing.fills.contains(&Fill::Value(ValueKind::Bool));
        let counts = can_count && typing.pace != Pace::Any && !construct.is_sealed && !self.unknown.is_probe;
        let counter = (counts && self.one_in(2)).then(|| self.counter());
        let last_number = self.between(0, 2);
        Node {
            typing,
            pace,
            binders: Vec::new(),
            bound: 0,
            counter,
            last_number,
            extents: 0,
            has_small_numbers: !self.unknown.is_probe && self.one_in(2),
            element: 0,
        }
    }

    /// The node, and the names that it introduces. They are out of scope again.
    pub(super) fn unknown_node(&mut self, typing: &'t Typing) -> (Unknown, Vec<Binder>) {
        let (construct, mut node) = (&typing.construct, self.start_node(typing));
        let has_frame = construct.slots.iter().any(|slot| matches!(slot, Slot::Decls | Slot::Formals))
            || typing.fills.iter().any(|fill| matches!(fill, Fill::Fresh(_)));
        // A declaration's names must be new in the frame that it stands in.
        let has_frame = has_frame && !construct.is_sealed && construct.position != Position::Decl;
        let (routine, labels) = (self.routine, self.labels_ahead.clone());
        if construct.is_sealed || construct.position == Position::Decl {
            self.routine = Routine::Loop;
            self.labels_ahead.clear();
        }
        self.unknown.inside.push(construct.name);
        if has_frame {
            self.scope.push(FrameKind::Loop);
        }
        let turns = if typing.pace == Pace::Any { 1 } else { 3 };
        let operands = self.repeated(turns, |builder| builder.operands(&construct.operands, &mut node, 0));
        if has_frame {
            self.scope.pop();
        }
        self.unknown.inside.pop();
        (self.routine, self.labels_ahead) = (routine, labels);
        (Unknown { name: construct.head, operands }, node.binders)
    }

    fn operands(&mut self, forms: &[OperandForm], node: &mut Node<'t>, depth: usize) -> Vec<Operand> {
        forms.iter().map(|form| self.operand_of(form, node, depth)).collect()
    }

    fn operand_of(&mut self, form: &OperandForm, node: &mut Node<'t>, depth: usize) -> Operand {
        let is_plain = self.unknown.is_probe || node.pace != Pace::Any;
        match form {
            OperandForm::Slot(slot) => self.slot_operand(*slot, node),
            OperandForm::Fixed(operand) => operand.clone(),
            OperandForm::Int
                if self.unknown.is_probe
                    && let Context::Array(extent) = node.typing.context =>
            {
                Operand::Int(node.next_extent(extent))
            }
            OperandForm::Int if is_plain || self.one_in(2) => {
                node.last_number += 1;
                Operand::Int(node.last_number)
            }
            OperandForm::Int => Operand::Int(self.between(-1, 4)),
            OperandForm::Float if is_plain => Operand::Float(self.one_of(&[1.5, 2.0])),
            OperandForm::Float => Operand::Float(self.one_of(&[1.5, 0.0, -2.25, 3.0, 1e10])),
            OperandForm::Char => Operand::Char(self.one_of(b"abzAZ09")),
            OperandForm::List(item) => {
                let lengths: &[usize] =
                    if self.unknown.is_probe { &[2, 2, 3] } else { &[2, 1, 3, 2, 0, 3, 1, 4] };
                let length = if depth < CLOSING_DEPTH { self.one_of(lengths) } else { 0 };
                let element = |element| {
                    node.element = element;
                    self.operand_of(item, node, depth + 1)
                };
                let elements = (0..length).map(element).collect();
                node.element = 0;
                Operand::List(elements)
            }
            OperandForm::Tuple(parts) => Operand::Tuple(self.operands(parts, node, depth)),
            OperandForm::Data(name, parts) => {
                Operand::Data(Unknown { name: *name, operands: self.operands(parts, node, depth) })
            }
            // The type has no finite value, so the program cannot be built whatever stands here.
            OperandForm::Choice(_) if depth > 2 * CLOSING_DEPTH => Operand::Tuple(Vec::new()),
            OperandForm::Choice(choice) => {
                let alternatives = &node.typing.construct.choices[*choice];
                let chosen = if depth < CLOSING_DEPTH { self.below(alternatives.len()) } else { 0 };
                self.operand_of(&alternatives[chosen], node, depth + 1)
            }
        }
    }

    fn slot_operand(&mut self, slot: usize, node: &mut Node<'t>) -> Operand {
        let construct = &node.typing.construct;
        match (&construct.slots[slot], node.typing.fills[slot]) {
            (Slot::Expr, _) => Operand::Expr(self.expr_operand(slot, node)),
            (Slot::Text, fill) => Operand::Text(self.text_operand(fill, node)),
            (Slot::Stmt, _) => Operand::Stmt(self.stmt_operand(slot, node)),
            (Slot::Decls, fill) => Operand::Decls(self.decls_operand(fill, node).into()),
            (Slot::Body, _) => {
                self.scope.push(FrameKind::Block);
                let mut stmts = vec![self.stmt_operand(slot, node)];
                if let Some(&Fill::Type(result)) = node.typing.fills.first() {
                    stmts.push(Stmt::returning(Some(self.value_of(result))));
                }
                Operand::Body(Block::new(self.scope.pop(), stmts))
            }
            (Slot::Type, Fill::Type(kind)) => Operand::Type(self.type_of(kind)),
            (Slot::Type, _) => Operand::Type(Type::VOID),
            (Slot::Tag(tags), fill) => {
                let tag = if let Fill::Number(tag) = fill { tag } else { 0 };
                Operand::Data(Unknown { name: tags[tag], operands: Vec::new() })
            }
            (Slot::Formals, Fill::Number(0)) => Operand::Formals(Vec::new()),
            (Slot::Formals, _) => {
                Operand::Formals(vec![Formal { mode: Mode::Value, ty: Type::INT, name: self.helper_name() }])
            }
            (Slot::Args, Fill::Number(0)) => Operand::Args(Vec::new()),
            (Slot::Args, _) => Operand::Args(vec![self.value_of(ValueKind::Int)]),
        }
    }

    pub(super) fn expr_operand(&mut self, slot: usize, node: &mut Node<'t>) -> Expr {
        let (fill, construct) = (node.typing.fills[slot], &node.typing.construct);
        if slot + 1 == node.typing.fills.len() && construct.may_bind_in_last_operand() {
            self.bind_binders(node);
            let probe = fill.value_kind().filter(|_| self.unknown.is_probe);
            if let Some(uses) = probe.and_then(|kind| reading_of(&node.binders, kind)) {
                return uses;
            }
        }
        if let Some(held) = fill.value_kind().and_then(|kind| self.held(kind, |_| true)) {
            return held;
        }
        match (fill, node.pace) {
            (Fill::Value(ValueKind::Int) | Fill::Literal, Pace::Extreme) => {
                Expr::number(self.one_of(&[HUGE, 0, -HUGE, 1]))
            }
            (Fill::Value(ValueKind::Int), Pace::Until(_)) if !self.unknown.is_probe => {
                let small = self.between(1, 2 + slot as i64 / 2);
                self.with_effects(Sort::INT, |builder| builder.exact_int(small))
            }
            // Later numbers are larger, so that a loop between two of them makes some turns.
            (Fill::Value(ValueKind::Int), _) if self.unknown.is_probe && construct.has_statements() => {
                Expr::sum(self.plain_literal(Sort::INT), Expr::number(slot as i64))
            }
            (Fill::Value(ValueKind::Bool), Pace::Until(end)) if node.typing.pace != Pace::Any => {
                match node.counter {
                    Some(counter) => settled(Expr::name(counter), self.between(0, 3), end),
                    None if self.one_in(8) => Expr::boolean(end),
                    None => self.settling(end),
                }
            }
            (Fill::Value(ValueKind::Int), _) if node.has_small_numbers && !self.one_in(4) => {
                let small = Sort::INT.below(3);
                self.with_effects(small, |builder| builder.expr(small))
            }
            (Fill::Value(kind), _) => self.value_of(kind),
            (Fill::Place(kind), _) => self.place_of(kind, self.unknown.is_probe),
            (Fill::StillPlace, _) => self.still_place(),
            (Fill::Missing, _) => {
                ExprKind::Unknown(Box::new(Unknown { name: "EE".into(), operands: Vec::new() })).into()
            }
            _ => {
                node.last_number += 1;
                Expr::number(node.last_number)
            }
        }
    }

    fn text_operand(&mut self, fill: Fill, node: &mut Node<'t>) -> Name {
        let construct = &node.typing.construct;
        let members =
            node.typing.specimen().map_or(&[][..], |specimen| &self.vocabulary().specimens[specimen].members);
        match fill {
            Fill::Name(kind) => match self.held(kind, |held| matches!(held.kind, ExprKind::Name(_))) {
                Some(Expr { kind: ExprKind::Name(name), .. }) => name,
                _ => self.existing(kind, self.unknown.is_probe),
            },
            Fill::Member(first) if first < members.len() => {
                let strays = !self.unknown.is_probe && self.one_in(4);
                let first = if strays { self.below(members.len()) } else { first };
                members[(first + node.element) % members.len()]
            }
            // Its host was given the same word, as a handler is given the name of its exception.
            Fill::Word if node.typing.within.is_some() && !construct.words.is_empty() => construct.words[0],
            Fill::Word if !construct.words.is_empty() => self.one_of(&construct.words),
            Fill::Label => {
                let label = self.unknown.last_label.unwrap_or_else(|| self.helper_name());
                *self.unknown.last_label.insert(label)
            }
            Fill::Fresh(meaning @ Some(_)) => {
                let hides = !self.unknown.is_probe && self.one_in(3);
                let hidden = binder_role(meaning).filter(|_| hides).and_then(|role| match role {
                    Role::Const(sort) => self.name_to_hide(Role::Var(sort, State::Defined)),
                    _ => self.name_to_hide(role),
                });
                let name = hidden.unwrap_or_else(|| self.new_name());
                self.introduce(Binder { name, meaning }, node)
            }
            Fill::Fresh(None) if !self.unknown.is_probe => self.text_without_meaning(construct.position),
            _ => self.helper_name(),
        }
    }

    /// Takes a name for the node. It is not in scope yet.
    pub(super) fn introduce(&mut self, binder: Binder, node: &mut Node<'t>) -> Name {
        self.scope.close(binder.name);
        node.binders.push(binder);
        binder.name.name()
    }

    /// A declaration's names are bound after it, by its caller.
    fn bind_binders(&mut self, node: &mut Node<'t>) {
        if node.typing.construct.position != Position::Decl {
            node.binders[node.bound..].iter().for_each(|binder| self.bind_binder(*binder));
            node.bound = node.binders.len();
        }
    }

    fn stmt_operand(&mut self, slot: usize, node: &mut Node<'t>) -> Stmt {
        self.bind_binders(node);
        self.perhaps(|builder| {
            let is_probe = builder.unknown.is_probe;
            let mut stmts = Vec::new();
            if let Some(counter) = node.counter {
                let advanced = Expr::sum(Expr::name(counter), Expr::number(1));
                stmts.push(builder.assignment(Expr::name(counter), advanced));
            }
            // A loop runs until its exit is due. An expression needs its value on the one turn that it makes.
            let gives_value = node.typing.construct.position == Position::Expr;
            if let Some(exit) = node.typing.exit.as_deref().filter(|_| !gives_value) {
                stmts.push(Stmt::when(builder.settling(true), builder.exercise(exit)));
            }
            if is_probe || builder.one_in(3) {
                stmts.push(builder.log_effect());
                stmts.extend(builder.uses_of_binders(&node.binders[..node.bound]));
            }
            if let Some(enclosed) =
                builder.unknown.enclosed.take_if(|it| it.within_slot.is_none_or(|own| own == slot))
            {
                stmts.push(builder.exercise(enclosed));
            }
            stmts.extend(builder.reentry());
            if !is_probe && (stmts.is_empty() || builder.one_in(2)) {
                stmts.push(builder.body());
            }
            if let Routine::Proc { result } = builder.routine
                && !is_probe
                && builder.one_in(4)
            {
                let leave =
                    |builder: &mut Self| builder.with_levels(0, |builder| builder.final_return(result));
                stmts.push(if builder.one_in(2) { leave(builder) } else { builder.conditional(leave) });
            }
            // In a long sequence every statement shows if it is lost or moved.
            if !is_probe && builder.one_in(4) {
                stmts.extend((0..builder.between(1, 3)).map(|_| builder.log_effect()));
            }
            stmts.extend(node.typing.exit.as_deref().filter(|_| gives_value).map(|it| builder.exercise(it)));
            if builder.dialect.is_small20() {
                stmts.truncate(1);
            } else if !is_probe && builder.one_in(6) {
                return Block::of(stmts).into();
            }
            Stmt::sequence(stmts)
        })
    }
}
