//! Replaces an expression by a value that it had, for faults that need particular numbers.

use small21_interp::machine::{self, Config, Observer};
use small21_interp::tree::visit::VisitMut;
use small21_interp::tree::{Expr, ExprKind};
use small21_interp::{Cell, Dialect, Program};

use super::Choice;
use crate::FUEL;

/// An expression in a loop has many values, and the first few are enough.
const MOST_VALUES: usize = 4;

pub(super) fn substitute(program: &mut Program, dialect: Dialect, choice: &mut Choice) {
    let mut seen = Values::default();
    machine::observe(program, Config { fuel: FUEL, ..Config::new(dialect) }, &mut seen);
    Substituter { seen, choice }.program(program);
}

/// By the expression's address in the tree.
#[derive(Default)]
struct Values(std::collections::HashMap<*const Expr, Vec<i64>>);

impl Observer for Values {
    fn evaluated(&mut self, expr: &Expr, value: Cell) {
        if let (Cell::Int(number), false) = (value, matches!(expr.kind, ExprKind::Number(_))) {
            let values = self.0.entry(expr).or_default();
            if values.len() < MOST_VALUES && !values.contains(&number) {
                values.push(number);
            }
        }
    }
}

struct Substituter<'c> {
    seen: Values,
    choice: &'c mut Choice,
}

impl VisitMut for Substituter<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        let values = self.seen.0.get(&std::ptr::from_ref(expr)).map_or(&[][..], Vec::as_slice);
        match self.choice.among(values.len()) {
            Some(position) => *expr = Expr::number(values[position]),
            None => self.walk_expr(expr),
        }
    }
}
