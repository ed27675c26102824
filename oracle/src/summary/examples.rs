//! The test programs that a student wrote herself.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Examples {
    pub programs: Vec<Example>,
    /// The first lines of her feature's branches that our programs take and none of hers does.
    pub unreached_lines: Vec<usize>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Example {
    pub name: String,
    pub line: usize,
    /// If it is not the interpreter's main file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// What her interpreter gives.
    pub outcome: String,
    pub agreement: Agreement,
    /// What was expected instead, or why there is no telling.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub remark: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Agreement {
    /// With the Rust side, or with the solution.
    Agrees,
    Differs,
    /// Nothing knows what it should give.
    #[default]
    Unknown,
}

impl Examples {
    pub fn is_empty(&self) -> bool {
        self.programs.is_empty()
    }
}
