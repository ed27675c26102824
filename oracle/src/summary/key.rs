//! Findings that share a key are one fault.

use std::fmt;

use serde::{Deserialize, Serialize};

const INHERITED: &str = "inherited ";

/// It is stored as text, such as `inherited raises E4`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub struct Key {
    /// An inherited finding joins no fault of the file's own.
    pub is_inherited: bool,
    pub kind: KeyKind,
    pub text: String,
}

/// All but the first name what a fault was seen with, rather than what is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum KeyKind {
    Own,
    /// A rare trait of the program.
    Needs,
    /// The code with which a correct program is refused.
    Raises,
    /// What a check needs around it to go wrong.
    Context,
}

impl Key {
    pub fn new(kind: KeyKind, text: impl ToString) -> Key {
        Key { is_inherited: false, kind, text: text.to_string() }
    }

    pub fn own(text: impl ToString) -> Key {
        Key::new(KeyKind::Own, text)
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_inherited { INHERITED } else { "" })?;
        match self.kind {
            KeyKind::Own => f.write_str(&self.text),
            kind => write!(f, "{kind} {}", self.text),
        }
    }
}

impl From<Key> for String {
    fn from(key: Key) -> String {
        key.to_string()
    }
}

impl From<String> for Key {
    fn from(stored: String) -> Key {
        let rest = stored.strip_prefix(INHERITED).unwrap_or(&stored);
        let named = rest.split_once(' ').and_then(|(kind, text)| Some(Key::new(kind.parse().ok()?, text)));
        Key { is_inherited: rest.len() < stored.len(), ..named.unwrap_or_else(|| Key::own(rest)) }
    }
}
