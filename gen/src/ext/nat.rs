//! `nat` and `cast`. A `nat` only ever grows by a small step, so its sums never wrap.

use small21_interp::Error::{CastNegative, CastOperand, CastTarget, NatUnderflow};
use small21_interp::machine::Ty;
use small21_interp::tree::{BinOp, Expr, INT_MAX, INT_MIN, Type};
use small21_interp::{Extension, Needs};

use crate::Choices;
use crate::builder::{Builder, Defects, Feature, Planter, Site, Sort, Unit, production};

pub(super) const UNIT: Unit = Unit {
    needs: Needs::Ext(Extension::Nat),
    exprs: &[
        production(5, Feature::Nats, |_, sort| sort == Sort::NAT, sum),
        production(4, Feature::Nats, |_, sort| sort == Sort::NAT, difference),
        production(3, Feature::Nats, |_, sort| sort == Sort::INT, opposite),
        production(3, Feature::Nats, |_, sort| sort.ty.is_number(), cast),
        production(1, Feature::Nats, |_, sort| sort == Sort::INT, there_and_back).for_aliasing(),
    ],
    planters: &[
        Planter::new(&[NatUnderflow], Site::Expr(underflow)),
        Planter::new(&[CastTarget, CastOperand, CastNegative], Site::Expr(faulty_cast)),
    ],
    ..Unit::EMPTY
};

fn sum(builder: &mut Builder, _: Sort) -> Option<Expr> {
    let mut sorts = [Sort::NAT, Sort::NAT.below(4)];
    sorts.rotate_left(builder.below(2));
    Some(Expr::sum(builder.expr(sorts[0]), builder.expr(sorts[1])))
}

/// `x - x`, or `(e + 2) - i` with `i` at most 2. Either can be exactly zero.
fn difference(builder: &mut Builder, _: Sort) -> Option<Expr> {
    if builder.one_in(3) {
        let operand = builder.leaf(Sort::NAT);
        return Some(Expr::difference(operand.clone(), operand));
    }
    let enough = Expr::sum(builder.expr(Sort::NAT), Expr::number(2));
    Some(Expr::difference(enough, builder.expr(Sort::NAT.below(3))))
}

/// `0 - e`, which underflows if an `int` that holds a `nat`'s value is taken for a `nat`.
fn opposite(builder: &mut Builder, sort: Sort) -> Option<Expr> {
    Some(Expr::difference(Expr::number(0), builder.expr(sort)))
}

/// Only an index is known not to be negative.
fn cast(builder: &mut Builder, sort: Sort) -> Option<Expr> {
    let operand = match sort.bound {
        None if sort.ty == Ty::NAT && builder.one_in(3) => builder.expr(sort),
        None if sort.ty == Ty::NAT => builder.expr(Sort::INT.below(4)),
        _ => builder.fitting(Sort { ty: Ty::INT, ..sort }),
    };
    Some(Expr::cast(sort.written(), operand))
}

/// `cast(int, cast(nat, e))`, which is `e` unless that is negative.
fn there_and_back(builder: &mut Builder, sort: Sort) -> Option<Expr> {
    Some(Expr::cast(Type::INT, Expr::cast(Type::NAT, builder.expr(sort))))
}

fn underflow(builder: &mut Builder, _: &mut Defects) -> Option<Expr> {
    if builder.one_in(3) {
        let operand = builder.leaf(Sort::NAT);
        return Some(Expr::binary(BinOp::Minus, operand.clone(), Expr::sum(operand, Expr::number(1))));
    }
    let larger = Expr::number(builder.one_of(&[2, 2, 3, 9, INT_MAX]));
    Some(Expr::difference(builder.expr(Sort::NAT.below(2)), larger))
}

fn faulty_cast(builder: &mut Builder, defects: &mut Defects) -> Option<Expr> {
    if defects.has(CastTarget) {
        let sort = builder.sort_where(|ty| !ty.is_number());
        let not_simple = !builder.dialect.is_small20() && builder.one_in(3);
        let operand = if defects.has(CastOperand) { builder.expr(sort) } else { builder.unevaluated() };
        return Some(Expr::cast(builder.type_unless(not_simple, sort), operand));
    }
    if defects.has(CastOperand) {
        let target = if builder.one_in(2) { Type::NAT } else { Type::INT };
        return Some(Expr::cast(target, builder.expr_outside(Ty::is_number)));
    }
    let negative = builder.one_of(&[-1, -1, -2, -9, INT_MIN]);
    let operand = match builder.one_in(3) {
        true => Expr::difference(Expr::number(negative.max(INT_MIN + 1)), builder.index(2)),
        false => Expr::number(negative),
    };
    Some(Expr::cast(Type::NAT, operand))
}
