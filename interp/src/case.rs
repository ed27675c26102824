//! A corpus case: a program after comment lines of the form `// key: value`.

use std::fmt;

use crate::machine::{Config, DEFAULT_STORE_SIZE};
use crate::syntax::parser::parse_all;
use crate::syntax::{SyntaxError, comment_length};
use crate::tree::Span;
use crate::typography::{as_typed, is_blank};
use crate::{Dialect, Outcome, Program, limits, term};

#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    pub dialect: Dialect,
    pub store_size: usize,
    pub expect: Option<Outcome>,
    /// The law or invariant that the program breaks, in place of `expect`.
    pub property: Option<String>,
    /// All other headers, in their order.
    pub notes: Vec<(String, String)>,
    pub program: Program,
    /// The program that a property compares the first one with.
    pub twin: Option<Program>,
}

/// One `// key: value` line.
pub struct Header<'s> {
    pub key: &'s str,
    pub value: &'s str,
    /// The whole line, without its ending.
    pub span: Span,
}

impl Header<'_> {
    pub fn is(&self, key: &str) -> bool {
        self.key.eq_ignore_ascii_case(key)
    }

    fn typed_value(&self) -> String {
        as_typed(self.value).trim().to_owned()
    }

    fn error(&self, cause: impl fmt::Display) -> SyntaxError {
        SyntaxError::new(self.span, format!("in the `{}` header: {cause}", self.key))
    }
}

const KNOWN_KEYS: [&str; 6] = ["dialect", "store-size", "expect", "property", "nesting", "twin-nesting"];

impl Case {
    pub fn new(program: Program, dialect: Dialect) -> Case {
        let store_size = DEFAULT_STORE_SIZE;
        Case { dialect, store_size, expect: None, property: None, notes: Vec::new(), program, twin: None }
    }

    /// Reads a case in the dialect of its header, or in `small21` if it has none.
    pub fn parse(source: &str) -> Result<Case, SyntaxError> {
        Case::parse_in(source, Case::declared_dialect(source)?.unwrap_or_default())
    }

    /// Reads Small21 text or a `Prog (…)` value. The dialect is the given one, else that of the
    /// header, else the smallest that has a value's constructors.
    pub fn parse_any(source: &str, dialect: Option<Dialect>) -> Result<Case, SyntaxError> {
        let dialect = if dialect.is_some() { dialect } else { Case::declared_dialect(source)? };
        if !term::is_ocaml(source) {
            return Case::parse_in(source, dialect.unwrap_or_default());
        }
        let value = term::parse_phrases(source)?;
        let dialect = dialect.unwrap_or_else(|| term::infer_dialect(&value));
        Case::new(term::lift(&value, dialect)?, dialect).under(&Case::headers(source))
    }

    fn declared_dialect(source: &str) -> Result<Option<Dialect>, SyntaxError> {
        let headers = Case::headers(source);
        let header = only(&headers, "dialect")?;
        header.map(|header| header.typed_value().parse().map_err(|cause| header.error(cause))).transpose()
    }

    /// Reads a case in this dialect, whatever its header says.
    pub fn parse_in(source: &str, dialect: Dialect) -> Result<Case, SyntaxError> {
        let headers = Case::headers(source);
        let (program, twin) = parse_all(source, dialect, only(&headers, "property")?.is_some())?;
        Case { twin, ..Case::new(program, dialect) }.under(&headers)
    }

    fn under(self, headers: &[Header<'_>]) -> Result<Case, SyntaxError> {
        let property = only(headers, "property")?.map(|header| header.value.to_owned());
        let mut case = Case { property, ..self };
        if let Some(header) = only(headers, "store-size")? {
            let size = header.typed_value().parse().ok().filter(|size| *size <= limits::STORE_CELLS);
            let too_large =
                || header.error(format_args!("give a number of cells up to {}", limits::STORE_CELLS));
            case.store_size = size.ok_or_else(too_large)?;
        }
        if let Some(header) = only(headers, "expect")? {
            let line = header.typed_value();
            // Cells may have been typed as `l0`. Replaying forgives the letter case of the rest.
            let outcome = line.parse().or_else(|_| line.to_ascii_uppercase().parse());
            case.expect = Some(outcome.map_err(|cause| header.error(cause))?);
        }
        for (key, program) in [("nesting", Some(&mut case.program)), ("twin-nesting", case.twin.as_mut())] {
            if let (Some(header), Some(program)) = (only(headers, key)?, program) {
                program.set_nesting(&header.typed_value()).map_err(|cause| header.error(cause))?;
            }
        }
        let others = headers.iter().filter(|header| !KNOWN_KEYS.iter().any(|key| header.is(key)));
        case.notes = others.map(|header| (header.key.to_owned(), header.value.to_owned())).collect();
        Ok(case)
    }

    /// The headers before the program. Blank lines and other comments may stand between them.
    pub fn headers(source: &str) -> Vec<Header<'_>> {
        let mut headers = Vec::new();
        let mut rest = source.trim_start_matches(is_blank);
        while let Some(length) = comment_length(rest) {
            let (comment, after) = rest.split_at(length);
            let start = (source.len() - rest.len()) as u32;
            let span = Span { start, end: start + comment.len() as u32 };
            let pair = comment.strip_prefix("//").and_then(|line| line.split_once(':'));
            let header = pair.map(|(key, value)| Header {
                key: key.trim_matches(is_blank),
                value: value.trim(),
                span,
            });
            headers.extend(header.filter(|header| is_key(header.key)));
            rest = after.trim_start_matches(is_blank);
        }
        headers
    }
}

fn is_key(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_')
}

fn only<'h, 's>(headers: &'h [Header<'s>], key: &str) -> Result<Option<&'h Header<'s>>, SyntaxError> {
    let mut found = headers.iter().filter(|header| header.is(key));
    let first = found.next();
    match found.find(|later| first.is_some_and(|first| first.value != later.value)) {
        Some(conflicting) => Err(conflicting.error("it is given twice, with different values")),
        None => Ok(first),
    }
}

impl From<&Case> for Config {
    fn from(case: &Case) -> Config {
        Config { store_size: case.store_size, ..Config::new(case.dialect) }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let known = [
            Some(self.dialect.to_string()),
            (self.store_size != DEFAULT_STORE_SIZE).then(|| self.store_size.to_string()),
            self.expect.as_ref().map(Outcome::to_string),
            self.property.clone(),
            self.program.nesting(),
            self.twin.as_ref().and_then(Program::nesting),
        ];
        let known =
            KNOWN_KEYS.into_iter().zip(&known).filter_map(|(key, value)| Some((key, value.as_ref()?)));
        for (key, value) in known.chain(self.notes.iter().map(|(key, value)| (key.as_str(), value))) {
            writeln!(f, "// {key}: {}", value.replace(char::is_control, " "))?;
        }
        write!(f, "{}", self.program)?;
        self.twin.iter().try_for_each(|twin| write!(f, "{twin}"))
    }
}

impl Program {
    /// Whether `dialect` has all of this program's syntax, and reads its text as the same tree.
    pub fn is_expressible_in(&self, dialect: Dialect) -> bool {
        let text = Case::new(self.clone(), dialect).to_string();
        Case::parse_in(&text, dialect).is_ok_and(|case| case.program == *self)
    }
}
