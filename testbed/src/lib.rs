//! Variants of two OCaml interpreters, kept as small patches in this folder: quirks, dialects,
//! extensions, misbehaviour and planted faults. Tests and benchmarks get their files from here.

mod edit;
mod guard;
mod patch;
pub mod power;

pub use guard::has_ocaml;
pub use patch::{Patch, Style, Verdict, folder};
