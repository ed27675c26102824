//! Places and array elements.

use small21_interp::Name;
use small21_interp::tree::{Decl, Expr, Stmt};

use crate::Choices;
use crate::builder::{Builder, Feature, Production, Role, Sort, State, Wanted, always, production};

pub(super) const PRODUCTIONS: &[Production<Wanted, Expr>] = &[
    production(3, Feature::Basics, always, variable),
    production(3, Feature::Arrays, always, |builder, wanted| builder.element(wanted)),
];

fn variable(builder: &mut Builder, wanted: Wanted) -> Option<Expr> {
    let suits = |sort, state| wanted.accepts(sort) && (!wanted.read || state == State::Defined);
    builder.pick_name(|role| matches!(role, Role::Var(sort, state) if suits(sort, state))).map(Expr::name)
}

impl Builder<'_, '_> {
    pub fn place(&mut self, wanted: Wanted) -> Expr {
        let new = |builder: &mut Self| {
            builder
                .tables
                .places
                .emit(builder, wanted)
                .unwrap_or_else(|| builder.helper_variable(wanted.sort))
        };
        match self.planted_place() {
            Some(planted) => planted,
            None if self.has(Feature::Aliasing) => self.repeated_or(wanted.sort, true, new),
            None => new(self),
        }
    }

    /// A new variable that holds a value.
    pub fn helper_variable(&mut self, sort: Sort) -> Expr {
        Expr::name(self.hoist(|builder, name| Decl::var(sort.written(), name, Some(builder.literal(sort)))))
    }

    pub(super) fn element(&mut self, wanted: Wanted) -> Option<Expr> {
        let entry = self.pick(|role| {
            matches!(role, Role::Array { element, defined, .. } if wanted.accepts(element) && (!wanted.read || defined != 0))
        })?;
        let role = self.scope[entry].role;
        let Role::Array { element, length, defined } = role else { return None };
        let index = if let Some(index) = self.index_that_writes(self.scope[entry].name, element, length) {
            index
        } else if wanted.read && role != Role::full_array(element, length) {
            Expr::number(defined.trailing_zeros().into())
        } else {
            self.index(length)
        };
        Some(Expr::element(self.scope[entry].name, index))
    }

    /// Sometimes, an index whose evaluation writes the very element that it names.
    fn index_that_writes(&mut self, array: Name, element: Sort, length: u8) -> Option<Expr> {
        let in_small20 = self.has(Feature::Small20Operators) && element.ty.is_number();
        if !(in_small20 || (self.has(Feature::Effects) && self.has_room())) || !self.one_in(5) {
            return None;
        }
        let position = Expr::number(self.between(0, i64::from(length.min(2)) - 1));
        let place = Expr::element(array, position.clone());
        if in_small20 {
            return Some(Expr::assign(place, position));
        }
        let stmts = vec![Stmt::assign(place, self.literal(element)), Stmt::returning(Some(position))];
        Some(self.apply_new(Sort::INT, stmts))
    }

    /// An expression in `0..length`. It is often deeper than its neighbours, to have room for a side effect.
    pub fn index(&mut self, length: u8) -> Expr {
        if self.has(Feature::Aliasing)
            && self.one_in(2)
            && let Some(index) = self.changing_index(Sort::INT.below(length))
        {
            return index;
        }
        let levels =
            if self.has_room() && self.one_in(3) { self.levels_left.max(1) } else { self.levels_left };
        self.with_levels(levels, |builder| builder.fitting(Sort::INT.below(length)))
    }
}
