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

use itertools::Itertools;

pub use self::no_crash::{NO_CRASH, NoCrash, Traceable};
pub use self::printable::Printable;
pub use self::{cell_types::CELL_TYPES, one_frame::ONE_FRAME};
use super::construct::{LAWS, Obeys};
use super::{Check, Excuse, Property};

/// Which programs with an unknown construct an invariant is checked on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Share {
    /// It costs no run of its own.
    Every,
    /// Each program gets one of these, drawn by this weight.
    Weight(usize),
    /// A law of every construct, which has programs of its own.
    Own,
}

pub fn all() -> Vec<(Arc<dyn Check>, Share)> {
    let mut all: Vec<(Arc<dyn Check>, Share)> = vec![
        (Arc::new(NoCrash), Share::Every),
        (Arc::new(one_frame::OneFrame), Share::Every),
        (Arc::new(cell_types::CellTypes), Share::Every),
        (Arc::new(Printable), Share::Weight(4)),
        (Arc::new(renaming::Renamed::default()), Share::Weight(8)),
        (Arc::new(nesting::Nesting), Share::Weight(8)),
        (Arc::new(unused_constant::UnusedConstant), Share::Weight(4)),
        // A run with the trace on is many times slower.
        (Arc::new(Traceable), Share::Weight(1)),
    ];
    all.extend(LAWS.iter().map(|&(law, _)| (Arc::new(Obeys(law)) as _, Share::Own)));
    all
}

/// Each once.
pub fn names() -> Vec<&'static str> {
    let name = |(check, _): (Arc<dyn Check>, _)| match check.property() {
        Property::Invariant(name) => Some(name),
        _ => None,
    };
    all().into_iter().filter_map(name).unique().collect()
}

/// What the same slip is likely to break too. A wrong frame or state upsets most laws of constructs at once.
pub fn kin(property: Property) -> Vec<Property> {
    let laws = LAWS.iter().map(|(law, _)| law.property());
    let others =
        [ONE_FRAME, CELL_TYPES, nesting::Nesting.property(), renaming::Renamed::default().property()];
    let others = others.into_iter().chain([unused_constant::UnusedConstant.property()]);
    match property {
        _ if laws.clone().any(|law| law == property) => laws.chain(others).collect(),
        _ if others.clone().any(|other| other == property) => laws.collect(),
        _ => Vec::new(),
    }
}

impl Excuse {
    /// Reads the value of `--skip-invariant`.
    pub fn skip_invariant(text: &str) -> Result<Excuse, String> {
        let all = || names().into_iter().map(Property::Invariant).chain([Property::Meaning]);
        all().find(|it| it.to_string().eq_ignore_ascii_case(text)).map(Excuse::SwitchedOff).ok_or_else(|| {
            format!("`{}` is not an invariant: use one of {}", text.escape_debug(), all().join(", "))
        })
    }
}
