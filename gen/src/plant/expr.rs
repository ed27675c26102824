//! Faulty expressions and places.

use small21_interp::Error::{self, *};
use small21_interp::machine::Ty;
use small21_interp::tree::{BinOp, Decl, Expr, INT_MAX, INT_MIN};
use small21_interp::{Extension, Needs};

use super::parts::Entity;
use crate::Choices;
use crate::builder::{Builder, Defects, Planter, Site, Sort, Unit};

const READ_CHECKS: [Error; 3] = [ReadNotArray, ReadIndexType, ReadBounds];
const WRITE_CHECKS: [Error; 3] = [WriteNotArray, WriteIndexType, WriteBounds];

pub(super) const UNIT: Unit = Unit {
    planters: &[
        Planter::new(&[Unbound], Site::Expr(unbound)),
        Planter::new(&[Unbound], Site::Place(unbound)),
        Planter::new(&[NotAValue], Site::Expr(not_a_value)),
        Planter::new(&[UndefinedRead], Site::Expr(undefined_variable)),
        Planter::new(&[UndefinedRead], Site::Expr(undefined_element)),
        Planter::new(&[NotAssignable], Site::Place(not_assignable)),
        Planter::new(&[NotAPlace], Site::Place(not_a_place)),
        Planter::new(&[RightOperand, LeftOperand], Site::Expr(arithmetic)).evaluating_first(),
        Planter::new(&[LeftOperand, RightOperand], Site::Expr(ordering)).evaluating_first(),
        Planter::new(&[LeftOperand, RightOperand], Site::Expr(disjunction)).evaluating_first(),
        Planter::new(&[RightOperand], Site::Expr(equality)).evaluating_first(),
        Planter::new(&[LeftOperand, RightOperand], Site::Expr(equality)).only(Needs::Ext(Extension::Arrays)),
        Planter::new(&READ_CHECKS, Site::Expr(|builder, defects| element(builder, defects, READ_CHECKS))),
        Planter::new(&WRITE_CHECKS, Site::Place(|builder, defects| element(builder, defects, WRITE_CHECKS))),
    ],
    ..Unit::EMPTY
};

fn unbound(builder: &mut Builder, _: &mut Defects) -> Option<Expr> {
    let name = builder.unbound_name();
    Some(if builder.one_in(3) { Expr::element(name, builder.unevaluated()) } else { Expr::name(name) })
}

fn not_a_value(builder: &mut Builder, _: &mut Defects) -> Option<Expr> {
    let entities = [Entity::Array, Entity::Proc, Entity::Label];
    let arrays_are_values = builder.dialect.has(Extension::Arrays);
    Some(Expr::name(builder.name_of(&entities[arrays_are_values.into()..])))
}

fn not_assignable(builder: &mut Builder, _: &mut Defects) -> Option<Expr> {
    let entities = [Entity::Const, Entity::Proc, Entity::Label, Entity::Array];
    let arrays_are_places = builder.dialect.has(Extension::Arrays);
    Some(Expr::name(builder.name_of(&entities[..entities.len() - usize::from(arrays_are_places)])))
}

pub(super) fn undefined_element(builder: &mut Builder, _: &mut Defects) -> Option<Expr> {
    let (array, _, length) = builder.unwritten_array();
    Some(Expr::element(array, builder.index(length)))
}

pub(super) fn undefined_variable(builder: &mut Builder, _: &mut Defects) -> Option<Expr> {
    let ty = builder.any_sort().written();
    Some(Expr::name(builder.hoist(|_, name| Decl::var(ty, name, None))))
}

/// Nothing in it is evaluated.
fn not_a_place(builder: &mut Builder, _: &mut Defects) -> Option<Expr> {
    let dialect = builder.dialect;
    let operand = builder.unevaluated();
    Some(match builder.below(9) {
        0 => Expr::number(1),
        1 => Expr::boolean(true),
        2 if dialect.is_small20() => Expr::negate(operand),
        3 if dialect.is_small20() => Expr::assign(builder.helper_variable(Sort::INT), operand),
        2 | 3 => Expr::apply(builder.name_of(&[Entity::Proc]), Vec::new()),
        4 if dialect.has(Extension::Pointers) => Expr::address(operand),
        5 if dialect.has(Extension::Nat) => Expr::cast(Sort::INT.written(), operand),
        6 if dialect.has(Extension::Arrays) => builder.array_literal(Sort::INT, 2),
        _ => Expr::binary(
            builder.one_of(&[BinOp::Plus, BinOp::Minus, BinOp::Equal, BinOp::Or]),
            operand,
            Expr::number(0),
        ),
    })
}

fn arithmetic(builder: &mut Builder, defects: &mut Defects) -> Option<Expr> {
    let op = builder.one_of(&[BinOp::Plus, BinOp::Minus]);
    Some(binary(builder, defects, op, Sort::INT))
}

fn ordering(builder: &mut Builder, defects: &mut Defects) -> Option<Expr> {
    let op = builder.one_of(&[BinOp::Less, BinOp::Greater]);
    Some(binary(builder, defects, op, Sort::INT))
}

fn disjunction(builder: &mut Builder, defects: &mut Defects) -> Option<Expr> {
    Some(binary(builder, defects, BinOp::Or, Sort::BOOL))
}

fn binary(builder: &mut Builder, defects: &mut Defects, op: BinOp, sort: Sort) -> Expr {
    let left = builder.fitting_unless(defects.has(LeftOperand), sort);
    let right = builder.fitting_unless(defects.has(RightOperand), sort);
    with_failing_operand(builder, defects, op, left, right)
}

/// Both operands are evaluated before either is checked, so a failing one may stand on either side.
fn with_failing_operand(
    builder: &mut Builder,
    defects: &mut Defects,
    op: BinOp,
    left: Expr,
    right: Expr,
) -> Expr {
    if defects.has_failing_operand() && builder.one_in(2) {
        Expr::binary(op, defects.operand(|| left), builder.unevaluated())
    } else {
        Expr::binary(op, left, defects.operand(|| right))
    }
}

fn equality(builder: &mut Builder, defects: &mut Defects) -> Option<Expr> {
    let sort = builder.any_sort();
    let left = if defects.has(LeftOperand) { builder.any_array_value() } else { builder.expr(sort) };
    let right = if defects.has(RightOperand) {
        builder.expr_outside(|ty| ty.fits(sort.ty) || sort.ty.fits(ty))
    } else {
        left.clone()
    };
    Some(with_failing_operand(builder, defects, BinOp::Equal, left, right))
}

fn element(
    builder: &mut Builder,
    defects: &mut Defects,
    [not_array, index_type, _]: [Error; 3],
) -> Option<Expr> {
    if defects.has(not_array) {
        let name = builder.name_of(&[Entity::Var, Entity::Const, Entity::Proc, Entity::Label]);
        let index = if defects.has(index_type) { builder.expr(Sort::BOOL) } else { builder.unevaluated() };
        return Some(Expr::element(name, index));
    }
    let (array, _, length) = builder.some_array();
    let length = i64::from(length);
    let index = match builder.below(8) {
        _ if defects.has(index_type) => builder.expr_outside(Ty::is_number),
        0..3 => Expr::number(length),
        3..5 => Expr::number(-1),
        5 => Expr::sum(builder.index(2), Expr::number(length)),
        _ => Expr::number(builder.one_of(&[length + 1, -2, -length, INT_MAX, INT_MIN, 1 << 32])),
    };
    Some(Expr::element(array, index))
}
