//! Varies how lists are folded into `SeqD`, `SeqS` and `SeqC`, as students do.

use arbitrary::Unstructured;
use small21_interp::tree::visit::VisitMut;
use small21_interp::tree::{Expr, Fold, FoldStep};
use small21_interp::{Dialect, Extension, Program};

use crate::Choices;

/// Half of all programs keep every list as it is.
pub fn vary(program: &mut Program, dialect: Dialect, bytes: &mut Unstructured<'_>) {
    if bytes.one_in(2) {
        refold(program, dialect, bytes);
    }
}

/// Gives every list a shape of its own. The program means what it meant.
pub fn refold(program: &mut Program, dialect: Dialect, bytes: &mut Unstructured<'_>) {
    if !dialect.is_small20() {
        Refolder { one_name: dialect.has(Extension::Multidecl), bytes }.program(program);
    }
}

struct Refolder<'b, 'd> {
    one_name: bool,
    bytes: &'b mut Unstructured<'d>,
}

impl Refolder<'_, '_> {
    fn shape(&mut self, items: usize, steps: &mut Vec<FoldStep>) {
        if items <= 1 && !self.bytes.one_in(5) {
            let one_name = self.one_name && self.bytes.one_in(3);
            return steps.push(match items {
                0 => FoldStep::Empty,
                _ if one_name => FoldStep::OneName,
                _ => FoldStep::Item,
            });
        }
        let may_be_empty = items <= 1 || self.bytes.one_in(6);
        let left = if may_be_empty { self.bytes.below(items + 1) } else { 1 + self.bytes.below(items - 1) };
        steps.push(FoldStep::Pair);
        self.shape(left, steps);
        self.shape(items - left, steps);
    }
}

impl VisitMut for Refolder<'_, '_> {
    fn fold(&mut self, fold: &mut Fold, count: usize) {
        *fold = match self.bytes.below(5) {
            1 | 2 if count > 2 => Fold::Left,
            3 | 4 => {
                let mut steps = Vec::with_capacity(2 * count + 4);
                self.shape(count, &mut steps);
                Fold::Shape(steps.into())
            }
            _ => Fold::Right,
        };
    }

    /// Expressions hold no lists, unless they are unknown ones.
    fn expr(&mut self, _: &mut Expr) {}
}
