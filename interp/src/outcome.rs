//! How a program ended, in the form that both sides of a comparison can give.

use std::fmt;
use std::str::FromStr;

use crate::{Code, Name};

/// What one cell of the store holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cell {
    Undef,
    Int(i64),
    Bool(bool),
    Addr(usize),
    /// A value of an extension that we do not know, as its interpreter printed it.
    Other(Name),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Outcome {
    Ok(Vec<Cell>),
    Error(Code),
    Limit,
    Unspecified,
}

impl Outcome {
    /// Whether `actual` is what this outcome asks for. An unpublished code agrees with any error.
    pub fn agrees_with(&self, actual: &Outcome) -> bool {
        match (self, actual) {
            (Outcome::Error(ours), Outcome::Error(theirs)) => ours.agrees_with(*theirs),
            _ => self == actual,
        }
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cell::Undef => f.write_str("Undef"),
            Cell::Int(number) => write!(f, "{number}"),
            Cell::Bool(truth) => write!(f, "{truth}"),
            Cell::Addr(loc) => write!(f, "L{loc}"),
            Cell::Other(text) => f.write_str(text),
        }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Cell {
        let address = || text.strip_prefix('L')?.parse().ok().map(Cell::Addr);
        match text {
            "Undef" => Cell::Undef,
            "true" => Cell::Bool(true),
            "false" => Cell::Bool(false),
            _ => (text.parse().ok().map(Cell::Int))
                .or_else(address)
                .unwrap_or_else(|| Cell::Other(text.into())),
        }
    }
}

/// A store as the course prints it: `[L0<-1,L1<-Undef]`.
pub(crate) struct StoreText<'a>(pub &'a [Cell]);

impl fmt::Display for StoreText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("[")?;
        for (loc, cell) in self.0.iter().enumerate() {
            write!(f, "{}L{loc}<-{cell}", if loc == 0 { "" } else { "," })?;
        }
        f.write_str("]")
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Outcome::Ok(store) => write!(f, "ok {}", StoreText(store)),
            Outcome::Error(code) => write!(f, "error {code}"),
            Outcome::Limit => f.write_str("limit"),
            Outcome::Unspecified => f.write_str("unspecified"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum OutcomeError {
    #[error("an outcome is `ok [L0<-1,…]`, `error CODE`, `limit` or `unspecified`")]
    Form,
    #[error("the store should go on with `L{0}<-` and a value")]
    Cell(usize),
}

impl FromStr for Outcome {
    type Err = OutcomeError;

    fn from_str(line: &str) -> Result<Self, OutcomeError> {
        let line = line.trim();
        // A code or a value that holds one could not be written back into a case.
        if line.contains(|c: char| c.is_control() && !c.is_whitespace()) {
            return Err(OutcomeError::Form);
        }
        let word_end = line.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(line.len());
        let (word, rest) = (line[..word_end].to_ascii_lowercase(), line[word_end..].trim());
        match (word.as_str(), rest) {
            ("limit", "") => Ok(Outcome::Limit),
            ("unspecified", "") => Ok(Outcome::Unspecified),
            ("error", code) if !code.is_empty() && !code.contains(char::is_whitespace) => {
                Ok(Outcome::Error(Code::new(code)))
            }
            ("ok", store) => {
                let cells = store.strip_prefix('[').and_then(|inner| inner.strip_suffix(']'));
                parse_cells(cells.ok_or(OutcomeError::Form)?).map(Outcome::Ok)
            }
            _ => Err(OutcomeError::Form),
        }
    }
}

/// Cuts at the arrows rather than the commas, because an unknown value may hold commas.
fn parse_cells(text: &str) -> Result<Vec<Cell>, OutcomeError> {
    let mut pieces = text.split("<-").peekable();
    let mut label = pieces.next().unwrap_or_default();
    let mut cells = Vec::new();
    while let Some(piece) = pieces.next() {
        let malformed = OutcomeError::Cell(cells.len());
        if Cell::from(label.trim()) != Cell::Addr(cells.len()) {
            return Err(malformed);
        }
        let value;
        (value, label) = match pieces.peek() {
            Some(_) => piece.rsplit_once(',').ok_or(OutcomeError::Cell(cells.len() + 1))?,
            None => (piece, ""),
        };
        if value.trim().is_empty() {
            return Err(malformed);
        }
        cells.push(Cell::from(value.trim()));
    }
    if label.trim().is_empty() { Ok(cells) } else { Err(OutcomeError::Cell(0)) }
}
