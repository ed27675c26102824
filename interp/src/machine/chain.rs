//! `a + b + c + …` is as deep as it is long. Climbing it in a loop gives the same result without the native stack.

use super::expr::CELLS_PER_CONSTRUCT;
use super::value::Value;
use super::{Machine, Observer, Step};
use crate::tree::{BinOp, Expr, ExprKind, Span};

impl<'p, O: Observer> Machine<'p, '_, O> {
    #[cold]
    pub(super) fn chain(&mut self, op: BinOp, [left, right]: &'p [Expr; 2], at: Span) -> Step<Value> {
        self.uses(op.into());
        let (left, right) = (self.climb(left)?, self.eval(right)?);
        self.operate(op, left, right, at)
    }

    fn climb(&mut self, mut leftmost: &'p Expr) -> Step<Value> {
        let mut links = Vec::new();
        while let ExprKind::Binary(op, operands) = &leftmost.kind
            && !self.is_lazy(*op)
        {
            self.enter(leftmost.span)?;
            self.uses((*op).into());
            links.push((leftmost, *op, &operands[1]));
            leftmost = &operands[0];
        }
        // A link takes about as much memory as an element of an array value.
        self.nested(links.len() / CELLS_PER_CONSTRUCT, |machine| {
            let mut value = machine.eval(leftmost)?;
            for (link, op, right) in links.into_iter().rev() {
                let right = machine.eval(right)?;
                value = machine.operate(op, value, right, link.span)?;
                machine.observer.evaluated(link, value.cell());
            }
            Ok(value)
        })
    }
}
