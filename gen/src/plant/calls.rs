//! Faulty calls.

use small21_interp::Error::*;
use small21_interp::tree::{Expr, Stmt};
use small21_interp::{Extension, Name, Needs};

use super::parts::Entity;
use crate::Choices;
use crate::builder::{Builder, Defects, Passing, Planter, Signature, Site, Sort, Unit, Wanted};

pub(super) const UNIT: Unit = Unit {
    needs: Needs::Small21,
    planters: &[
        Planter::new(&[Unbound, ApplyNotFunction], Site::Expr(apply_non_procedure)),
        Planter::new(&[Unbound, CallNotProcedure], Site::Stmt(call_non_procedure)),
        Planter::new(
            &[ApplyVoid, ArgumentMismatch, TooManyArguments, TooFewArguments, MissingReturn],
            Site::Expr(apply),
        ),
        Planter::new(
            &[CallNotProcedure, ArgumentMismatch, TooManyArguments, TooFewArguments],
            Site::Stmt(call),
        ),
    ],
    ..Unit::EMPTY
};

fn non_procedure(builder: &mut Builder, defects: &Defects) -> (Name, Vec<Expr>) {
    let name = match defects.first {
        Unbound => builder.unbound_name(),
        _ => builder.name_of(&[Entity::Var, Entity::Const, Entity::Array, Entity::Label]),
    };
    (name, builder.one_in(2).then(|| builder.unevaluated()).into_iter().collect())
}

fn apply_non_procedure(builder: &mut Builder, defects: &mut Defects) -> Option<Expr> {
    let (name, args) = non_procedure(builder, defects);
    Some(Expr::apply(name, args))
}

fn call_non_procedure(builder: &mut Builder, defects: &mut Defects) -> Option<Stmt> {
    let (name, args) = non_procedure(builder, defects);
    Some(Stmt::call(name, args))
}

fn apply(builder: &mut Builder, defects: &mut Defects) -> Option<Expr> {
    let result = (!defects.has(ApplyVoid)).then(|| builder.any_sort());
    let (name, args) = invocation(builder, defects, result);
    Some(Expr::apply(name, args))
}

fn call(builder: &mut Builder, defects: &mut Defects) -> Option<Stmt> {
    let result = defects.has(CallNotProcedure).then(|| builder.any_sort());
    let (name, args) = invocation(builder, defects, result);
    Some(Stmt::call(name, args))
}

/// Some formals get their arguments. After them comes a spare argument or a spare formal.
fn invocation(builder: &mut Builder, defects: &Defects, result: Option<Sort>) -> (Name, Vec<Expr>) {
    let multiparam = builder.dialect.has(Extension::Multiparam);
    let mismatch = defects.has(ArgumentMismatch);
    let wrong_count =
        (defects.has(TooManyArguments) || defects.has(TooFewArguments)) && (multiparam || !mismatch);
    let paired = match multiparam {
        true => builder.below(3) + usize::from(mismatch),
        false => usize::from(mismatch || (!wrong_count && builder.one_in(2))),
    };
    let formal =
        |builder: &mut Builder| (builder.one_of(&[Passing::Value, Passing::Ref]), builder.any_sort());
    let mut signature = Signature { result, formals: (0..paired).map(|_| formal(builder)).collect() };
    let mut args = builder.args(&signature, None);
    if mismatch {
        let wrong = builder.below(paired);
        args[wrong] = wrong_argument(builder, signature.formals[wrong]);
        args[wrong + 1..].iter_mut().for_each(|later| *later = builder.unevaluated());
    }
    if wrong_count && defects.has(TooManyArguments) {
        args.push(builder.unevaluated());
    } else if wrong_count {
        signature.formals.push(formal(builder));
    }
    (builder.helper_proc(&signature, !defects.has(MissingReturn)), args)
}

fn wrong_argument(builder: &mut Builder, (passing, sort): (Passing, Sort)) -> Expr {
    if passing == Passing::Value {
        return builder.fitting_unless(true, sort);
    }
    if builder.dialect.has(Extension::Arrays) && builder.one_in(4) {
        return Expr::name(builder.some_array().0);
    }
    let other = builder.sort_where(|ty| ty != sort.ty);
    builder.place(Wanted::to_write(other))
}
