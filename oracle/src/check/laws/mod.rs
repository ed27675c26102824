//! A laws file: one equation a line, between OCaml trees with holes.

mod equation;
mod typing;

use std::ops::Range;
use std::path::Path;

use small21_interp::syntax::{SyntaxError, line_and_column};
use small21_interp::term::{Term, parse_equation};
use small21_interp::tree::Span;

pub(crate) use self::equation::{CARRIER, Equation, sentence};
use crate::capped;
use crate::target::Profile;

const MOST_BYTES: usize = 256 << 10;
const MOST_LAWS: usize = 200;
const MOST_NODES: usize = 2000;

#[derive(Clone, Debug)]
pub struct Laws {
    /// The file's name, for messages.
    origin: String,
    text: String,
    laws: Vec<Law>,
}

#[derive(Clone, Debug)]
struct Law {
    name: String,
    /// Where the equation stands in the text.
    stretch: Range<usize>,
    sides: [Term; 2],
}

#[derive(Debug, thiserror::Error)]
pub enum LawsError {
    #[error("cannot read the laws file {0}: {1}")]
    Unreadable(String, std::io::Error),
    #[error("the laws file {0} holds no law")]
    Empty(String),
    #[error("laws are stated in a file's own constructors, so they need an OCaml target")]
    NotOcaml,
    #[error("{origin}: line {line}, column {column}: {cause}")]
    Mistake { origin: String, line: usize, column: usize, cause: String },
}

fn span(range: Range<usize>) -> Span {
    Span { start: range.start as u32, end: range.end as u32 }
}

impl Laws {
    pub fn read(path: &Path) -> Result<Laws, LawsError> {
        let origin = path.display().to_string();
        let bytes =
            capped::read_file(path, MOST_BYTES).map_err(|it| LawsError::Unreadable(origin.clone(), it))?;
        Laws::parse(&origin, &bytes)
    }

    /// Reads any bytes. Whether the laws suit a file's types is found out when it is tested.
    pub fn parse(origin: &str, bytes: &[u8]) -> Result<Laws, LawsError> {
        let text = small21_interp::decode(bytes).to_string();
        let mut laws = Laws { origin: origin.to_owned(), text, laws: Vec::new() };
        let mut start = 0;
        for line in laws.text.split_inclusive('\n') {
            let law = laws.law_at(start, without_comment(line)).map_err(|error| laws.mistake(error))?;
            laws.laws.extend(law);
            start += line.len();
        }
        if laws.laws.is_empty() { Err(LawsError::Empty(laws.origin)) } else { Ok(laws) }
    }

    fn law_at(&self, start: usize, line: &str) -> Result<Option<Law>, SyntaxError> {
        let content = line.trim();
        if content.is_empty() || (content.starts_with("(*") && content.find("*)") == Some(content.len() - 2))
        {
            return Ok(None);
        }
        let end = start + line.trim_end().len();
        let refuse = |cause: String| Err(SyntaxError::new(span(end - content.len()..end), cause));
        // An accent that was saved as Latin-1 is read as U+FFFD.
        let is_name = |name: &str| {
            !name.trim().is_empty()
                && name.chars().all(|c| c.is_alphanumeric() || "_-.' \t\u{fffd}".contains(c))
        };
        let Some((name, _)) = line.split_once(':').filter(|(name, _)| is_name(name)) else {
            return refuse("a law is one line that starts with its name: `name: left == right`".to_owned());
        };
        let stretch = start + name.len() + 1..end;
        let name = name.split_whitespace().collect::<Vec<_>>().join(" ");
        if self.laws.iter().any(|law| law.name == name) {
            return refuse(format!("there is already a law called `{name}`"));
        }
        let sides = parse_equation(&self.text, stretch.clone())?;
        if self.laws.len() == MOST_LAWS || sides.iter().any(|side| side.nodes().count() > MOST_NODES) {
            return refuse(format!(
                "the limits are {MOST_LAWS} laws, and {MOST_NODES} constructors in one side"
            ));
        }
        Ok(Some(Law { name, stretch, sides }))
    }

    fn mistake(&self, error: SyntaxError) -> LawsError {
        let (line, column) = line_and_column(&self.text, error.span);
        LawsError::Mistake { origin: self.origin.clone(), line, column, cause: error.message }
    }

    /// Each law's name and text.
    pub fn equations_as_typed(&self) -> impl Iterator<Item = (&str, &str)> {
        self.laws.iter().map(|law| (law.name.as_str(), self.text[law.stretch.clone()].trim()))
    }

    /// The laws in terms of one file's types.
    pub(crate) fn equations(&self, profile: &Profile) -> Result<Vec<Equation>, LawsError> {
        if profile.grammar.types.is_empty() {
            return Err(LawsError::NotOcaml);
        }
        let equation =
            |(law, (_, text))| Equation::new(law, text, profile).map_err(|error| self.mistake(error));
        self.laws.iter().zip(self.equations_as_typed()).map(equation).collect()
    }
}

/// Cuts the line at a `//` that is not in a string.
fn without_comment(line: &str) -> &str {
    let is_outside = |&(start, _): &(usize, &str)| {
        line[..start].replace("\\\"", "").replace("'\"'", "").matches('"').count().is_multiple_of(2)
    };
    line.match_indices("//").take(64).find(is_outside).map_or(line, |(start, _)| &line[..start])
}
