//! Faulty declarations.

use small21_interp::Error::*;
use small21_interp::tree::{Block, Decl, Formal, INT_MIN, Mode, Stmt, Type};
use small21_interp::{Extension, Needs};

use crate::Choices;
use crate::builder::{Builder, Defects, Planter, Site, Unit};

pub(super) const UNIT: Unit = Unit {
    planters: &[
        Planter::new(
            &[ConstDuplicate, ConstValueNotSimple, ConstTypeNotSimple, ConstMismatch],
            Site::Decl(constant),
        )
        .evaluating_first(),
        Planter::new(&[VarDuplicate, VarTypeNotSimple, VarMismatch], Site::Decl(variable)).evaluating_first(),
        Planter::new(&[VarDuplicate, VarTypeNotSimpleBare], Site::Decl(bare_variable)),
        Planter::new(&[ArrayElementType, ArrayLength, ArrayDuplicate, StoreFull], Site::Decl(array)),
        Planter::new(&[ProcResultType, ProcDuplicate, ProcFormalType, FormalType], Site::Decl(procedure))
            .only(Needs::Small21),
    ],
    ..Unit::EMPTY
};

fn constant(builder: &mut Builder, defects: &mut Defects) -> Option<Decl> {
    let sort = builder.any_sort();
    let init = if defects.has_failing_operand() || !defects.has(ConstValueNotSimple) {
        let sort = if defects.has(ConstMismatch) { builder.sort_where(|ty| !ty.fits(sort.ty)) } else { sort };
        Some(defects.operand(|| builder.expr(sort)))
    } else {
        let as_array =
            builder.dialect.is_small20() || (builder.dialect.has(Extension::Arrays) && builder.one_in(2));
        as_array.then(|| builder.any_array_value())
    };
    let ty = builder.type_unless(defects.has(ConstTypeNotSimple), sort);
    Some(Decl::constant(ty, builder.declared_name(defects.has(ConstDuplicate)), init))
}

fn variable(builder: &mut Builder, defects: &mut Defects) -> Option<Decl> {
    let (sort, mismatch) = (builder.any_sort(), defects.has(VarMismatch));
    let init = defects.operand(|| builder.fitting_unless(mismatch, sort));
    let ty = builder.type_unless(defects.has(VarTypeNotSimple), sort);
    Some(Decl::var(ty, builder.declared_name(defects.has(VarDuplicate)), Some(init)))
}

fn bare_variable(builder: &mut Builder, defects: &mut Defects) -> Option<Decl> {
    let ty =
        if defects.has(VarTypeNotSimpleBare) { builder.void_type() } else { builder.any_sort().written() };
    Some(Decl::var(ty, builder.declared_name(defects.has(VarDuplicate)), None))
}

fn array(builder: &mut Builder, defects: &mut Defects) -> Option<Decl> {
    let sort = builder.any_sort();
    let element = builder.type_unless(defects.has(ArrayElementType), sort);
    let length = if defects.has(ArrayLength) {
        builder.one_of(&[0, 0, -1, -1, -7, INT_MIN])
    } else if defects.has(StoreFull) {
        builder.store_size as i64 + builder.one_of(&[1, 2, 1000])
    } else {
        builder.between(1, 3)
    };
    Some(Decl::array(element, builder.declared_name(defects.has(ArrayDuplicate)), length))
}

fn procedure(builder: &mut Builder, defects: &mut Defects) -> Option<Decl> {
    let bad_formal = defects.has(ProcFormalType) || defects.has(FormalType);
    let formals = (bad_formal || builder.one_in(2)).then(|| builder.formal_unless(bad_formal));
    Some(builder.faulty_proc(defects, formals.into_iter().collect()))
}

impl Builder<'_, '_> {
    /// A formal, with `wrong` of a type that is not simple.
    pub fn formal_unless(&mut self, wrong: bool) -> Formal {
        let (mode, sort) = (if self.one_in(2) { Mode::Ref } else { Mode::Value }, self.any_sort());
        Formal { mode, ty: self.type_unless(wrong, sort), name: self.helper_name() }
    }

    pub fn faulty_proc(&mut self, defects: &Defects, formals: Vec<Formal>) -> Decl {
        let sort = self.any_sort();
        let result = match (defects.has(ProcResultType), self.one_in(3)) {
            (true, true) if self.dialect.has(Extension::Pointers) => Type { stars: 1, ..Type::VOID },
            (true, _) => self.array_type(sort),
            (false, true) => Type::VOID,
            (false, false) => sort.written(),
        };
        Decl::proc(
            result,
            self.declared_name(defects.has(ProcDuplicate)),
            formals,
            Block::of(vec![Stmt::default()]),
        )
    }
}
