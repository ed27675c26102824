//! Stand-ins for any error and any side effect, so that the programs of one fault reduce to the same root.
//!
//! They weigh next to nothing, and are for telling faults apart, not for showing.

use std::mem::take;

use small21_interp::tree::visit::{AnyExpr, Visit, VisitMut};
use small21_interp::tree::{Block, Decl, Expr, ExprKind, Formal, Mode, Stmt, StmtKind};
use small21_interp::{Dialect, Name, Program};

use super::Choice;
use crate::rules::{Sort, proc_decl};

/// A name that nothing declares: the simplest sign that an operand or a statement was run.
pub(super) const UNDECLARED: &str = "undeclared";
/// A variable that is never written: a second sign, to tell which of two operands ran first.
const UNWRITTEN: &str = "unwritten";
/// Each gives back its argument and leaves a mark in the store.
const EFFECTS: [&str; 2] = ["int_effect", "bool_effect"];

pub(super) fn is_probe(name: &Name) -> bool {
    [UNDECLARED, UNWRITTEN].contains(&name.as_str()) || EFFECTS.contains(&name.as_str())
}

/// The value that `expr` passes through an effect probe, if it is one.
pub(super) fn passed_through(expr: &Expr) -> Option<&Expr> {
    let is_effect = |name: &Name| EFFECTS.contains(&name.as_str());
    match &expr.kind {
        ExprKind::Apply { name, args } if is_effect(name) => args.first(),
        ExprKind::Assign(operands) if matches!(&operands[0].kind, ExprKind::Name(name) if is_effect(name)) => {
            Some(&operands[1])
        }
        _ => None,
    }
}

/// Replaces one expression by a probe.
pub(super) fn insert(program: &mut Program, dialect: Dialect, choice: &mut Choice) {
    let mut inserter = Inserter { choice, dialect, has_error: uses_undeclared(program), needed: None };
    inserter.program(program);
    inserter.needed.into_iter().for_each(|decl| declare(decl, program, dialect));
}

/// Replaces two side effects by two errors, which tell their order as well.
pub(super) fn insert_two_errors(program: &mut Program, dialect: Dialect, choice: &mut Choice) {
    let mut census = Effects { seen: 0, replaced: None };
    census.program(program);
    let Some(pair) = choice.among(census.seen * census.seen) else { return };
    let replaced = [pair / census.seen, pair % census.seen];
    if replaced[0] != replaced[1] {
        Effects { seen: 0, replaced: Some(replaced) }.program(program);
        declare(unwritten(), program, dialect);
    }
}

/// Numbers the calls and assignments in expressions, and replaces two by an undeclared and an unwritten name.
struct Effects {
    seen: usize,
    replaced: Option<[usize; 2]>,
}

impl VisitMut for Effects {
    fn expr(&mut self, expr: &mut Expr) {
        self.walk_expr(expr);
        if is_effect(&expr.kind) {
            if let Some(which) = self.replaced.iter().flatten().position(|&position| position == self.seen) {
                *expr = Expr::name([UNDECLARED, UNWRITTEN][which].into());
            }
            self.seen += 1;
        }
    }
}

fn unwritten() -> Decl {
    Decl::var(Sort::INT.written(), UNWRITTEN.into(), None)
}

/// Puts a probe's declaration first, unless it is there.
fn declare(decl: Decl, program: &mut Program, dialect: Dialect) {
    let declares =
        |stmt: &Stmt| matches!(&stmt.kind, StmtKind::Declare(other) if other.names() == decl.names());
    if !dialect.is_small20() && program.decls.iter().all(|other| other.names() != decl.names()) {
        program.decls.insert(0, decl);
    } else if dialect.is_small20() && !program.commands.iter().any(|command| declares(&command.stmt)) {
        program.commands.insert(0, Stmt::from(StmtKind::Declare(Box::new(decl))).into());
    }
}

fn uses_undeclared(program: &Program) -> bool {
    AnyExpr::passes(
        |kind| matches!(kind, ExprKind::Name(name) if name == UNDECLARED),
        |search| search.program(program),
    )
}

/// A side effect where there was none could bring out another fault.
fn may_have_effect(expr: &Expr) -> bool {
    AnyExpr::passes(is_effect, |search| search.expr(expr))
}

fn is_effect(kind: &ExprKind) -> bool {
    matches!(kind, ExprKind::Apply { .. } | ExprKind::New(_) | ExprKind::Assign(_))
}

struct Inserter<'c> {
    choice: &'c mut Choice,
    dialect: Dialect,
    /// A second error is of use only beside a first.
    has_error: bool,
    needed: Option<Decl>,
}

impl Inserter<'_> {
    fn effect(&mut self, value: Expr) -> Expr {
        let is_truth = matches!(value.kind, ExprKind::Bool(_));
        let (name, sort) =
            (EFFECTS[usize::from(is_truth)].into(), if is_truth { Sort::BOOL } else { Sort::INT });
        if self.dialect.is_small20() {
            self.needed = Some(Decl::var(sort.written(), name, None));
            return Expr::assign(Expr::name(name), value);
        }
        let formal = Formal { mode: Mode::Value, ty: sort.written(), name: "given".into() };
        let body =
            Block { stmts: vec![Stmt::returning(Some(Expr::name(formal.name)))].into(), ..Block::default() };
        self.needed = Some(proc_decl(Some(sort), name, vec![formal], body));
        Expr::apply(name, vec![value])
    }
}

impl VisitMut for Inserter<'_> {
    fn decl(&mut self, decl: &mut Decl) {
        if !decl.names().iter().any(is_probe) {
            self.walk_decl(decl);
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        let values = [Expr::number(0), Expr::number(1), Expr::boolean(true), Expr::boolean(false)];
        if let Some(position) = self.choice.among(if may_have_effect(expr) { values.len() } else { 0 }) {
            *expr = self.effect(values[position].clone());
        } else if self.has_error && self.choice.takes_next() {
            self.needed = Some(unwritten());
            *expr = Expr::name(UNWRITTEN.into());
        } else {
            self.walk_expr(expr);
        }
    }
}

/// The program without its effect probes, whose own rules say nothing about the fault. Also whether it had any.
pub fn without_effects(program: &Program) -> (Program, bool) {
    struct Remover(bool);
    impl VisitMut for Remover {
        fn expr(&mut self, expr: &mut Expr) {
            self.walk_expr(expr);
            if let Some(value) = passed_through(expr).cloned() {
                (*expr, self.0) = (value, true);
            }
        }
    }
    let (mut bare, mut remover) = (program.clone(), Remover(false));
    remover.program(&mut bare);
    let is_effect = |decl: &Decl| decl.names().iter().any(|name| EFFECTS.contains(&name.as_str()));
    bare.decls =
        take(&mut bare.decls.items).into_iter().filter(|decl| !is_effect(decl)).collect::<Vec<_>>().into();
    (bare, remover.0)
}
