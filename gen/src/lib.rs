//! Programs from bytes: well-typed generation, planted errors, mutation and reduction.
//!
//! This crate is internal to `small21` and has no stable interface. It does no I/O.

mod builder;
mod choices;
mod ext;
pub mod folds;
pub mod fuzz_input;
mod generator;
pub mod mutate;
mod padding;
mod plant;
pub mod reduce;
pub mod rewrite;
mod rules;
pub mod textbook;
mod typing;
mod units;
pub mod unknown;
mod verify;

pub use choices::{Choices, with_seeded_bytes};
pub use generator::{FUEL, Generated, Generator, ProgramKind, Promise};
