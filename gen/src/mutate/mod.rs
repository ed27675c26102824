//! Blind edits. They know nothing of scopes or types, so they reach what no production or planter foresaw.
//!
//! A mutant is still a tree that the dialect can print, parse and hand to OCaml.

use arbitrary::Unstructured;
use small21_interp::tree::visit::{Visit, VisitMut};
use small21_interp::tree::{
    BaseType, BinOp, Block, Command, Decl, Expr, ExprKind, Formal, Mode, Seq, Stmt, StmtKind, Type,
};
use small21_interp::{Dialect, Extension, Name, Program};
use strum::VariantArray;

use crate::Choices;

/// Changes one node of `program`.
pub fn mutate(program: &mut Program, dialect: Dialect, bytes: &mut Unstructured<'_>) {
    let mut census = Census { names: vec![program.name], ..Census::default() };
    census.program(program);
    let target = bytes.one_of(&[
        Target::Name,
        Target::Name,
        Target::Name,
        Target::Expr,
        Target::Expr,
        Target::Stmt,
        Target::List,
        Target::List,
        Target::Type,
    ]);
    let skip = bytes.below(census.counts[target as usize]);
    Mutator { target, skip: Some(skip), names: &census.names, dialect, bytes }.program(program);
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    Name,
    Expr,
    Stmt,
    List,
    Type,
}

#[derive(Default)]
struct Census {
    counts: [usize; 5],
    names: Vec<Name>,
}

impl Visit for Census {
    fn name(&mut self, name: &Name) {
        self.counts[Target::Name as usize] += 1;
        self.names.push(*name);
    }

    /// A string of an unknown constructor may not be a name, so it is never copied to where one stands.
    fn text(&mut self, _: &Name) {}

    fn fold(&mut self, _: &small21_interp::tree::Fold, _: usize) {
        self.counts[Target::List as usize] += 1;
    }

    fn expr(&mut self, expr: &Expr) {
        self.counts[Target::Expr as usize] += 1;
        self.walk_expr(expr);
    }

    fn stmt(&mut self, stmt: &Stmt) {
        self.counts[Target::Stmt as usize] += 1;
        self.walk_stmt(stmt);
    }

    fn ty(&mut self, _: &Type) {
        self.counts[Target::Type as usize] += 1;
    }
}

struct Mutator<'m, 'd> {
    target: Target,
    /// How many nodes of the target's kind come before the chosen one. Nothing once it is done.
    skip: Option<usize>,
    names: &'m [Name],
    dialect: Dialect,
    bytes: &'m mut Unstructured<'d>,
}

impl Mutator<'_, '_> {
    fn is_chosen(&mut self, kind: Target) -> bool {
        let skip = self.skip.filter(|_| kind == self.target);
        skip.inspect(|skip| self.skip = skip.checked_sub(1)) == Some(0)
    }

    fn any_name(&mut self) -> Name {
        self.bytes.one_of(self.names)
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
            (kind, 0..3) => Block { stmts: vec![kind.into()].into(), ..Block::default() }.into(),
            (_, 3) => Stmt::goto(self.any_name()),
            (_, 4) => Stmt::returning(self.bytes.one_in(2).then(|| Expr::name(self.any_name()))),
            _ => Stmt::default(),
        };
    }
}

impl VisitMut for Mutator<'_, '_> {
    fn name(&mut self, name: &mut Name) {
        if self.is_chosen(Target::Name) {
            *name = self.any_name();
        }
    }

    fn text(&mut self, _: &mut Name) {}

    fn expr(&mut self, expr: &mut Expr) {
        if self.is_chosen(Target::Expr) { self.change_expr(expr) } else { self.walk_expr(expr) }
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        if self.is_chosen(Target::Stmt) && !self.dialect.is_small20() {
            self.change_stmt(stmt);
        } else if self.skip.is_some() {
            self.walk_stmt(stmt);
        }
    }

    fn commands(&mut self, commands: &mut Seq<Command>) {
        if !self.is_chosen(Target::List) {
            return self.walk_commands(commands);
        }
        let position = self.bytes.below(commands.len());
        match commands.get_mut(position) {
            Some(command) if !self.dialect.is_small20() && self.bytes.one_in(3) => {
                command.label = Some(self.any_name())
            }
            _ => self.shuffle(commands, 0),
        }
    }

    fn stmts(&mut self, stmts: &mut Seq<Stmt>) {
        // A bare sequence needs two statements.
        if self.is_chosen(Target::List) { self.shuffle(stmts, 2) } else { self.walk_stmts(stmts) }
    }

    fn decls(&mut self, decls: &mut Seq<Decl>) {
        if self.is_chosen(Target::List) { self.shuffle(decls, 0) } else { self.walk_decls(decls) }
    }

    fn formal(&mut self, formal: &mut Formal) {
        if self.target == Target::Type && self.skip == Some(0) && self.bytes.one_in(2) {
            formal.mode = if formal.mode == Mode::Ref { Mode::Value } else { Mode::Ref };
            self.skip = None;
        }
        self.walk_formal(formal);
    }

    fn ty(&mut self, ty: &mut Type) {
        if !self.is_chosen(Target::Type) {
            return;
        }
        match self.bytes.below(5) {
            0 if !self.dialect.is_small20() => ty.base = BaseType::Void,
            1 if self.dialect.has(Extension::Pointers) => ty.stars ^= 1,
            2 | 3 if self.dialect.has(Extension::Nat) && ty.base != BaseType::Nat => ty.base = BaseType::Nat,
            _ => ty.base = if ty.base == BaseType::Int { BaseType::Bool } else { BaseType::Int },
        }
    }
}
