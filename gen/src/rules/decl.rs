//! Declarations of constants, variables and arrays.

use small21_interp::tree::Decl;

use super::procs;
use crate::Choices;
use crate::builder::{Builder, Feature, Production, Role, Sort, State, always, production};

pub(super) const PRODUCTIONS: &[Production<(), Decl>] = &[
    production(8, Feature::Basics, always, |builder, ()| Some(builder.variable())),
    production(2, Feature::Basics, always, bare_variable),
    production(3, Feature::Constants, always, constant),
    production(4, Feature::Arrays, always, array),
    production(8, Feature::Procs, |builder, ()| builder.has_room(), procs::procedure),
    production(2, Feature::Recursion, |builder, ()| builder.has_room(), procs::recursive),
    production(1, Feature::Recursion, |builder, ()| builder.has_room(), procs::mutually_recursive),
    production(4, Feature::Oddities, |builder, ()| builder.scope.depth() > 1, procs::rebinding),
];

fn bare_variable(builder: &mut Builder, _: ()) -> Option<Decl> {
    let sort = builder.sort();
    Some(Decl::var(sort.written(), builder.declare(Role::Var(sort, State::Undefined)), None))
}

fn constant(builder: &mut Builder, _: ()) -> Option<Decl> {
    let sort = builder.sort();
    let init = Some(builder.fitting(sort));
    Some(Decl::constant(sort.written(), builder.declare(Role::Const(sort)), init))
}

fn array(builder: &mut Builder, _: ()) -> Option<Decl> {
    let (element, length) = builder.array_shape();
    builder.work += builder.repeats * usize::from(length);
    let name = builder.declare(Role::Array { element, length, defined: 0 });
    Some(Decl::array(element.written(), name, length.into()))
}

impl Builder<'_, '_> {
    /// Adds one declaration to the top frame.
    pub fn add_decl(&mut self) {
        self.spend();
        let levels = self.one_of(&[0, 1, 1, 2]);
        let decl = self.with_levels(levels, |builder| {
            let planted = builder.planted_decl();
            planted.or_else(|| builder.tables.decls.emit(builder, ())).unwrap_or_else(|| builder.variable())
        });
        self.scope.decls().push(decl);
    }

    /// Adds a variable whose initialiser is a leaf.
    pub(super) fn add_plain_variable(&mut self) {
        let decl = self.with_levels(0, Builder::variable);
        self.scope.decls().push(decl);
    }

    /// Binds a new name. An initialiser is generated before this, so it sees what the name will shadow.
    pub fn declare(&mut self, role: Role) -> small21_interp::Name {
        let name = self.name_for(role);
        self.scope.bind(name, role);
        name.name()
    }

    pub fn variable(&mut self) -> Decl {
        let sort = self.sort();
        self.variable_of(sort)
    }

    pub fn variable_of(&mut self, sort: Sort) -> Decl {
        let init = self.fitting(sort);
        Decl::var(sort.written(), self.declare(Role::Var(sort, State::Defined)), Some(init))
    }

    /// Often the shape of another array, so that one can be assigned to the other.
    fn array_shape(&mut self) -> (Sort, u8) {
        match self.one_in(2).then(|| self.pick_array(|_| true)).flatten() {
            Some((_, Sort::INT | Sort::NAT, length)) => (self.number_sort(), length),
            Some((_, element, length)) => (element, length),
            None => (self.sort(), self.one_of(&[2, 2, 2, 3, 3, 1, 4, 5])),
        }
    }
}
