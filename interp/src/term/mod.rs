//! Programs as values of the course's OCaml types.

mod con;
mod layout;
mod lift;
mod lower;
mod names;
mod read;
mod text;
mod value;

pub use con::{Con, Sort};
pub use lift::{Lifter, Signature, infer_dialect, lift};
pub use lower::{Sink, lower};
pub use names::respell_names;
pub use read::{has_comments, is_ocaml, parse_equation, parse_phrases, parse_value};
pub use text::to_ocaml;
pub use value::{HoleSort, Term, TermKind};
