//! `nat`, a subtype of `int`, and `cast(T, e)` (M. Correddu, 2020).

use crate::check::types::Known;
use crate::check::{At, Checker};
use crate::machine::value::Value;
use crate::machine::{BaseKind, Machine, Observer, Rule, Step, Stop, Ty, require};
use crate::syntax::Token;
use crate::syntax::parser::{Parsed, Parser};
use crate::tree::{BaseType, Expr, ExprKind, INT_MAX, Span, Type};
use crate::{Dialect, Error, Extension};

impl Parser<'_> {
    pub(crate) fn nat_type(&self) -> Parsed<BaseType> {
        self.require(Extension::Nat, "the type `nat`").map(|()| BaseType::Nat)
    }

    /// Where the extension is off `nat` is a name, so it takes what follows to tell a declaration.
    pub(crate) fn refuse_nat_type(&self) -> Parsed<()> {
        let name_at = |distance| self.peek(distance) == Token::Name || self.text(distance) == "array";
        let declares = name_at(1) || self.text(1) == "*" || (self.text(3) == "]" && name_at(4));
        if self.text(0) == "nat" && declares { self.nat_type().map(drop) } else { Ok(()) }
    }

    pub(crate) fn at_cast(&self) -> bool {
        let to_nat = self.text(2) == "nat" && self.text(3) == "," && !self.dialect.has(Extension::Multiparam);
        let names_a_type = self.peek(1) == Token::Sign(b'(') && (self.at_type_word(2) || to_nat);
        self.text(0) == "cast" && (self.peek(0) == Token::Reserved || names_a_type)
    }

    pub(crate) fn cast(&mut self) -> Parsed<ExprKind> {
        self.require(Extension::Nat, "`cast`")?;
        self.advance();
        self.expect(b'(')?;
        let ty = self.ty()?;
        self.expect(b',')?;
        let operand = self.expr()?;
        self.expect(b')').map(|()| ExprKind::Cast(Box::new(ty), Box::new(operand)))
    }
}

impl Ty {
    #[inline]
    pub fn of_literal(number: i64, dialect: Dialect) -> Ty {
        if number >= 0 && dialect.has(Extension::Nat) { Ty::NAT } else { Ty::INT }
    }

    /// Whether the two types differ only in `nat` against `int`.
    fn differs_only_by_nat(self, other: Ty) -> bool {
        let widened = |ty: Ty| if ty.kind == BaseKind::Nat { Ty { kind: BaseKind::Int, ..ty } } else { ty };
        self != other && widened(self) == widened(other)
    }
}

impl<'p, O: Observer> Machine<'p, '_, O> {
    /// [`Ty::fits`], noting where only our rule on pointer types refuses.
    #[inline]
    pub(crate) fn fits(&mut self, ty: Ty, wanted: Ty) -> bool {
        ty.fits(wanted) || (ty.stars > 0 && self.same_type(ty, wanted))
    }

    /// Equality of types, noting where only our rule on `nat` refuses.
    pub(crate) fn same_type(&mut self, ty: Ty, wanted: Ty) -> bool {
        self.uses_if(ty.differs_only_by_nat(wanted), Rule::NatEquality);
        ty == wanted
    }

    /// The result of `nat + nat` or `nat - nat`.
    pub(crate) fn nat_result(&mut self, exact: i64, at: Span) -> Step<Value> {
        self.uses(Rule::NatArithmetic);
        require(exact >= 0, Error::NatUnderflow, at)?;
        if exact > INT_MAX {
            return Err(Stop::Unspecified(at));
        }
        Ok(Value { ty: Ty::NAT, bits: exact })
    }

    /// The target is checked before the operand is evaluated.
    pub(crate) fn cast(&mut self, target: Ty, operand: &'p Expr, at: Span) -> Step<Value> {
        self.uses(Rule::Cast);
        require(target.is_number(), Error::CastTarget, at)?;
        let value = self.eval(operand)?;
        require(value.ty.is_number(), Error::CastOperand, at)?;
        require(target == Ty::INT || value.bits >= 0, Error::CastNegative, at)?;
        Ok(value.typed(target))
    }
}

impl<'p> Checker<'p> {
    pub(crate) fn cast(&mut self, target: &Type, operand: &'p Expr, at: At<'p>) -> Known {
        let target = self.written(target, at);
        let rule = format_args!("a cast must be to int or nat");
        let target = self.expect(target, Ty::is_number, Error::CastTarget, at, rule);
        let value = self.expr(operand);
        let rule = format_args!("what is cast must be int or nat");
        self.expect(value, Ty::is_number, Error::CastOperand, at, rule).and(target)
    }
}
