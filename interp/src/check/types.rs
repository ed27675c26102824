//! What the checker knows of values, places and names.

use std::fmt;

use crate::Name;
use crate::machine::Ty;
use crate::tree::Type;

/// A value's type, and for an array its length where that is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Typed {
    pub ty: Ty,
    pub length: Option<i64>,
}

/// `None` only after something was reported.
pub(crate) type Known = Option<Typed>;

impl From<Ty> for Typed {
    fn from(ty: Ty) -> Typed {
        Typed { ty, length: None }
    }
}

impl From<&Type> for Typed {
    fn from(ty: &Type) -> Typed {
        Typed { ty: ty.into(), length: ty.lengths.first().copied() }
    }
}

impl fmt::Display for Typed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.length {
            Some(length) => write!(f, "{}[{length}]", self.ty.element()),
            None => self.ty.fmt(f),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Constant(Typed),
    Variable(Typed),
    Array(Typed),
    Proc(ProcId),
    Label,
    LoopIndex,
    /// Its declaration was reported, so its uses are not.
    Unknown,
}

/// The frame that declared a procedure, and its position among that frame's procedures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ProcId {
    pub frame: usize,
    pub position: usize,
}

impl fmt::Display for Meaning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Meaning::Constant(_) => "a constant",
            Meaning::Variable(_) => "a variable",
            Meaning::Array(_) => "an array",
            Meaning::Proc(_) => "a procedure",
            Meaning::Label => "a label",
            Meaning::LoopIndex => "a loop index",
            Meaning::Unknown => "a name",
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Place {
    Cell(Typed),
    Array(Typed),
    LoopIndex,
}

/// A name in a message, cut short if it is long.
#[derive(Clone, Copy)]
pub(crate) struct Quoted(pub Name);

impl fmt::Display for Quoted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{:.60}`", self.0.as_str())
    }
}
