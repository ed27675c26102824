//! The generator's types: the language's simple types, and numbers known to be valid indices.

use small21_interp::machine::{BaseKind, Ty};
use small21_interp::tree::{BaseType, Type};

use super::{Builder, Feature};
use crate::Choices;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sort {
    pub ty: Ty,
    /// Every value of this sort lies in `0..bound`.
    pub bound: Option<u8>,
}

impl Sort {
    pub const INT: Sort = Sort::of(Ty::INT);
    pub const BOOL: Sort = Sort::of(Ty::BOOL);
    pub const NAT: Sort = Sort::of(Ty::NAT);

    pub const fn of(ty: Ty) -> Sort {
        Sort { ty, bound: None }
    }

    pub const fn below(self, bound: u8) -> Sort {
        Sort { bound: Some(bound), ..self }
    }

    /// Whether a value of this sort is also one of `wanted`.
    pub fn serves(self, wanted: Sort) -> bool {
        (self.ty == wanted.ty) & (self.bound.unwrap_or(u8::MAX) <= wanted.bound.unwrap_or(u8::MAX))
    }

    pub fn pointer(self) -> Sort {
        Sort::of(self.ty.pointer())
    }

    pub fn pointee(self) -> Option<Sort> {
        self.ty.pointee().map(Sort::of)
    }

    pub fn written(self) -> Type {
        let base = match self.ty.kind {
            BaseKind::Bool => BaseType::Bool,
            BaseKind::Nat => BaseType::Nat,
            _ => BaseType::Int,
        };
        Type { stars: self.ty.stars, ..Type::plain(base) }
    }
}

/// What a cell is needed for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wanted {
    pub sort: Sort,
    /// It must hold a value already.
    pub read: bool,
    /// The cell may have a narrower sort than the wanted one, or a wider one.
    narrower: bool,
    wider: bool,
}

impl Wanted {
    pub fn to_read(sort: Sort) -> Wanted {
        Wanted { sort, read: true, narrower: true, wider: false }
    }

    pub fn to_write(sort: Sort) -> Wanted {
        Wanted { sort, read: false, narrower: false, wider: true }
    }

    /// For a `ref` argument or an address, through which it is both read and written.
    pub fn to_share(sort: Sort, read: bool) -> Wanted {
        Wanted { sort, read, narrower: false, wider: false }
    }

    pub fn accepts(self, own: Sort) -> bool {
        own == self.sort || (self.narrower && own.serves(self.sort)) || (self.wider && self.sort.serves(own))
    }
}

impl Builder<'_, '_> {
    /// The sort of something new: a variable, an element, a formal or a result.
    pub fn sort(&mut self) -> Sort {
        match self.below(12) {
            5..7 if self.has(Feature::Aliasing) => Sort::INT,
            0..5 => self.number_sort(),
            5..7 => Sort::BOOL,
            7..9 if self.has(Feature::Arrays) => self.number_sort().below(2),
            9..12 if self.has(Feature::Pointers) => self.pointer_sort(),
            _ => self.number_sort(),
        }
    }

    pub fn number_sort(&mut self) -> Sort {
        if self.has(Feature::Nats) && !self.has(Feature::Aliasing) && self.one_in(2) {
            Sort::NAT
        } else {
            Sort::INT
        }
    }

    pub fn pointer_sort(&mut self) -> Sort {
        if self.has(Feature::Aliasing) {
            return Sort::INT.pointer();
        }
        let base = if self.one_in(5) { Sort::BOOL } else { self.number_sort() };
        (0..self.one_of(&[1, 1, 1, 1, 1, 2, 2, 3])).fold(base, |sort, _| sort.pointer())
    }
}
