//! What was passed over in reading a file.

use std::fmt;

use super::SourceLine;

/// A phrase that was skipped: OCaml refuses it, or it is a `#use` that cannot be followed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    pub line: SourceLine,
    pub message: String,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let message: Vec<_> = self.message.split_whitespace().collect();
        write!(f, "{}: {}", self.line, message.join(" "))
    }
}
