//! Everything that knows OCaml: reading a student's file, compiling it, and talking to it.
//!
//! ```text
//! source → outline → slice → assembly + codec → executable → session → replies → answers
//! ```
//!
//! Each folder uses only those before it: `toolchain`, `source`, `codegen`, `output`, `run`. The files
//! beside this one put them together. `docs/targets.md` has the rules, and `ocaml/driver` the OCaml half.

mod analysis;
mod codegen;
mod coverage;
mod driver;
mod edits;
mod output;
pub mod reference;
mod run;
mod samples;
mod source;
mod submission;
mod toolchain;
mod variants;

pub(crate) use codegen::value_for;
pub use coverage::{Branch, BranchSet, Instrumented};
pub(crate) use driver::Driver;
pub use edits::Edit;
pub use output::read_output;
pub(crate) use output::{PrintedState, states_in};
pub use samples::TestProgram;
pub(crate) use source::{Loader, read_file};
pub(crate) use submission::Submission;
pub use toolchain::{Toolchain, cache_folder};
pub(crate) use variants::Variants;
