//! A line of an interpreter, which may be spread over several files.

use std::fmt;

use small21_interp::Name;

/// It displays as `line 12`, or `line 12 of store.ml`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SourceLine {
    /// A file that is loaded with `#use`, by its path from the main file's folder. `None` is the main file.
    pub file: Option<Name>,
    /// Counted from 1.
    pub number: usize,
}

impl SourceLine {
    pub const fn in_main_file(number: usize) -> SourceLine {
        SourceLine { file: None, number }
    }
}

impl fmt::Display for SourceLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}", self.number)?;
        self.file.map_or(Ok(()), |file| write!(f, " of {file}"))
    }
}
