//! Pointers. Every pointer that can be read leads to a written cell, so following one is always safe.

use small21_interp::Error::{AddressOfArray, NewType, ReadNotPointer, UndefinedRead, WriteNotPointer};
use small21_interp::tree::{BinOp, Decl, Expr, Stmt};
use small21_interp::{Extension, Needs};

use crate::Choices;
use crate::builder::{
    Builder, Defects, Feature, Planter, Role, Site, Sort, State, Unit, Wanted, always, production,
};

pub(super) const UNIT: Unit = Unit {
    needs: Needs::Ext(Extension::Pointers),
    exprs: &[
        production(7, Feature::Pointers, |_, sort| sort.pointee().is_some(), address),
        production(6, Feature::Pointers, always, |builder, sort| {
            through_pointer(builder, Wanted::to_read(sort))
        }),
        production(1, Feature::Pointers, |_, sort| sort == Sort::BOOL, compared_with_new),
        production(1, Feature::Pointers, always, unwritten_cell).for_aliasing(),
    ],
    places: &[
        production(2, Feature::Pointers, always, through_pointer),
        production(3, Feature::Pointers, always, through_pointer).for_aliasing(),
    ],
    decls: &[production(3, Feature::Pointers, always, dangling_pointer)],
    stmts: &[
        production(7, Feature::Pointers, always, write_through),
        production(2, Feature::Pointers, always, reallocation),
    ],
    planters: &[
        Planter::new(&[ReadNotPointer], Site::Expr(not_a_pointer)),
        Planter::new(&[WriteNotPointer], Site::Place(not_a_pointer)),
        Planter::new(&[NewType], Site::Expr(faulty_new)),
        Planter::new(&[UndefinedRead], Site::Expr(unwritten_target)),
        Planter::new(&[AddressOfArray], Site::Expr(address_of_array)).only(Needs::Ext(Extension::Arrays)),
    ],
    ..Unit::EMPTY
};

fn address(builder: &mut Builder, sort: Sort) -> Option<Expr> {
    Some(Expr::address(builder.place(Wanted::to_share(sort.pointee()?, true))))
}

/// `*e`, mostly where some pointer of that type is at hand.
fn through_pointer(builder: &mut Builder, wanted: Wanted) -> Option<Expr> {
    let target = Sort::of(wanted.sort.ty);
    let leads_there = |own: Sort| own.ty.kind == target.ty.kind && own.ty.stars > target.ty.stars;
    let at_hand = builder.scope.visible_where(|role| role.readable().is_some_and(leads_there)) != 0;
    let worthwhile = wanted.accepts(target) && target.ty.stars < 3 && (at_hand || builder.one_in(8));
    worthwhile.then(|| Expr::pointee(builder.expr(target.pointer())))
}

fn unwritten_cell(_: &mut Builder, sort: Sort) -> Option<Expr> {
    Some(Expr::allocation(sort.pointee()?.written()))
}

fn compared_with_new(builder: &mut Builder, _: Sort) -> Option<Expr> {
    let sort = builder.pointer_sort();
    Some(Expr::binary(BinOp::Equal, Expr::allocation(sort.pointee()?.written()), builder.expr(sort)))
}

/// `T* p = new T;` or `T* p = &x;`, where the target is written later or never.
fn dangling_pointer(builder: &mut Builder, _: ()) -> Option<Decl> {
    let sort = builder.pointer_sort();
    let target = sort.pointee()?;
    let init = match builder.one_in(4) {
        true => Expr::address(builder.place(Wanted::to_share(target, false))),
        false => Expr::allocation(target.written()),
    };
    Some(Decl::var(sort.written(), builder.declare(Role::Var(sort, State::Dangling)), Some(init)))
}

fn write_through(builder: &mut Builder, _: ()) -> Option<Stmt> {
    let entry = builder.pick(|role| match role {
        Role::Var(_, State::Dangling) => true,
        _ => role.readable().is_some_and(|sort| sort.pointee().is_some()),
    })?;
    if let Role::Var(sort, State::Dangling) = builder.scope[entry].role {
        let value = builder.fitting(sort.pointee()?);
        builder.scope.learn(entry, Role::Var(sort, State::Defined));
        return Some(Stmt::assign(Expr::pointee(Expr::name(builder.scope[entry].name)), value));
    }
    let mut target = builder.scope[entry].role.readable()?.pointee()?;
    while let Some(deeper) = target.pointee().filter(|_| builder.one_in(2)) {
        target = deeper;
    }
    Some(Stmt::assign(Expr::pointee(builder.expr(target.pointer())), builder.fitting(target)))
}

/// `[ p = new T; *p = v; ]`, where nothing can look through `p` in between.
fn reallocation(builder: &mut Builder, _: ()) -> Option<Stmt> {
    let entry = builder.pick(|role| matches!(role, Role::Var(sort, _) if sort.pointee().is_some()))?;
    let Role::Var(sort, _) = builder.scope[entry].role else { return None };
    let (pointer, target) = (Expr::name(builder.scope[entry].name), sort.pointee()?);
    let write = Stmt::assign(Expr::pointee(pointer.clone()), builder.leaf(target));
    builder.scope.learn(entry, Role::Var(sort, State::Defined));
    Some(Stmt::sequence(vec![Stmt::assign(pointer, Expr::allocation(target.written())), write]))
}

fn not_a_pointer(builder: &mut Builder, _: &mut Defects) -> Option<Expr> {
    Some(Expr::pointee(builder.expr_outside(|ty| ty.pointee().is_some())))
}

fn faulty_new(builder: &mut Builder, _: &mut Defects) -> Option<Expr> {
    let sort = builder.any_sort();
    Some(Expr::allocation(builder.type_unless(true, sort)))
}

fn unwritten_target(builder: &mut Builder, _: &mut Defects) -> Option<Expr> {
    Some(Expr::pointee(Expr::allocation(builder.any_sort().written())))
}

fn address_of_array(builder: &mut Builder, _: &mut Defects) -> Option<Expr> {
    Some(Expr::address(Expr::name(builder.some_array().0)))
}
