//! The few general forms into which every textbook feature is translated.
//!
//! A form is a constructor whose name starts with `%`, so no program can be written with one, and the tree
//! needs no variant for it. The names of temporaries start with `%` for the same reason.

use crate::tree::{BaseType, BinOp, Decl, Expr, Mode, Name, Operand, Stmt, Type, Unknown};

/// Each has a function of its name below, which says what it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::IntoStaticStr)]
#[strum(prefix = "%")]
pub(crate) enum Form {
    Branch,
    Scope,
    Refuse,
    Unspecified,

    Forever,
    Raise,
    Handle,
    After,
    Finally,
    Copy,

    Then,
    Product,
    Quotient,
    IsDefined,
    Address,
    HasType,
    Part,
    ByOffset,

    Value,
    Alias,
    ReadOnly,
    Shallow,
    Define,
    Aggregate,
    TypeName,
    Run,

    Thunk,
    Record,
    Named,
    Signature,
}

/// The constant under which a handler finds the value that was raised.
pub(crate) const RAISED: &str = "%raised";

impl Form {
    pub fn of(unknown: &Unknown) -> Option<Form> {
        unknown.name.strip_prefix('%')?.parse().ok()
    }

    fn with<T: From<Unknown>>(self, operands: impl Into<Vec<Operand>>) -> T {
        Unknown { name: <&str>::from(self).into(), operands: operands.into() }.into()
    }
}

/// A statement or an expression.
pub(crate) trait Code: From<Unknown> + Into<Operand> {}

impl Code for Stmt {}
impl Code for Expr {}

fn text(name: impl Into<Name>) -> Operand {
    Operand::Text(name.into())
}

/// `test` must be a `bool`.
pub(crate) fn branch<T: Code>(test: Expr, then: T, otherwise: T) -> T {
    Form::Branch.with([test.into(), then.into(), otherwise.into()])
}

/// A frame that, unlike a block's, a `goto` may leave.
pub(crate) fn scope<T: Code>(decls: Vec<Decl>, body: T) -> T {
    Form::Scope.with([Operand::Decls(decls.into()), body.into()])
}

/// An error of the feature, whose code is the student's to choose.
pub(crate) fn refuse<T: From<Unknown>>() -> T {
    Form::Refuse.with([])
}

pub(crate) fn unspecified<T: From<Unknown>>() -> T {
    Form::Unspecified.with([])
}

pub(crate) fn forever(body: Stmt) -> Stmt {
    Form::Forever.with([body.into()])
}

/// Leaves everything up to the nearest handler of `tag`. With none, it is an error.
pub(crate) fn raise(tag: Name, value: Option<Expr>) -> Stmt {
    Form::Raise.with([text(tag), value.into()])
}

/// The first handler that suits runs. One without a tag takes any that is no temporary.
pub(crate) fn handle(body: Stmt, handlers: Vec<(Option<Name>, Stmt)>) -> Stmt {
    let pair =
        |(tag, handler): (Option<Name>, Stmt)| Operand::Tuple(vec![tag.map(text).into(), handler.into()]);
    Form::Handle.with([body.into(), Operand::List(handlers.into_iter().map(pair).collect())])
}

/// `last` runs when `body` ends, by `return` too.
pub(crate) fn after(body: Stmt, last: Stmt) -> Stmt {
    Form::After.with([body.into(), last.into()])
}

/// The same, and also when something is raised through it.
pub(crate) fn finally(body: Stmt, last: Stmt) -> Stmt {
    Form::Finally.with([body.into(), last.into()])
}

/// Copies every cell, undefined ones too, between places of one type. The source is found first.
pub(crate) fn copy(target: Expr, source: Expr) -> Stmt {
    Form::Copy.with([target.into(), source.into()])
}

/// Runs `first`, and stands for `value`, also as a place.
pub(crate) fn then(first: Stmt, value: Expr) -> Expr {
    Form::Then.with([first.into(), value.into()])
}

pub(crate) fn product(left: Expr, right: Expr) -> Expr {
    Form::Product.with([left.into(), right.into()])
}

/// It rounds toward zero, and refuses a divisor of 0.
pub(crate) fn quotient(left: Expr, right: Expr) -> Expr {
    Form::Quotient.with([left.into(), right.into()])
}

/// Whether all of the place's cells have been written.
pub(crate) fn is_defined(place: Expr) -> Expr {
    Form::IsDefined.with([place.into()])
}

