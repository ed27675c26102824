//! Blind edits. They know nothing of scopes or types, so they reach what no production or planter foresaw.
//!
//! A mutant is still a tree that the dialect can print, parse and hand to OCaml.

use arbitrary::Unstructured;
use small21_interp::tree::{
    BaseType, BinOp, Block, Command, Expr, ExprKind, Mode, Node, NodeMut, Stmt, StmtKind, Type, Walk,
};
use small21_interp::{Dialect, Extension, Name, Program};
use strum::VariantArray;

use crate::Choices;

/// A string of an unknown constructor is not among the names: it may be data.
const NAMES: fn(Node<'_>) -> bool = |node| matches!(node, Node::Name(_));
const EXPRS: fn(Node<'_>) -> bool = |node| matches!(node, Node::Expr(_));
const STMTS: fn(Node<'_>) -> bool = |node| matches!(node, Node::Stmt(_));
const LISTS: fn(Node<'_>) -> bool =
    |node| matches!(node, Node::Commands(_) | Node::Decls(_) | Node::Stmts(_));
const TYPES: fn(Node<'_>) -> bool = |node| matches!(node, Node::Type(_) | Node::Formal(_));

/// Changes one node of `program`.
pub fn mutate(program: &mut Program, dialect: Dialect, bytes: &mut Unstructured<'_>) {
    let names = program.names();
    let kind = bytes.one_of(&[NAMES, NAMES, NAMES, EXPRS, EXPRS, STMTS, LISTS, LISTS, TYPES]);
    if let Some(node) = bytes.node_of(program, kind) {
        Mutator { names, dialect, bytes }.change(node);
    }
}

/// A copy with the expression at `position`, among those that suit, replaced. Nothing, if there are fewer.
pub fn with_nth_expr(
    program: &Program,
    position: usize,
    suits: impl Fn(&Expr) -> bool,
    replace: impl Fn(Expr) -> Expr,
) -> Option<Program> {
    let mut changed = program.clone();
    let found = changed.nth_mut(position, |node| matches!(node, Node::Expr(expr) if suits(expr)))?;
    let NodeMut::Expr(expr) = found else { return None };
    *expr = replace(std::mem::take(expr));
    Some(changed)
}

/// [`with_nth_expr`] at each position.
pub fn with_each_expr(
    program: &Program,
    suits: impl Fn(&Expr) -> bool,
    replace: impl Fn(Expr) -> Expr,
) -> impl Iterator<Item = Program> {
    (0..).map_while(move |position| with_nth_expr(program, position, &suits, &replace))
}

struct Mutator<'m, 'd> {
    names: Vec<Name>,
    dialect: Dialect,
    bytes: &'m mut Unstructured<'d>,
}

impl Mutator<'_, '_> {
    fn change(&mut self, node: NodeMut<'_>) {
        match node {
            NodeMut::Name(name) => *name = self.any_name(),
            NodeMut::Expr(expr) => self.change_expr(expr),
            NodeMut::Stmt(stmt) if !self.dialect.is_small20() => self.change_stmt(stmt),
            NodeMut::Commands(commands) => self.change_commands(commands),
            NodeMut::Decls(decls) => self.shuffle(decls, 0),
            // A bare sequence needs two statements.
            NodeMut::Stmts(stmts) => self.shuffle(stmts, 2),
            NodeMut::Formal(formal) => {
                formal.mode = if formal.mode == Mode::Ref { Mode::Value } else { Mode::Ref }
            }
            NodeMut::Type(ty) => self.change_type(ty),
            _ => {}
        }
    }

    fn any_name(&mut self) -> Name {
        self.bytes.one_of(&self.names)
    }

    /// Drops, repeats or moves one item, and leaves at least `fewest`.
    fn shuffle<T: Clone>(&mut self, items: &mut Vec<T>, fewest: usize) {
        if items.is_empty() {
            return;
        }
        let (from, to) = (self.bytes.below(items.len()), self.bytes.below(items.len()));
        match self.bytes.below(3) {
            0 if items.len() > fewest => drop(items.remove(from)),
            1 => items.insert(to, items[from].clone()),
            _ => items.swap(from, to),
        }
    }

    fn change_expr(&mut self, expr: &mut Expr) {
        let way = self.bytes.below(6);
        match (&mut expr.kind, way) {
            (ExprKind::Binary(op, _), 0 | 1) => *op = self.bytes.one_of(BinOp::VARIANTS),
            (ExprKind::Binary(_, operands) | ExprKind::Assign(operands), 2) => operands.swap(0, 1),
            (ExprKind::Number(number), 0..3) => *number = number.wrapping_rem(9) + self.bytes.between(-2, 2),
            (ExprKind::Apply { args, .. }, 0) => _ = args.pop(),
            (ExprKind::Name(name), 0) => *expr = Expr::element(*name, Expr::number(0)),
            (ExprKind::Name(name), 1) if !self.dialect.is_small20() => *expr = Expr::apply(*name, Vec::new()),
            (_, 2) if self.dialect.has(Extension::Pointers) => *expr = Expr::pointee(std::mem::take(expr)),
            (_, 3) if self.dialect.has(Extension::Pointers) => *expr = Expr::address(std::mem::take(expr)),
            (_, 0 | 4) => *expr = Expr::name(self.any_name()),
            (_, 1) => *expr = Expr::boolean(self.bytes.one_in(2)),
            _ => *expr = Expr::number(self.bytes.between(-1, 3)),
        }
    }

    fn change_stmt(&mut self, stmt: &mut Stmt) {
        let old = std::mem::take(stmt);
        *stmt = match (old.kind, self.bytes.below(6)) {
            (StmtKind::If { body, .. }, 0 | 1) => *body,
            (StmtKind::Block(block), 0 | 1) => Stmt::sequence(block.stmts.items),
            (kind, 0..3) => Block::of(vec![kind.into()]).into(),
            (_, 3) => Stmt::goto(self.any_name()),
            (_, 4) => Stmt::returning(self.bytes.one_in(2).then(|| Expr::name(self.any_name()))),
            _ => Stmt::default(),
        };
    }

    fn change_commands(&mut self, commands: &mut Vec<Command>) {
        let position = self.bytes.below(commands.len());
        match commands.get_mut(position) {
            Some(command) if !self.dialect.is_small20() && self.bytes.one_in(3) => {
                command.label = Some(self.any_name())
            }
            _ => self.shuffle(commands, 0),
        }
    }

    fn change_type(&mut self, ty: &mut Type) {
        match self.bytes.below(5) {
            0 if !self.dialect.is_small20() => ty.base = BaseType::Void,
            1 if self.dialect.has(Extension::Pointers) => ty.stars ^= 1,
            2 | 3 if self.dialect.has(Extension::Nat) && ty.base != BaseType::Nat => ty.base = BaseType::Nat,
            _ => ty.base = if ty.base == BaseType::Int { BaseType::Bool } else { BaseType::Int },
        }
    }
}
