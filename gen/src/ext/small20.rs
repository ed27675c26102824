//! Small20: one flat list, in which assignment is an expression and the only side effect.

use small21_interp::Error::{AssignMismatch, NegateOperand};
use small21_interp::Needs;
use small21_interp::machine::Ty;
use small21_interp::tree::{Command, Expr, Stmt, StmtKind};

use crate::Choices;
use crate::plant::{Defects, Planter, Site};
use crate::rules::{Builder, Feature, Role, Sort, Unit, Wanted, always, production};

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

impl Builder<'_, '_> {
    pub(crate) fn small20_items(&mut self) -> Vec<Command> {
        let mut items = Vec::with_capacity(2 * self.size_left);
        let mut stmts = Vec::new();
        while self.size_left > 0 {
            if items.len() < 2 || self.one_in(3) {
                let entry = self.scope.local_entries().end;
                self.add_decl();
                if self.scope.is_visible(entry)
                    && matches!(self.scope[entry].role, Role::Array { .. })
                    && !self.one_in(4)
                {
                    self.fill_array(entry, &mut stmts);
                }
            } else {
                stmts.push(self.stmt());
            }
            let extreme = self.extreme_part();
            self.flush_decls(&mut items);
            items.extend(stmts.drain(..).map(Command::from).chain(extreme.into_iter().flatten()));
        }
        let last = self.plant_at_last();
        self.flush_decls(&mut items);
        items.extend(last);
        items
    }

    fn flush_decls(&mut self, items: &mut Vec<Command>) {
        let decls = self.scope.decls().drain(..);
        items.extend(decls.map(|decl| Command::from(Stmt::from(StmtKind::Declare(Box::new(decl))))));
    }
}

fn faulty_negation(builder: &mut Builder, _: &mut Defects) -> Option<Expr> {
    Some(Expr::negate(builder.expr_outside(Ty::is_number)))
}

fn faulty_assignment(builder: &mut Builder, _: &mut Defects) -> Option<Expr> {
    let sort = builder.any_sort();
    Some(Expr::assign(builder.place(Wanted::to_write(sort)), builder.fitting_unless(true, sort)))
}
