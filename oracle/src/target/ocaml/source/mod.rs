//! Reads a student's file, and picks her interpreter out from among her tests.

mod blame;
mod file;
mod outline;
mod slice;
mod text;

pub use file::{File, Items};
pub use outline::{BranchSite, InlineProgram, Item, Outline, Role, Span, Switch};
pub use slice::{Entry, Slice};
pub use text::{Source, read_file};
