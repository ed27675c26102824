//! The reasons for which a difference is not held against a file.

use std::fmt;
use std::str::FromStr;

use small21_interp::machine::{Rule, Rules};
use small21_interp::{Code, Error, Name};

use super::property::Property;

/// It displays as the option that gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Excuse {
    Allow(Error, Code),
    ChangedRule(Rule),
    LiftedError(Error),
    /// An invariant, or the catalogue's meaning.
    SwitchedOff(Property),
    /// The baseline of this name gives the same answer.
    Baseline(Name),
    /// It needs no option.
    Course(CourseFault),
}

/// A fault of the course's own file, which every student's inherits. It displays as its cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display)]
pub enum CourseFault {
    #[strum(
        serialize = "the search for a later label gives up in a SeqC that is nested three deep to the left"
    )]
    LabelSearch,
    #[strum(serialize = "the count of cells overflows OCaml's integers for so long an array")]
    CellCount,
    #[strum(serialize = "`Array` has no error for a type that is no array")]
    ArrayOfNoArray,
}

impl Excuse {
    /// Reads the value of `--allow`.
    pub fn allow(text: &str) -> Result<Excuse, String> {
        let (name, code) = text.split_once('=').ok_or("write NAME=CODE, as in assign-mismatch=E19")?;
        let error = Error::from_str(name.trim())
            .map_err(|_| format!("{name:?} is not an error's name: use one of {}", listed(Error::all())))?;
        let code = code.trim();
        if code.is_empty() || code.contains(char::is_whitespace) {
            return Err("the code after `=` is one word, such as E19".to_owned());
        }
        let is_number =
            code.trim_start_matches(['e', 'E', 'u', 'U']).starts_with(|c: char| c.is_ascii_digit());
        Ok(Excuse::Allow(error, Code::new(&if is_number { code.to_uppercase() } else { code.to_owned() })))
    }

    /// Reads the value of `--changed`.
    pub fn changed(text: &str) -> Result<Excuse, String> {
        let name = match text.trim() {
            "+" => "plus",
            "-" => "minus",
            "<" => "less",
            ">" => "greater",
            "==" => "equal",
            "=" => "assign",
            "ref" => "by-ref",
            "value" => "by-value",
            other => other,
        };
        name.parse().map(Excuse::ChangedRule).or(name.parse().map(Excuse::LiftedError)).map_err(|_| {
            let rules = listed(Rules::all().iter());
            format!(
                "{text:?} is neither a rule nor an error. Rules: {rules}. Errors: {}",
                listed(Error::all())
            )
        })
    }
}

fn listed(names: impl Iterator<Item = impl fmt::Display>) -> String {
    names.map(|name| name.to_string()).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for Excuse {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Excuse::Allow(error, code) => write!(f, "--allow {error}={code}"),
            Excuse::ChangedRule(rule) => write!(f, "--changed {rule}"),
            Excuse::LiftedError(error) => write!(f, "--changed {error}"),
            Excuse::SwitchedOff(property) => write!(f, "--skip-invariant {property}"),
            Excuse::Baseline(file) => write!(f, "--baseline {file}"),
            Excuse::Course(fault) => write!(f, "a fault of the course's file: {fault}"),
        }
    }
}
