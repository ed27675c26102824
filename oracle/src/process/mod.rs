//! Child processes that cannot hurt the run or the machine. Nothing else starts a process.
//!
//! Each child leads a process group of its own, so that what it starts dies with it.

mod child;
mod confine;
mod ending;
mod launch;
mod scratch;
mod usage;

pub(crate) use child::{Child, Heard};
pub use child::{interrupt, is_interrupted};
pub(crate) use confine::ChildRole;
pub use confine::{Confinement, confinement, is_confinement_waived, waive_confinement};
pub(crate) use ending::Ending;
pub(crate) use launch::{Captured, Launch, Limits, Sandbox};
pub use scratch::{Scratch, scratch_folder};
pub(crate) use usage::Stall;
