//! Replaces an expression by a value that it had, for faults that need particular numbers.

use small21_interp::machine::{self, Config, Observer};
use small21_interp::tree::{Expr, ExprKind, NodeMut, Walk};
use small21_interp::{Cell, Dialect, Program};

use super::Choice;
use crate::FUEL;

/// An expression in a loop has many values, and the first few are enough.
const MOST_VALUES: usize = 4;

pub(super) fn substitute(program: &mut Program, dialect: Dialect, choice: &mut Choice) {
    let mut seen = Values::default();
    machine::observe(program, Config { fuel: FUEL, ..Config::new(dialect) }, &mut seen);
    program.edit(|node| {
        if let NodeMut::Expr(expr) = node
            && let Some(values) = seen.0.get(&std::ptr::from_ref(expr))
            && let Some(position) = choice.among(values.len())
        {
            *expr = Expr::number(values[position]);
        }
    });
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
