//! Expressions and places.

use super::stack::Meaning;
use super::value::{Place, Ty, Value};
use super::{Machine, Observer, Rule, Step, Stop, fault, known, require};
use crate::errors::Site;
use crate::tree::{BinOp, Expr, ExprKind, Name, Span};
use crate::{Change, Error, Extension, Fault};

/// This many elements of an array value take as much memory as an unfinished construct.
pub(super) const CELLS_PER_CONSTRUCT: usize = 16;

/// Up to this many unfinished constructs, a chain of operators is followed by recursion.
const SHALLOW: usize = 64;

/// The errors of `a[e]`, which differ between reading and writing.
pub(crate) struct Access {
    pub site: Site,
    pub not_array: Error,
    pub index_type: Error,
    bounds: Error,
}

pub(crate) const READ: Access = Access {
    site: Site::ElementRead,
    not_array: Error::ReadNotArray,
    index_type: Error::ReadIndexType,
    bounds: Error::ReadBounds,
};

pub(crate) const WRITE: Access = Access {
    site: Site::ElementWrite,
    not_array: Error::WriteNotArray,
    index_type: Error::WriteIndexType,
    bounds: Error::WriteBounds,
};

impl<'p, O: Observer> Machine<'p, '_, O> {
    #[inline]
    pub(crate) fn eval(&mut self, expr: &'p Expr) -> Step<Value> {
        let value = self.eval_unobserved(expr)?;
        if value.ty.is_simple() {
            self.observer.evaluated(expr, value.cell());
        }
        Ok(value)
    }

    #[inline(always)]
    fn eval_unobserved(&mut self, expr: &'p Expr) -> Step<Value> {
        let at = expr.span;
        self.enter(at)?;
        match &expr.kind {
            ExprKind::Number(number) => {
                self.uses(Rule::Number);
                Ok(Value { ty: Ty::of_literal(*number, self.dialect), bits: *number })
            }
            ExprKind::Bool(truth) => {
                self.uses(Rule::Bool);
                Ok(Value::bool(*truth))
            }
            ExprKind::Name(name) => self.value_of(*name, at),
            _ => self.nested(1, |machine| machine.eval_compound(expr)),
        }
    }

    #[inline(never)]
    fn eval_compound(&mut self, expr: &'p Expr) -> Step<Value> {
        let at = expr.span;
        match &expr.kind {
            ExprKind::Element { array, index } => {
                self.uses(Rule::ReadElement);
                let (loc, ty) = self.element(*array, index, &READ, at)?;
                self.read(loc, ty, at)
            }
            ExprKind::Binary(op, operands) if self.is_lazy(*op) => self.lazy_or(operands, at),
            ExprKind::Binary(op, operands) if self.unfinished > SHALLOW => self.chain(*op, operands, at),
            ExprKind::Binary(op, operands) => self.binary(*op, &operands[0], &operands[1], at),
            ExprKind::Apply { name, args } => self.apply(*name, args, at),
            ExprKind::New(ty) => self.new_cell(known(ty, at)?, at),
            ExprKind::Address(place) => self.address(place, at),
            ExprKind::Deref(pointer) => self.read_through(pointer, at),
            ExprKind::ArrayLiteral(elements) => self
                .nested(elements.len() / CELLS_PER_CONSTRUCT, |machine| machine.array_literal(elements, at)),
            ExprKind::Cast(ty, operand) => self.cast(known(ty, at)?, operand, at),
            ExprKind::Negate(operand) => self.negate(operand, at),
            ExprKind::Assign(operands) => self.assign(&operands[0], &operands[1], at),
            ExprKind::Unknown(unknown) => self.eval_form(expr, unknown),
            _ => Err(Stop::Unspecified(at)),
        }
    }

    pub(super) fn eval_optional(&mut self, expr: Option<&'p Expr>) -> Step<Value> {
        expr.map_or(Ok(Value::UNIT), |expr| self.eval(expr))
    }

    /// `x`
    #[inline]
    fn value_of(&mut self, name: Name, at: Span) -> Step<Value> {
        self.uses(Rule::Name);
        match self.lookup(name, Site::Plain, at)? {
            Meaning::Constant(value) => Ok(value),
            Meaning::Variable { loc, ty } => self.read(loc, ty, at),
            Meaning::LoopIndex(loc) => self.read_index(loc, at),
            Meaning::Array(array) if self.dialect.has(Extension::Arrays) => self.read_array(array, at),
            Meaning::Region(region) => self.read_region(region, at),
            Meaning::Thunk { value, frame, .. } => self.force(value, frame),
            _ => Err(fault(Error::NotAValue, at)),
        }
    }

    /// The cell of `a[e]`. The array is looked up before the index is evaluated.
    fn element(&mut self, name: Name, index: &'p Expr, access: &Access, at: Span) -> Step<(usize, Ty)> {
        let array = match self.lookup(name, access.site, at)? {
            Meaning::Array(array) => array,
            Meaning::Region(whole) => return self.cell_in(whole, index, access.site == WRITE.site, at),
            _ => return Err(fault(access.not_array, at)),
        };
        let index = self.eval(index)?;
        require(index.ty.is_number(), access.index_type, at)?;
        let site = if index.ty == Ty::NAT { Site::NatIndex } else { Site::Plain };
        match usize::try_from(index.bits) {
            Ok(offset) if offset < array.length => Ok((array.first + offset, array.element)),
            _ => Err(Stop::Fault(Fault { error: access.bounds, site, span: at })),
        }
    }

    /// Both operands are always evaluated, the left one first.
    fn binary(&mut self, op: BinOp, left: &'p Expr, right: &'p Expr, at: Span) -> Step<Value> {
        self.uses(op.into());
        let (left, right) = (self.eval(left)?, self.eval(right)?);
        self.operate(op, left, right, at)
    }

    #[inline]
    pub(super) fn is_lazy(&self, op: BinOp) -> bool {
        op == BinOp::Or && self.dialect.is_changed_by(Change::LazyOr)
    }

    /// No rule says whether a left operand of the wrong type is refused before the right one runs.
    #[cold]
    fn lazy_or(&mut self, [left, right]: &'p [Expr; 2], at: Span) -> Step<Value> {
        self.uses(Rule::Or);
        let left = self.eval(left)?;
        if left.ty == Ty::BOOL && left.bits != 0 {
            return Ok(left);
        }
        match self.eval(right) {
            Err(Stop::Fault(_)) if left.ty != Ty::BOOL => Err(fault(Error::Refused, at)),
            right => self.operate(BinOp::Or, left, right?, at),
        }
    }

    #[inline(always)]
    pub(super) fn operate(&mut self, op: BinOp, left: Value, right: Value, at: Span) -> Step<Value> {
        match op {
            BinOp::Plus => self.arithmetic(left, right, left.bits + right.bits, at),
            BinOp::Minus => self.arithmetic(left, right, left.bits - right.bits, at),
            BinOp::Less => truth(left.ty.is_number(), right.ty.is_number(), left.bits < right.bits, at),
            BinOp::Greater => truth(left.ty.is_number(), right.ty.is_number(), left.bits > right.bits, at),
            BinOp::Or => truth(left.ty == Ty::BOOL, right.ty == Ty::BOOL, left.bits | right.bits != 0, at),
            BinOp::Equal => {
                let comparable = self.fits(left.ty, right.ty) || right.ty.fits(left.ty);
                truth(left.ty.is_simple(), comparable, left.bits == right.bits, at)
            }
        }
    }

    /// `+` and `-`, unlike the other operators, check the right operand first.
    fn arithmetic(&mut self, left: Value, right: Value, exact: i64, at: Span) -> Step<Value> {
        require(right.ty.is_number(), Error::RightOperand, at)?;
        require(left.ty.is_number(), Error::LeftOperand, at)?;
        if left.ty == Ty::NAT && right.ty == Ty::NAT {
            return self.nat_result(exact, at);
        }
        let wrapped = Value::int(exact);
        self.uses_if(wrapped.bits != exact, Rule::Wrap);
        Ok(wrapped)
    }

    pub(crate) fn place(&mut self, expr: &'p Expr) -> Step<Place> {
        let at = expr.span;
        self.enter(at)?;
        match &expr.kind {
            ExprKind::Name(name) => match self.lookup(*name, Site::Plain, at)? {
                Meaning::Variable { loc, ty } => Ok(Place::Cell { loc, ty }),
                Meaning::LoopIndex(_) => Ok(Place::LoopIndex),
                Meaning::Array(array) if self.dialect.has(Extension::Arrays) => Ok(Place::Array(array)),
                Meaning::Region(_) | Meaning::Thunk { .. } => self.place_in_region(expr),
                _ => Err(fault(Error::NotAssignable, at)),
            },
            ExprKind::Element { array, index } => {
                self.uses(Rule::ElementPlace);
                self.element(*array, index, &WRITE, at).map(|(loc, ty)| Place::Cell { loc, ty })
            }
            ExprKind::Deref(pointer) => self.place_through(pointer, at),
            ExprKind::Unknown(_) => self.place_in_region(expr),
            _ => Err(fault(Error::NotAPlace, at)),
        }
    }
}

fn truth(left_suits: bool, right_suits: bool, result: bool, at: Span) -> Step<Value> {
    require(left_suits, Error::LeftOperand, at)?;
    require(right_suits, Error::RightOperand, at)?;
    Ok(Value::bool(result))
}
