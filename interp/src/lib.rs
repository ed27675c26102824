//! The Small21 language: tree, dialects, parser, printers, type checker, machine and errors.
//!
//! This crate is internal to `small21` and has no stable interface. It does no I/O.

mod case;
pub mod catalogue;
pub mod check;
mod decode;
mod dialect;
pub mod errors;
mod ext;
mod form;
pub mod limits;
pub mod machine;
mod outcome;
pub mod syntax;
pub mod term;
pub mod tree;
mod typography;

pub use case::{Case, Header};
pub use decode::{Encoding, decode};
pub use dialect::{Base, Change, Dialect, DialectError, Extension, Needs};
pub use errors::{Code, Codes, Error, Fault};
pub use outcome::{Cell, Outcome, OutcomeError};
pub use tree::{Name, Program};
pub use typography::as_typed;