/// The number of the place's first cell.
pub(crate) fn address(place: Expr) -> Expr {
    Form::Address.with([place.into()])
}

/// Of a place, a constant or a procedure.
pub(crate) fn has_type(subject: Expr, ty: Type) -> Expr {
    Form::HasType.with([subject.into(), Operand::Type(ty)])
}

/// An element, if `selector` is an expression, or a field, if it is a text.
pub(crate) fn part(whole: Expr, selector: Operand) -> Expr {
    Form::Part.with([whole.into(), selector])
}

/// An element of nested arrays, of which only the offset is checked.
pub(crate) fn by_offset(whole: Expr, indices: Vec<Expr>, is_by_columns: bool) -> Expr {
    Form::ByOffset.with([whole.into(), Operand::Args(indices), Operand::Int(is_by_columns.into())])
}

/// A constant of whatever type `value` has.
pub(crate) fn value(name: impl Into<Name>, value: Expr) -> Decl {
    Form::Value.with([text(name), value.into()])
}

/// Another name for a place, which is found now, or for a procedure.
pub(crate) fn alias(name: impl Into<Name>, place: Expr) -> Decl {
    Form::Alias.with([text(name), place.into()])
}

/// The same, for a place that cannot be written through this name.
pub(crate) fn read_only(name: Name, place: Expr) -> Decl {
    Form::ReadOnly.with([text(name), place.into()])
}

/// The same, for a procedure whose frame will be enclosed by its caller's.
pub(crate) fn shallow(name: Name, procedure: Expr) -> Decl {
    Form::Shallow.with([text(name), procedure.into()])
}

/// At each use of the name, `value` or `place` is evaluated in the frame of this declaration.
pub(crate) fn define(name: impl Into<Name>, value: Expr, place: Expr) -> Decl {
    Form::Define.with([text(name), value.into(), place.into()])
}

/// A variable of nested arrays and records, with undefined cells.
pub(crate) fn aggregate(name: impl Into<Name>, ty: Type) -> Decl {
    Form::Aggregate.with([text(name), Operand::Type(ty)])
}

pub(crate) fn type_name(name: Name, ty: Type) -> Decl {
    Form::TypeName.with([text(name), Operand::Type(ty)])
}

/// A statement among declarations.
pub(crate) fn run(stmt: Stmt) -> Decl {
    Form::Run.with([stmt.into()])
}

/// The argument is evaluated in the caller's frame, at each use of the formal.
pub(crate) fn thunk() -> Mode {
    Mode::Unknown(Box::new(Form::Thunk.with([])))
}

/// A record that `is_distinct` has another type than any other with the same fields.
pub(crate) fn record(fields: Vec<(Name, Type)>, is_distinct: bool) -> Type {
    let field = |(name, ty)| Operand::Tuple(vec![text(name), Operand::Type(ty)]);
    Form::Record
        .with([Operand::List(fields.into_iter().map(field).collect()), Operand::Int(is_distinct.into())])
}

pub(crate) fn named(name: Name) -> Type {
    Form::Named.with([text(name)])
}

pub(crate) fn signature(result: Type, formals: Vec<Type>) -> Type {
    Form::Signature
        .with([Operand::Type(result), Operand::List(formals.into_iter().map(Operand::Type).collect())])
}

pub(crate) fn var(name: impl Into<Name>) -> Expr {
    Expr::name(name.into())
}

/// `value`, or an error if it has another type.
pub(crate) fn typed(ty: Type, value: Expr) -> Expr {
    scope(vec![Decl::constant(ty, "%typed".into(), Some(value))], var("%typed"))
}

pub(crate) fn not(test: Expr) -> Expr {
    branch(test, Expr::boolean(false), Expr::boolean(true))
}

pub(crate) fn less(left: Expr, right: Expr) -> Expr {
    Expr::binary(BinOp::Less, left, right)
}

pub(crate) fn equal(left: Expr, right: Expr) -> Expr {
    Expr::binary(BinOp::Equal, left, right)
}

pub(crate) fn unless(test: Expr, body: Stmt) -> Stmt {
    branch(test, Stmt::default(), body)
}

/// `body`, up to its end or to a raise of `tag`.
pub(crate) fn until_raised(tag: Name, body: Stmt) -> Stmt {
    handle(body, vec![(Some(tag), Stmt::default())])
}

/// 0 or `false`.
pub(crate) fn zero(ty: &Type) -> Expr {
    if ty.base == BaseType::Bool { Expr::boolean(false) } else { Expr::number(0) }
}
