//! The ways in which an interpreter fails, as opposed to the program that it runs.

use std::fmt;

use small21_interp::Name;

use super::SourceLine;
use crate::process::Ending;

/// It displays as what the interpreter did, to follow "it": `overflowed its stack`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Crash {
    /// An exception that is no error of the language. Only some name their own line.
    Raised { exception: Name, message: String, line: Option<SourceLine> },
    /// The same, in a closure.
    Panicked(Option<String>),
    /// It used up its stack, its memory or its output, as a program that never ends may make it do.
    Exhausted(String),
    /// It exited, was killed, read its input or left no outcome.
    Misbehaved(String),
}

impl Crash {
    /// Whether it was caught, so that the next program costs no new process.
    pub fn is_exception(&self) -> bool {
        matches!(self, Crash::Raised { .. } | Crash::Panicked(_))
    }

    /// Without the message, which may quote the program's names and numbers.
    pub fn without_message(&self) -> Crash {
        match *self {
            Crash::Raised { exception, line, .. } => {
                Crash::Raised { exception, message: String::new(), line }
            }
            Crash::Panicked(_) => Crash::Panicked(None),
            _ => self.clone(),
        }
    }

    /// Without the line, which is another in each file.
    pub fn without_line(&self) -> Crash {
        let mut crash = self.clone();
        if let Crash::Raised { line, .. } = &mut crash {
            *line = None;
        }
        crash
    }
}

impl From<Ending> for Crash {
    fn from(ending: Ending) -> Crash {
        let how = ending.to_string();
        if ending.is_exhaustion() { Crash::Exhausted(how) } else { Crash::Misbehaved(how) }
    }
}

impl fmt::Display for Crash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Crash::Raised { exception, line: Some(line), .. } => {
                write!(f, "raised {exception} at {line}")
            }
            Crash::Raised { exception, message, .. } if message.is_empty() => write!(f, "raised {exception}"),
            Crash::Raised { exception, message, .. } => write!(f, "raised {exception} {message:?}"),
            Crash::Panicked(None) => f.write_str("panicked"),
            Crash::Panicked(Some(message)) => write!(f, "panicked: {message}"),
            Crash::Exhausted(how) | Crash::Misbehaved(how) => f.write_str(how),
        }
    }
}
