//! Expressions of exactly a given sort.

use small21_interp::Extension;
use small21_interp::machine::Ty;
use small21_interp::tree::{BinOp, Expr, ExprKind, INT_MAX, INT_MIN, Type};

use super::calls;
use crate::Choices;
use crate::builder::{Builder, Feature, Production, Sort, Wanted, always, production};

pub(super) const PRODUCTIONS: &[Production<Sort, Expr>] = &[
    production(5, Feature::Basics, always, |builder, sort| Some(builder.leaf(sort))),
    production(5, Feature::Basics, is_int, |builder, _| Some(builder.arithmetic(BinOp::Plus))),
    production(4, Feature::Subtraction, is_int, |builder, _| Some(builder.arithmetic(BinOp::Minus))),
    production(2, Feature::Subtraction, is_index, mirrored_index),
    production(6, Feature::Ordering, is_bool, ordering),
    production(5, Feature::Equality, is_bool, equality),
    production(4, Feature::Or, is_bool, disjunction),
    production(6, Feature::Arrays, always, |builder, sort| builder.element(Wanted::to_read(sort))),
    production(6, Feature::Procs, always, calls::apply),
    production(4, Feature::Effects, |builder, _| builder.has_room(), calls::apply_helper),
];

const BOUNDARIES: &[i64] = &[
    INT_MAX,
    INT_MIN,
    INT_MAX,
    INT_MIN,
    INT_MAX - 1,
    INT_MIN + 1,
    1 << 61,
    -(1 << 61),
    1 << 31,
    (1 << 32) + 1,
    1 << 53,
];

/// Where a narrower integer, a table or a printed number may end.
const ROUND_NUMBERS: &[i64] = &[10, 100, 128, 255, 256, 999, 1000, 1001, 1 << 15, 1 << 16, 1 << 30, 1 << 32];

pub(super) fn is_int(_: &Builder, sort: Sort) -> bool {
    sort == Sort::INT
}

fn is_bool(_: &Builder, sort: Sort) -> bool {
    sort == Sort::BOOL
}

fn is_index(_: &Builder, sort: Sort) -> bool {
    sort.bound.is_some()
}

/// `(n - 1) - i` is an index whenever `i` is.
fn mirrored_index(builder: &mut Builder, sort: Sort) -> Option<Expr> {
    let last = Expr::number(i64::from(sort.bound?) - 1);
    Some(Expr::difference(last, builder.expr(sort)))
}

fn ordering(builder: &mut Builder, _: Sort) -> Option<Expr> {
    let op = builder.one_of(&[BinOp::Less, BinOp::Greater]);
    Some(Expr::binary(op, builder.fitting(Sort::INT), builder.fitting(Sort::INT)))
}

fn equality(builder: &mut Builder, _: Sort) -> Option<Expr> {
    let sort = builder.sort();
    Some(Expr::binary(BinOp::Equal, builder.fitting(sort), builder.fitting(sort)))
}

fn disjunction(builder: &mut Builder, _: Sort) -> Option<Expr> {
    Some(Expr::binary(BinOp::Or, builder.expr(Sort::BOOL), builder.expr(Sort::BOOL)))
}

impl Builder<'_, '_> {
    pub fn expr(&mut self, sort: Sort) -> Expr {
        if let Some(planted) = self.planted_expr() {
            return planted;
        }
        if self.has(Feature::Aliasing) && self.levels_left > 0 {
            return self.repeated_or(sort, false, |builder| builder.new_expr(sort));
        }
        self.new_expr(sort)
    }

    fn new_expr(&mut self, sort: Sort) -> Expr {
        if self.levels_left == 0 {
            return self.leaf(sort);
        }
        self.levels_left -= 1;
        let expr = self.tables.exprs.emit(self, sort).unwrap_or_else(|| self.leaf(sort));
        self.levels_left += 1;
        expr
    }

    /// An expression whose type fits `sort`: for an `int` it may be a `nat`.
    pub fn fitting(&mut self, sort: Sort) -> Expr {
        if sort.ty != Ty::INT || !self.dialect.has(Extension::Nat) {
            return self.expr(sort);
        }
        match self.below(6) {
            0 => Expr::number(self.number(sort)),
            1 | 2 if self.has(Feature::Nats) => self.expr(Sort { ty: Ty::NAT, ..sort }),
            _ => self.expr(sort),
        }
    }

    /// Generates with expressions of at most `levels` levels above their leaves.
    pub fn with_levels<T>(&mut self, levels: usize, generate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.levels_left, levels);
        let node = generate(self);
        self.levels_left = outer;
        node
    }

    /// A name or a literal. It has no side effect, unless it must allocate for a pointer.
    pub fn leaf(&mut self, sort: Sort) -> Expr {
        let wants_name = sort.pointee().is_some() || self.below(8) >= 3;
        let name =
            wants_name.then(|| self.pick_name(|role| role.readable().is_some_and(|own| own.serves(sort))));
        name.flatten().map_or_else(|| self.literal(sort), Expr::name)
    }

    /// An expression that needs nothing from the scope.
    pub fn literal(&mut self, sort: Sort) -> Expr {
        if let Some(pointee) = sort.pointee() {
            return Expr::address(self.helper_variable(pointee));
        }
        if sort == Sort::BOOL {
            return Expr::boolean(self.one_in(2));
        }
        let number = self.number(sort);
        if Ty::of_literal(number, self.dialect) == sort.ty {
            Expr::number(number)
        } else if sort.bound.is_none() && !self.one_in(4) {
            Expr::number(-1 - number)
        } else {
            Expr::cast(Type::INT, Expr::number(number))
        }
    }

    /// Small numbers meet each other, which is what tests a comparison. A `nat` is never near the top.
    pub fn number(&mut self, sort: Sort) -> i64 {
        match sort.bound {
            Some(bound) => self.between(0, i64::from(bound) - 1),
            None if self.has(Feature::Aliasing) && sort.ty != Ty::NAT => {
                self.one_of(&[0, 1, 1, 2, 0, 3, 1, -1])
            }
            None if self.has(Feature::BoundaryNumbers) && self.one_in(16) => self.one_of(ROUND_NUMBERS),
            None if sort.ty == Ty::NAT => self.between(0, 6),
            None if self.has(Feature::BoundaryNumbers) && self.one_in(5) => self.one_of(BOUNDARIES),
            None if self.one_in(6) => self.between(-20, 43),
            None => self.one_of(&[1, 0, 2, 3, -1, 4, 5, 7, -2, 1]),
        }
    }

    /// One operand is exactly an `int`, so that the result is never a `nat`.
    fn arithmetic(&mut self, op: BinOp) -> Expr {
        if self.one_in(2) {
            Expr::binary(op, self.fitting(Sort::INT), self.expr(Sort::INT))
        } else {
            Expr::binary(op, self.expr(Sort::INT), self.fitting(Sort::INT))
        }
    }

    pub fn array_literal(&mut self, element: Sort, length: u8) -> Expr {
        ExprKind::ArrayLiteral((0..length).map(|_| self.fitting(element)).collect()).into()
    }
}
