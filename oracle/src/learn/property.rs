//! What must hold of any extension, and of a law's two sides. None of it needs a reference.

use std::fmt;
use std::str::FromStr;

use small21_interp::Program;

use crate::target::{Answer, Crash};

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Hash,
    strum::Display,
    strum::EnumString,
    strum::VariantArray,
    strum::VariantNames,
)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum Invariant {
    NoCrash,
    Printable,
    OneFrame,
    CellTypes,
    Renaming,
    Nesting,
    UnusedConstant,
}

/// The value of a case's `property` header.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Property {
    Invariant(Invariant),
    Law(String),
}

/// A property of one program, or of two.
pub(crate) struct Claim {
    pub property: Property,
    pub program: Program,
    pub twin: Option<Program>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Breach {
    pub expected: String,
    pub actual: String,
    /// The crash that `actual` describes, if it is one.
    pub crash: Option<Crash>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ruling {
    Holds,
    Broken(Breach),
    Undecided(&'static str),
}

impl Invariant {
    /// Reads a name, or lists those that there are.
    pub fn named(name: &str) -> Result<Invariant, String> {
        let names = <Invariant as strum::VariantNames>::VARIANTS.join(", ");
        name.parse().map_err(|_| format!("`{}` is not an invariant: use one of {names}", name.escape_debug()))
    }

    /// What it asks, as a sentence.
    pub fn statement(self) -> &'static str {
        match self {
            Invariant::NoCrash => {
                "A program ends ok or in an error of the language, however ill-typed it is."
            }
            Invariant::Printable => "printProg can print a program that ends ok.",
            Invariant::OneFrame => "A program that ends leaves one frame on the stack.",
            Invariant::CellTypes => "A cell holds only values of its declared type.",
            Invariant::Renaming => "Renaming a program's names consistently changes no value.",
            Invariant::Nesting => "The way in which SeqD, SeqS and SeqC are nested changes nothing.",
            Invariant::UnusedConstant => "A constant that nothing uses changes nothing.",
        }
    }

    pub(super) fn compares_two(self) -> bool {
        matches!(self, Invariant::Renaming | Invariant::Nesting | Invariant::UnusedConstant)
    }
}

impl fmt::Display for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Property::Invariant(invariant) => invariant.fmt(f),
            Property::Law(name) => write!(f, "law {name}"),
        }
    }
}

impl FromStr for Property {
    type Err = strum::ParseError;

    fn from_str(text: &str) -> Result<Property, Self::Err> {
        match text.strip_prefix("law ") {
            Some(name) => Ok(Property::Law(name.trim().to_owned())),
            None => text.parse().map(Property::Invariant),
        }
    }
}

impl Breach {
    /// What happened, without a crash's message, which may quote the program.
    pub fn gist(&self) -> String {
        self.crash
            .as_ref()
            .map_or_else(|| self.actual.clone(), |crash| Answer::Crash(crash.without_message()).to_string())
    }
}

impl Claim {
    pub fn programs(&self) -> Vec<&Program> {
        std::iter::once(&self.program).chain(&self.twin).collect()
    }
}
