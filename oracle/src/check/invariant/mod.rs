//! What must hold of any extension. None of it needs a reference.
//!
//! To add an invariant, write its file and give it a line in [`all`].

mod cell_types;
mod nesting;
mod no_crash;
mod one_frame;
mod printable;
mod renaming;
mod unused_constant;

use std::sync::Arc;

pub use self::no_crash::{NO_CRASH, NoCrash, Traceable};
pub use self::printable::Printable;
pub use self::{cell_types::CELL_TYPES, one_frame::ONE_FRAME};
use super::{Check, Excuse, Property};

/// Which programs with an unknown construct an invariant is checked on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Share {
    /// It costs no run of its own.
    Every,
    /// Each program gets one of these, drawn by this weight.
    Weight(usize),
}

pub fn all() -> Vec<(Arc<dyn Check>, Share)> {
    vec![
        (Arc::new(NoCrash), Share::Every),
        (Arc::new(one_frame::OneFrame), Share::Every),
        (Arc::new(cell_types::CellTypes), Share::Every),
        (Arc::new(Printable), Share::Weight(4)),
        (Arc::new(renaming::Renamed::default()), Share::Weight(8)),
        (Arc::new(nesting::Nesting), Share::Weight(8)),
        (Arc::new(unused_constant::UnusedConstant), Share::Weight(4)),
        // A run with the trace on is many times slower.
        (Arc::new(Traceable), Share::Weight(1)),
    ]
}

/// Each once.
pub fn names() -> Vec<&'static str> {
    let name = |(check, _): (Arc<dyn Check>, _)| match check.property() {
        Property::Invariant(name) => Some(name),
        _ => None,
    };
    itertools::Itertools::unique(all().into_iter().filter_map(name)).collect()
}

impl Excuse {
    /// Reads the value of `--skip-invariant`.
    pub fn skip_invariant(text: &str) -> Result<Excuse, String> {
        let name = names().into_iter().find(|name| name.eq_ignore_ascii_case(text));
        name.map(Excuse::SkipInvariant).ok_or_else(|| {
            format!("`{}` is not an invariant: use one of {}", text.escape_debug(), names().join(", "))
        })
    }
}
