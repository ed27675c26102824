//! Expressions and places.

use super::types::{Known, Meaning, Place, Quoted};
use super::{At, Checker};
use crate::errors::Site;
use crate::limits::deeper;
use crate::machine::{Access, READ, Ty, WRITE};
use crate::tree::{BinOp, Expr, ExprKind, Name};
use crate::{Error, Extension};

impl<'p> Checker<'p> {
    pub fn expr(&mut self, expr: &'p Expr) -> Known {
        let at = &expr.span;
        self.work += 1;
        deeper(|| match &expr.kind {
            ExprKind::Number(number) => Some(Ty::of_literal(*number, self.dialect).into()),
            ExprKind::Bool(_) => Some(Ty::BOOL.into()),
            ExprKind::Name(name) => self.value_of(*name, at),
            ExprKind::Element { array, index } => self.element(*array, index, &READ, at),
            ExprKind::Binary(..) => self.chain(expr),
            ExprKind::Apply { name, args } => self.apply(*name, args, at),
            ExprKind::New(ty) => self.new_cell(ty, at),
            ExprKind::Address(place) => self.address(place, at),
            ExprKind::Deref(pointer) => self.follow(pointer, Error::ReadNotPointer, at),
            ExprKind::ArrayLiteral(elements) => self.array_literal(elements, at),
            ExprKind::Cast(ty, operand) => self.cast(ty, operand, at),
            ExprKind::Negate(operand) => self.negate(operand, at),
            ExprKind::Assign(operands) => self.assign(&operands[0], &operands[1], at),
            ExprKind::Unknown(_) => {
                self.unknown_construct(at);
                None
            }
        })
    }

    pub(super) fn optional(&mut self, expr: Option<&'p Expr>) -> Known {
        expr.map_or(Some(Ty::VOID.into()), |expr| self.expr(expr))
    }

    /// `x`
    fn value_of(&mut self, name: Name, at: At<'p>) -> Known {
        match self.lookup(name, Site::Plain, at) {
            Meaning::Constant(ty) | Meaning::Variable(ty) => return Some(ty),
            Meaning::LoopIndex => return Some(Ty::INT.into()),
            Meaning::Array(array) if self.dialect.has(Extension::Arrays) => return Some(array),
            Meaning::Unknown => {}
            other => self.fail(
                Error::NotAValue,
                at,
                format_args!("{} is {other}, which has no value", Quoted(name)),
            ),
        }
        None
    }

    /// `a[e]`
    fn element(&mut self, name: Name, index: &'p Expr, access: &Access, at: At<'p>) -> Known {
        let meaning = self.lookup(name, access.site, at);
        let is_array = matches!(meaning, Meaning::Array(_) | Meaning::Unknown);
        self.require(
            is_array,
            access.not_array,
            at,
            format_args!("{} is {meaning}, not an array", Quoted(name)),
        );
        let index = self.expr(index);
        self.expect(index, Ty::is_number, access.index_type, at, format_args!("an index must be int"));
        let Meaning::Array(array) = meaning else { return None };
        Some(array.ty.element().into())
    }

    /// A chain of operators is as deep as it is long, so it is climbed in a loop.
    fn chain(&mut self, mut expr: &'p Expr) -> Known {
        let mut links = Vec::new();
        while let ExprKind::Binary(op, operands) = &expr.kind {
            links.push((*op, &operands[1], &expr.span));
            expr = &operands[0];
        }
        links.into_iter().rfold(self.expr(expr), |left, (op, right, at)| {
            let right = self.expr(right);
            if op == BinOp::Equal { self.equality(left, right, at) } else { self.binary(op, left, right, at) }
        })
    }

    fn binary(&mut self, op: BinOp, left: Known, right: Known, at: At<'p>) -> Known {
        let (sign, wanted): (&str, _) = (op.into(), if op == BinOp::Or { Ty::BOOL } else { Ty::INT });
        let [left, right] = [(left, Error::LeftOperand, "left"), (right, Error::RightOperand, "right")].map(
            |(operand, error, side)| {
                let rule = format_args!("the {side} operand of `{sign}` must be {wanted}");
                self.expect(operand, |ty| ty.fits(wanted), error, at, rule)
            },
        );
        Some(match (op, left?.ty, right?.ty) {
            (BinOp::Plus | BinOp::Minus, Ty::NAT, Ty::NAT) => Ty::NAT.into(),
            (BinOp::Plus | BinOp::Minus, ..) => Ty::INT.into(),
            _ => Ty::BOOL.into(),
        })
    }

    fn equality(&mut self, left: Known, right: Known, at: At<'p>) -> Known {
        let rule = format_args!("the left operand of `==` must be simple");
        let simple = self.expect(left, Ty::is_simple, Error::LeftOperand, at, rule);
        let left = left?;
        let rule = format_args!("the right operand of `==` must be {left} like the left");
        let right =
            self.expect(right, |ty| ty.fits(left.ty) || left.ty.fits(ty), Error::RightOperand, at, rule);
        simple.and(right).map(|_| Ty::BOOL.into())
    }

    pub fn place(&mut self, expr: &'p Expr) -> Option<Place> {
        let at = &expr.span;
        self.work += 1;
        match &expr.kind {
            ExprKind::Name(name) => self.place_of(*name, at),
            ExprKind::Element { array, index } => self.element(*array, index, &WRITE, at).map(Place::Cell),
            ExprKind::Deref(pointer) => self.follow(pointer, Error::WriteNotPointer, at).map(Place::Cell),
            kind => {
                let may_be_one = matches!(kind, ExprKind::Unknown(_));
                self.require(
                    may_be_one,
                    Error::NotAPlace,
                    at,
                    format_args!("{}", Error::NotAPlace.meaning()),
                );
                self.expr(expr);
                None
            }
        }
    }

    fn place_of(&mut self, name: Name, at: At<'p>) -> Option<Place> {
        match self.lookup(name, Site::Plain, at) {
            Meaning::Variable(ty) => return Some(Place::Cell(ty)),
            Meaning::LoopIndex => return Some(Place::LoopIndex),
            Meaning::Array(array) if self.dialect.has(Extension::Arrays) => return Some(Place::Array(array)),
            Meaning::Unknown => {}
            other => self.fail(
                Error::NotAssignable,
                at,
                format_args!("{} is {other}, not a variable", Quoted(name)),
            ),
        }
        None
    }
}
