//! Everything that knows OCaml: reading a student's file, compiling it, and talking to it.
//!
//! ```text
//! source → outline → slice → assembly + codec → executable → session → replies → answers
//! ```
//!
//! `docs/targets.md` tells the story, and `ocaml/driver` holds the OCaml half.

mod assemble;
mod blame;
mod cache;
mod codec;
mod compile;
mod coverage;
mod driver;
mod exception;
mod file;
mod grammar;
mod outline;
mod printed;
mod probe;
mod recognise;
pub mod reference;
mod reply;
mod runner;
mod samples;
mod server;
mod session;
mod slice;
mod source;
mod spelling;
mod state;
mod store_size;
mod submission;
mod toolchain;
mod wire;

pub use cache::cache_folder;
pub use coverage::{Branch, BranchSet, Instrumented};
pub(crate) use driver::Driver;
pub use grammar::{Body, Constructor, Fields, Grammar, Shape, TypeDef};
pub(crate) use printed::{PrintedState, states_in};
pub use reply::read_output;
pub(crate) use source::read_file;
pub(crate) use spelling::value_for;
pub(crate) use submission::Submission;
pub use toolchain::{INSTALL_ADVICE, NoOcaml, Toolchain};
