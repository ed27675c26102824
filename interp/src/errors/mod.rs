//! Errors have names. Codes are a table, consulted only at the edge, because they collide.

mod crash;
mod table;
mod unreached;

use std::fmt;

pub use crash::{crash_meaning, is_internal_exception, is_predefined_exception};
pub use table::Error;
pub use unreached::unreached_meanings;

use crate::tree::Span;
use crate::{Dialect, Extension, Name};
use itertools::Itertools;

/// An E-number, or an exception's name where the course has no number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Code(Name);

impl Code {
    /// Stands for a code that was never published.
    const UNPUBLISHED: &str = "?";

    pub fn new(text: &str) -> Code {
        Code(text.into())
    }

    pub fn as_str(self) -> &'static str {
        self.0.as_str()
    }

    pub fn is_published(self) -> bool {
        self.as_str() != Code::UNPUBLISHED
    }

    pub fn agrees_with(self, other: Code) -> bool {
        self == other || !self.is_published() || !other.is_published()
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

/// Whose codes to give. Small20 has one set, whichever is asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub enum Codes {
    /// What the published interpreters raise.
    #[default]
    Course,
    /// What the written rules say.
    Definition,
}

/// The circumstance of an error, for the few whose code depends on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::VariantArray)]
pub enum Site {
    #[default]
    Plain,
    ElementRead,
    ElementWrite,
    Applied,
    Called,
    Return,
    NatIndex,
}

/// An error and where it happened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault {
    pub error: Error,
    pub site: Site,
    pub span: Span,
}

impl Fault {
    pub fn code(self, dialect: Dialect, codes: Codes) -> Code {
        Code::new(self.error.code_at(self.site, dialect, codes))
    }
}

impl Error {
    /// The errors that a run can end in.
    pub fn reachable_in(dialect: Dialect) -> impl Iterator<Item = Error> {
        Error::all().filter(move |error| error.is_reachable_in(dialect))
    }

    pub fn all() -> impl Iterator<Item = Error> {
        enumset::EnumSet::all().into_iter()
    }

    pub fn is_reachable_in(self, dialect: Dialect) -> bool {
        let small20_arrays = dialect.is_small20() && dialect.has(Extension::Arrays);
        match self {
            Error::DuplicateLabel | Error::Refused => false,
            // In Small20 only an array value is not simple, and only an array's name can lack a value.
            Error::ConstValueNotSimple => !dialect.is_small20() || small20_arrays,
            Error::NotAValue => !small20_arrays,
            _ => dialect.meets(self.needs()),
        }
    }

    /// Every code that this error can have, the usual one first.
    pub fn codes(self, dialect: Dialect, codes: Codes) -> Vec<Code> {
        let sites = <Site as strum::VariantArray>::VARIANTS.iter();
        sites.map(|&site| Code::new(self.code_at(site, dialect, codes))).unique().collect()
    }

    /// The errors that `code` can stand for in a dialect.
    pub fn with_code(code: Code, dialect: Dialect, codes: Codes) -> impl Iterator<Item = Error> {
        Error::reachable_in(dialect).filter(move |error| error.codes(dialect, codes).contains(&code))
    }

    fn code_at(self, site: Site, dialect: Dialect, codes: Codes) -> &'static str {
        let row = self.row();
        if dialect.is_small20() {
            let out_of_bounds = matches!(self, Error::ReadBounds | Error::WriteBounds);
            return if out_of_bounds && site == Site::NatIndex { "E13.1" } else { row.small20 };
        }
        match (codes, self, site) {
            (Codes::Course, ..) => row.course,
            (_, Error::Unbound, Site::ElementWrite) => "E28",
            (_, Error::Unbound, Site::ElementRead) => "E28.1",
            (_, Error::Unbound, Site::Applied) => "E33",
            (_, Error::Unbound, Site::Called) => "E46",
            (_, Error::Unbound, Site::Return) => "E65",
            _ => row.definition,
        }
    }
}
