//! `T x, y, z;`

use small21_interp::Error::{MultideclType, VarDuplicate};
use small21_interp::tree::{Command, Decl, DeclKind, Expr, Stmt};
use small21_interp::{Extension, Needs};

use crate::Choices;
use crate::builder::{
    Builder, Defects, Extent, Feature, Planter, Role, Site, State, Unit, always, production,
};
use crate::rules::extremes::command;

pub(super) const UNIT: Unit = Unit {
    needs: Needs::Ext(Extension::Multidecl),
    decls: &[production(4, Feature::Multidecl, always, several)],
    extremes: &[production(2, Feature::Multidecl, always, many)],
    planters: &[Planter::new(&[MultideclType, VarDuplicate], Site::Decl(faulty))],
    ..Unit::EMPTY
};

fn several(builder: &mut Builder, _: ()) -> Option<Decl> {
    let sort = builder.sort();
    builder.spend();
    let names =
        (0..builder.one_of(&[2, 2, 3, 4])).map(|_| builder.declare(Role::Var(sort, State::Undefined)));
    Some(DeclKind::Multi { names: names.collect(), ty: sort.written() }.into())
}

/// Writing to one of them shows where its cell is.
fn many(builder: &mut Builder, count: Extent) -> Option<Vec<Command>> {
    let (sort, names) = (builder.sort(), (0..count).map(|_| builder.helper_name()).collect::<Vec<_>>());
    let written = Expr::name(builder.one_of(&names));
    builder.scope.decls().push(DeclKind::Multi { ty: sort.written(), names }.into());
    command(Stmt::assign(written, builder.leaf(sort)))
}

fn faulty(builder: &mut Builder, defects: &mut Defects) -> Option<Decl> {
    let mut names: Vec<_> = (0..builder.between(1, 3)).map(|_| builder.helper_name()).collect();
    let repeats_own = defects.has(VarDuplicate) && builder.one_in(2);
    let name =
        if repeats_own { builder.one_of(&names) } else { builder.declared_name(defects.has(VarDuplicate)) };
    names.insert(builder.below(names.len() + 1), name);
    let sort = builder.any_sort();
    Some(DeclKind::Multi { ty: builder.type_unless(defects.has(MultideclType), sort), names }.into())
}
