//! Array literals, and whole arrays as values and places.

use small21_interp::Error::*;
use small21_interp::machine::Ty;
use small21_interp::tree::{Command, Decl, Expr, ExprKind, Stmt};
use small21_interp::{Extension, Needs};

use crate::Choices;
use crate::builder::{
    Builder, Defects, Extent, Feature, Planter, Role, Site, Sort, Unit, always, production,
};

pub(super) const UNIT: Unit = Unit {
    needs: Needs::Ext(Extension::Arrays),
    stmts: &[production(7, Feature::ArrayValues, always, whole_assignment)],
    extremes: &[production(3, Feature::ArrayValues, always, long_literal)],
    planters: &[
        Planter::new(&[LiteralEmpty, LiteralElementType, LiteralMixed], Site::Expr(faulty_literal)),
        Planter::new(&[AssignNotArray, AssignElementType, AssignLength], Site::Stmt(faulty_assignment))
            .evaluating_first(),
        Planter::new(&[UndefinedRead], Site::Stmt(partly_written_array)).only(Needs::Small21),
        Planter::new(
            &[UndefinedRead],
            Site::Expr(|builder, _| Some(Expr::name(builder.unwritten_array().0))),
        ),
    ],
    ..Unit::EMPTY
};

/// How many arrays one Small20 assignment passes its value through, as in `a = b = c`.
const LONGEST_CHAIN: usize = 8;

fn literal(elements: Vec<Expr>) -> Expr {
    ExprKind::ArrayLiteral(elements).into()
}

fn whole_assignment(builder: &mut Builder, _: ()) -> Option<Stmt> {
    let entry = builder.pick(|role| matches!(role, Role::Array { .. }))?;
    let Role::Array { element, length, .. } = builder.scope[entry].role else { return None };
    let value = builder.array_value(element, length, 0);
    builder.scope.learn(entry, Role::full_array(element, length));
    Some(builder.assignment(Expr::name(builder.scope[entry].name), value))
}

/// `a = {…}; b = a;`
fn long_literal(builder: &mut Builder, length: Extent) -> Option<Vec<Command>> {
    let element = builder.sort();
    let array = |name| Decl::array(element.written(), name, length.into());
    let [original, copy] = [(); 2].map(|()| Expr::name(builder.hoist(|_, name| array(name))));
    let value = builder.with_levels(0, |builder| builder.array_literal(element, length));
    Some(vec![builder.assignment(original.clone(), value).into(), builder.assignment(copy, original).into()])
}

fn widened(sort: Sort) -> Sort {
    if sort.ty == Ty::NAT { Sort { ty: Ty::INT, ..sort } } else { sort }
}

impl Builder<'_, '_> {
    /// A literal, another array, or in Small20 an assignment to another array.
    fn array_value(&mut self, element: Sort, length: u8, depth: usize) -> Expr {
        let may_chain = self.dialect.is_small20() && depth < LONGEST_CHAIN;
        let alike = |role| match role {
            Role::Array { element: own, length: own_length, .. } => {
                own_length == length && (own.serves(element) || widened(own).serves(element))
            }
            _ => false,
        };
        let other = self.one_in(2).then(|| self.pick(alike)).flatten().map(|entry| self.scope[entry]);
        match other.map(|other| (Expr::name(other.name), other.role)) {
            Some((name, Role::Array { element, .. })) if may_chain && self.one_in(2) => {
                Expr::assign(name, self.array_value(element, length, depth + 1))
            }
            Some((name, role @ Role::Array { element, .. })) if role == Role::full_array(element, length) => {
                name
            }
            _ => self.array_literal(element, length),
        }
    }
}

/// Each element is checked as soon as it is evaluated, so what follows the faulty one is never reached.
fn faulty_literal(builder: &mut Builder, defects: &mut Defects) -> Option<Expr> {
    let mut elements = match defects.first {
        LiteralEmpty => return Some(literal(Vec::new())),
        LiteralElementType => vec![builder.any_array_value()],
        _ => {
            let sort = widened(builder.any_sort());
            let mut elements: Vec<_> = (0..builder.between(1, 3)).map(|_| builder.fitting(sort)).collect();
            elements.push(builder.fitting_unless(true, sort));
            elements
        }
    };
    elements.extend(builder.one_in(2).then(|| builder.unevaluated()));
    Some(literal(elements))
}

fn faulty_assignment(builder: &mut Builder, defects: &mut Defects) -> Option<Stmt> {
    let (array, element, mut length) = builder.some_array();
    let wrong_type = defects.has(AssignElementType);
    let element = if wrong_type { builder.sort_where(|ty| !ty.fits(element.ty)) } else { element };
    if defects.has(AssignLength) {
        length = if length > 1 && builder.one_in(2) { length - 1 } else { length + 1 };
    }
    let is_array = !defects.has(AssignNotArray);
    let value = defects.operand(|| match is_array {
        true => literal((0..length).map(|_| builder.expr(element)).collect()),
        false => builder.expr(element),
    });
    Some(builder.assignment(Expr::name(array), value))
}

/// `[ a[0] = v; … a = a; ]` with one element left out, and at times another written twice.
fn partly_written_array(builder: &mut Builder, _: &mut Defects) -> Option<Stmt> {
    let (array, element, length) = builder.unwritten_array();
    let missing = builder.between(0, i64::from(length) - 1);
    let mut written: Vec<_> = (0..i64::from(length)).filter(|&index| index != missing).collect();
    if !written.is_empty() && builder.one_in(2) {
        written.push(builder.one_of(&written));
    }
    let mut stmts: Vec<_> = written
        .into_iter()
        .map(|index| Stmt::assign(Expr::element(array, Expr::number(index)), builder.leaf(element)))
        .collect();
    stmts.push(Stmt::assign(Expr::name(array), Expr::name(array)));
    Some(Stmt::sequence(stmts))
}
