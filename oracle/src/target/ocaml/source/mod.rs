//! Reads a student's file, and picks her interpreter out from among her tests.

mod blame;
mod file;
mod load;
mod outline;
mod slice;
mod text;

pub use file::{File, Items};
pub use load::Loader;
pub use outline::{BranchSite, InlineProgram, Item, Switch, ValueRole};
pub use slice::{Entry, Slice};
pub use text::{Source, Span, read_file};
