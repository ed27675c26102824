//! Makes the operands of a node meet each other, and the node meet itself. Most slips show only there: in
//! `Find(a, f())`, a stale store needs an `f` that writes to `a`.

use itertools::Itertools;
use small21_interp::Name;
use small21_interp::tree::{BinOp, Decl, Expr, Stmt};

use super::loop_guard::counted;
use crate::Choices;
use crate::builder::{Builder, Role, Sort, State};
use crate::typing::{Fill, Position, Typing, ValueKind};

/// How often one recursive call is made.
const REENTRIES: i64 = 2;

impl Builder<'_, '_> {
    /// Declares what the subject's operands may name, where all other productions can read and write it too.
    pub(super) fn declare_shared(&mut self, subject: &Typing) {
        let kinds = subject.fills.iter().filter_map(|fill| fill.value_kind());
        for kind in kinds.chain([ValueKind::Int]).unique() {
            if let Some((element, length)) = kind.array() {
                let element = element.sort().unwrap_or(Sort::INT);
                self.shared_array(element, length);
                if self.one_in(2) {
                    let other_length = self.one_of(&[length, 2, 4, 1, 5]);
                    self.shared_array(element, other_length);
                }
            }
            let Some(sort) = kind.sort() else { continue };
            let (name, init) = (self.declare(Role::Var(sort, State::Defined)), self.plain_literal(sort));
            self.unknown.globals.push(Decl::var(sort.written(), name, Some(init)));
            if subject.fills.contains(&Fill::Place(kind)) {
                let unwritten = match self.below(4) {
                    0 => Decl::var(sort.written(), self.declare(Role::Var(sort, State::Undefined)), None),
                    1 => {
                        let name = self.declare(Role::Array { element: sort, length: 2, defined: 0 });
                        Decl::array(sort.written(), name, 2)
                    }
                    2 => {
                        self.shared_array(sort, 2);
                        continue;
                    }
                    _ => continue,
                };
                self.unknown.globals.push(unwritten);
            }
        }
    }

    fn shared_array(&mut self, element: Sort, length: u8) {
        let name = self.declare(Role::full_array(element, length));
        self.declare_global_array(name, element, length);
    }

    /// Often gives an expression side effects, so that every evaluation of it shows.
    pub(super) fn with_effects(&mut self, sort: Sort, value: impl FnOnce(&mut Self) -> Expr) -> Expr {
        if self.dialect.is_small20() || self.unknown.is_probe || !self.one_in(3) {
            return value(self);
        }
        if self.one_in(2) {
            return self.function_of(sort, |builder| builder.effects_then(value));
        }
        // Outside the function, the value can use the names that the node binds.
        let (op, neutral) = neutral(sort);
        let call = self.function_of(sort, |builder| builder.effects_then(|_| neutral));
        let mut operands = [call, value(self)];
        operands.rotate_left(self.below(2));
        let [left, right] = operands;
        Expr::binary(op, left, right)
    }

    /// A logged step, often a write or another new construct, and a `return`.
    fn effects_then(&mut self, result: impl FnOnce(&mut Self) -> Expr) -> Vec<Stmt> {
        let mut stmts = vec![self.log_effect()];
        stmts.extend(self.reentry());
        match self.below(6) {
            1..4 => stmts.push(self.with_levels(0, Builder::update)),
            4 => {
                let typing = self.pick_typing(|typing| typing.construct.position != Position::Command);
                stmts.extend(typing.map(|typing| self.with_levels(0, |builder| builder.exercise(typing))));
            }
            _ => {}
        }
        stmts.push(Stmt::returning(Some(result(self))));
        stmts
    }

    /// Often a call of the procedure that holds the node, so that a second use starts before the first ends.
    pub(super) fn reentry(&mut self) -> Option<Stmt> {
        let (callee, result) = self.unknown.enclosing_proc.filter(|_| self.one_in(2))?;
        let argument = self.leaf(Sort::INT);
        self.recursion_of(callee, argument, result)
    }

    /// A recursive call that is made only a few times. Nothing, if the target has no `if` to stop it with.
    pub(super) fn recursion_of(
        &mut self,
        callee: Name,
        argument: Expr,
        result: Option<Sort>,
    ) -> Option<Stmt> {
        (!self.vocabulary().lacks_conditional).then_some(())?;
        let counter = self.counter();
        let body = Stmt::sequence(vec![counted(counter), self.call_with(callee, vec![argument], result)]);
        Some(Stmt::when(Expr::binary(BinOp::Less, Expr::name(counter), Expr::number(REENTRIES)), body))
    }

    /// A string that trials found no meaning for. It may yet name a handler that another node has, or hide a
    /// variable from some operand. If it does neither, the program is still valid.
    pub(super) fn open_text(&mut self, position: Position) -> Name {
        // A declaration is refused if it repeats a name.
        let reused = match self.below(if position == Position::Decl { 16 } else { 8 }) {
            1 | 2 => self.unknown.last_text,
            3 | 4 => self.pick_name(|role| role == Role::Var(Sort::INT, State::Defined)),
            5 => self.one_in(2).then(|| self.one_of(&["", "w", "w"]).into()),
            _ => None,
        };
        let text = reused.unwrap_or_else(|| self.helper_name());
        *self.unknown.last_text.insert(text)
    }
}

/// An operator, and the operand that leaves the other's value as it is.
pub(super) fn neutral(sort: Sort) -> (BinOp, Expr) {
    if sort == Sort::BOOL { (BinOp::Or, Expr::boolean(false)) } else { (BinOp::Plus, Expr::number(0)) }
}
