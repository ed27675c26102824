//! What a student handed in, and which of it was judged.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct HandedIn {
    /// By their paths in her own folder. Empty for a file that was named by itself.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<String>,
    /// The one of them that was taken for her interpreter.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub judged: Option<String>,
    /// Why that one, if another could have been taken.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub choice: Option<String>,
    /// Moodle's number for her.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub participant: Option<String>,
    /// Her name in the roster.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub listed_as: Option<String>,
    /// The roster lists her, and she handed in nothing.
    #[serde(rename = "absent", skip_serializing_if = "std::ops::Not::not")]
    pub is_absent: bool,
    /// The same in each run, however she renames her files.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub key: String,
    /// The report's warnings and doubts that come from her files and options, and not from the campaign.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub remarks: Vec<String>,
}

impl HandedIn {
    pub fn is_empty(&self) -> bool {
        *self == HandedIn::default()
    }

    pub fn is_from_a_class(&self) -> bool {
        !self.files.is_empty()
    }

    /// Whether there is more than the file that was judged.
    pub fn has_other_files(&self) -> bool {
        self.files.iter().any(|file| Some(file) != self.judged.as_ref())
    }
}
