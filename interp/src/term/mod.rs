//! Programs as values of the course's OCaml types.

mod con;
mod lower;
mod text;
mod value;

pub use con::{Con, Sort};
pub use lower::{Sink, lower};
pub use text::to_ocaml;
pub use value::Term;
