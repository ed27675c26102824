//! Small20: one flat list, in which assignment is an expression and the only side effect.

use small21_interp::Error::{AssignMismatch, NegateOperand};
use small21_interp::Needs;
use small21_interp::machine::Ty;
use small21_interp::tree::{Expr, Stmt, StmtKind};

use crate::builder::{Builder, Defects, Feature, Planter, Site, Sort, Unit, Wanted, always, production};

pub(super) const UNIT: Unit = Unit {
    needs: Needs::Small20,
    exprs: &[
        production(5, Feature::Small20Operators, always, assignment),
        production(2, Feature::Small20Operators, |_, sort| sort == Sort::INT, negation),
    ],
    stmts: &[production(2, Feature::Basics, always, bare_expression)],
    planters: &[
        Planter::new(&[NegateOperand], Site::Expr(faulty_negation)),
        Planter::new(&[AssignMismatch], Site::Expr(faulty_assignment)),
    ],
    ..Unit::EMPTY
};

fn assignment(builder: &mut Builder, sort: Sort) -> Option<Expr> {
    Some(Expr::assign(builder.place(Wanted::to_write(sort)), builder.fitting(sort)))
}

fn negation(builder: &mut Builder, sort: Sort) -> Option<Expr> {
    Some(Expr::negate(builder.fitting(sort)))
}

fn bare_expression(builder: &mut Builder, _: ()) -> Option<Stmt> {
    let sort = builder.sort();
    Some(StmtKind::Eval(builder.expr(sort)).into())
}

fn faulty_negation(builder: &mut Builder, _: &mut Defects) -> Option<Expr> {
    Some(Expr::negate(builder.expr_outside(Ty::is_number)))
}

fn faulty_assignment(builder: &mut Builder, _: &mut Defects) -> Option<Expr> {
    let sort = builder.any_sort();
    Some(Expr::assign(builder.place(Wanted::to_write(sort)), builder.fitting_unless(true, sort)))
}
