//! Places in a student's file, and changes to its lines.

use serde::{Deserialize, Serialize};

use crate::target::{Edit, SourceLine};

/// A stretch in which a fault may lie.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Suspect {
    pub function: String,
    pub first_line: usize,
    pub last_line: usize,
    /// If it is one that the student's file loads with `#use`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// Its lines.
    pub source: Vec<String>,
}

/// One whole line, before and after a change.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Fix {
    pub line: usize,
    pub before: String,
    pub after: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
}

/// What became of the slips that `--strength` planted.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Strength {
    pub planted: usize,
    pub caught: usize,
    pub survivors: Vec<Fix>,
}

impl Suspect {
    pub fn holds(&self, line: SourceLine) -> bool {
        self.file.as_deref() == line.file.as_deref()
            && (self.first_line..=self.last_line).contains(&line.number)
    }

    pub fn overlaps(&self, other: &Suspect) -> bool {
        self.file == other.file && self.first_line <= other.last_line && other.first_line <= self.last_line
    }
}

impl Fix {
    pub fn place(&self) -> SourceLine {
        SourceLine { file: self.file.as_deref().map(Into::into), number: self.line }
    }
}

impl From<Edit> for Fix {
    fn from(Edit { file, line, before, after }: Edit) -> Fix {
        Fix { line, before, after, file }
    }
}
