//! Values, places and their types at run time.

use std::fmt;

use crate::Cell;
use crate::tree::{BaseType, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum BaseKind {
    Int,
    Bool,
    Nat,
    /// Also the type of a missing expression.
    Void,
    Unknown,
}

/// A type without its array lengths, on which no check depends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ty {
    pub kind: BaseKind,
    pub is_array: bool,
    pub stars: u16,
}

impl Ty {
    pub const INT: Ty = Ty::plain(BaseKind::Int);
    pub const BOOL: Ty = Ty::plain(BaseKind::Bool);
    pub const NAT: Ty = Ty::plain(BaseKind::Nat);
    pub const VOID: Ty = Ty::plain(BaseKind::Void);

    const fn plain(kind: BaseKind) -> Ty {
        Ty { kind, is_array: false, stars: 0 }
    }

    #[inline]
    pub fn is_simple(self) -> bool {
        !self.is_array && matches!(self.kind, BaseKind::Int | BaseKind::Bool | BaseKind::Nat)
    }

    #[inline]
    pub fn is_number(self) -> bool {
        self == Ty::INT || self == Ty::NAT
    }

    /// Whether a value of this type may stand where `wanted` is asked for.
    #[inline]
    pub fn fits(self, wanted: Ty) -> bool {
        self == wanted || self.widens_to(wanted)
    }

    #[inline]
    pub fn widens_to(self, wanted: Ty) -> bool {
        self == Ty::NAT && wanted == Ty::INT
    }

    pub fn pointer(self) -> Ty {
        Ty { stars: self.stars.saturating_add(1), ..self }
    }

    pub fn pointee(self) -> Option<Ty> {
        (!self.is_array && self.stars > 0).then(|| Ty { stars: self.stars - 1, ..self })
    }

    pub fn array(self) -> Ty {
        Ty { is_array: true, ..self }
    }

    pub fn element(self) -> Ty {
        Ty { is_array: false, ..self }
    }
}

impl From<&Type> for Ty {
    #[inline]
    fn from(ty: &Type) -> Ty {
        let kind = match ty.base {
            BaseType::Int => BaseKind::Int,
            BaseType::Bool => BaseKind::Bool,
            BaseType::Nat => BaseKind::Nat,
            BaseType::Void => BaseKind::Void,
            BaseType::Unknown(_) => BaseKind::Unknown,
        };
        Ty { kind, is_array: !ty.lengths.is_empty(), stars: ty.stars }
    }
}

impl fmt::Display for Ty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", self.kind, "*".repeat(self.stars.into()), if self.is_array { "[]" } else { "" })
    }
}

/// `bits` is a number, a truth or an address. An array's elements are in `Machine::array`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Value {
    pub ty: Ty,
    pub bits: i64,
}

impl Value {
    pub const UNIT: Value = Value { ty: Ty::VOID, bits: 0 };

    /// Wraps to OCaml's 63 bits.
    pub fn int(number: i64) -> Value {
        Value { ty: Ty::INT, bits: (number << 1) >> 1 }
    }

    pub fn bool(truth: bool) -> Value {
        Value { ty: Ty::BOOL, bits: truth.into() }
    }

    /// The same value, under the declared type that it was found to fit.
    pub fn typed(self, ty: Ty) -> Value {
        Value { ty, ..self }
    }

    #[inline]
    pub fn cell(self) -> Cell {
        match self.ty {
            Ty { stars: 1.., .. } => Cell::Addr(self.bits as usize),
            Ty::BOOL => Cell::Bool(self.bits != 0),
            _ => Cell::Int(self.bits),
        }
    }

    #[inline]
    pub fn from_cell(cell: Cell, ty: Ty) -> Option<Value> {
        let bits = match cell {
            Cell::Int(number) => number,
            Cell::Bool(truth) => truth.into(),
            Cell::Addr(loc) => loc as i64,
            Cell::Undef | Cell::Other(_) => return None,
        };
        Some(Value { ty, bits })
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Place {
    Cell { loc: usize, ty: Ty },
    Array(Array),
    LoopIndex,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Array {
    pub first: usize,
    pub length: usize,
    pub element: Ty,
}

/// A variable, or a part of one. `layout` is a number among the machine's layouts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Region {
    pub first: usize,
    pub layout: usize,
    pub is_read_only: bool,
}
