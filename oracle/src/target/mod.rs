//! The interpreters under test: an OCaml file, a command, or a Rust closure.
//!
//! A [`Target`] is opened once and shared. Each worker thread takes an [`Engine`] from it.

mod answer;
mod closure;
mod command;
mod crash;
mod engine;
mod grammar;
mod lifter;
mod line;
pub mod ocaml;
mod open;
mod profile;
mod published_for;
mod reshaping;
mod spec;
mod spelling;
mod unusable;
mod warning;

pub use answer::{Answer, FrameEntry, Inspection, Printed, RunLimits};
pub use crash::Crash;
use engine::Backend;
pub use engine::Engine;
pub use grammar::{Body, Constructor, Fields, Grammar, Shape, TypeDef};
pub use line::SourceLine;
pub use ocaml::{Branch, BranchSet, Edit, Instrumented};
pub use open::Target;
pub use profile::{Profile, UnknownConstructor};
pub use reshaping::{Reshaping, Rewriting};
pub use spec::{Interpreter, OpenOptions, OwnFolder, Spec};
pub use spelling::{Spelling, Spellings, constructors_under};
pub use unusable::{INSTALL_ADVICE, NoOcaml, Unusable};
pub use warning::Warning;
