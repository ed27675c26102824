//! What must hold of any extension, and of a law's two sides. None of it needs a reference.

use std::fmt;
use std::str::FromStr;

use small21_gen::rewrite::Renaming;
use small21_interp::{Cell, Program};

use super::gauge::{CUT_SHORT, ENDLESS, End, Gauge, Seen, Variable};
use crate::engine::{Engine, Patience, Printed};

const SURVIVAL: &str = "ok, or an error";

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

fn broken(expected: impl ToString, actual: impl ToString) -> Ruling {
    Ruling::Broken(Breach { expected: expected.to_string(), actual: actual.to_string() })
}

impl Claim {
    pub fn programs(&self) -> Vec<&Program> {
        std::iter::once(&self.program).chain(&self.twin).collect()
    }
}

impl Gauge {
    pub fn judge(&self, claim: &Claim, engine: &mut Engine, patience: Patience) -> Ruling {
        let seen = Seen::all(engine, &claim.programs(), patience.with_max_deaths(1));
        match (&claim.property, &seen[..]) {
            (Property::Invariant(Invariant::Printable), [seen, ..]) => {
                self.printing(&claim.program, seen, engine)
            }
            (Property::Invariant(Invariant::NoCrash), [seen, ..]) => {
                match self.alone(Invariant::NoCrash, seen) {
                    Ruling::Holds => self.tracing(&claim.program, engine),
                    ruling => ruling,
                }
            }
            (Property::Invariant(invariant), [seen, ..]) if !invariant.compares_two() => {
                self.alone(*invariant, seen)
            }
            (_, [first, second]) => self.compare(claim, first, second),
            _ => Ruling::Undecided("the case lacks its second program"),
        }
    }

    /// Gives the ruling if a run did not end in a way that tells anything.
    fn undecided(&self, seen: &Seen) -> Option<Ruling> {
        match self.end(&seen.answer) {
            End::Exhausted if self.is_store_full(&seen.answer) => Some(Ruling::Undecided(CUT_SHORT)),
            End::Exhausted => Some(Ruling::Undecided(ENDLESS)),
            End::NotRun(why) => Some(Ruling::Undecided(why)),
            _ => None,
        }
    }

    pub fn printing(&self, program: &Program, seen: &Seen, engine: &mut Engine) -> Ruling {
        if self.end(&seen.answer) != End::Ok {
            return self.undecided(seen).unwrap_or(Ruling::Holds);
        }
        match engine.print(program) {
            Printed::Text(_) => Ruling::Holds,
            Printed::Failed { answer, .. } => broken("the program's text", answer),
            Printed::Unavailable => Ruling::Undecided("the file has no printProg"),
        }
    }

    /// Programs run with the trace off, yet printing a state halfway may be what crashes.
    pub fn tracing(&self, program: &Program, engine: &mut Engine) -> Ruling {
        let answer = engine.inspect(program).answer;
        if self.end(&answer) == End::Crash { broken(SURVIVAL, answer) } else { Ruling::Holds }
    }

    /// An invariant that one run decides.
    pub fn alone(&self, invariant: Invariant, seen: &Seen) -> Ruling {
        if let Some(ruling) = self.undecided(seen) {
            return ruling;
        }
        match (invariant, self.frames.zip(seen.frames())) {
            (Invariant::NoCrash, _) if self.end(&seen.answer) == End::Crash => broken(SURVIVAL, &seen.answer),
            (Invariant::OneFrame, Some((usual, left))) if left != usual => {
                broken(format_args!("{usual} frame"), format_args!("{left} frames"))
            }
            (Invariant::CellTypes, _) if self.shows_variables => {
                seen.variables().iter().find_map(mistyped).unwrap_or(Ruling::Holds)
            }
            _ => Ruling::Holds,
        }
    }

    /// The plainer program says what is expected: the one before a renaming, otherwise the twin.
    pub fn compare(&self, claim: &Claim, first: &Seen, second: &Seen) -> Ruling {
        match self.difference(claim, first, second) {
            Ruling::Broken(Breach { expected, actual })
                if claim.property == Property::Invariant(Invariant::Renaming) =>
            {
                broken(actual, expected)
            }
            ruling => ruling,
        }
    }

    /// Any two errors agree.
    fn difference(&self, claim: &Claim, first: &Seen, second: &Seen) -> Ruling {
        if let Some(ruling) = self.undecided(first).or_else(|| self.undecided(second)) {
            return ruling;
        }
        let by_name = |renaming: Renaming| match self.shows_variables {
            true => same_variables(&first.variables(), &second.variables(), &renaming),
            false => Ruling::Undecided("the last state shows no variables"),
        };
        match (self.end(&first.answer), self.end(&second.answer), &claim.property) {
            (End::Crash, ..) | (_, End::Crash, _) => Ruling::Undecided("one side crashed"),
            (End::Error, End::Error, _) => Ruling::Holds,
            (End::Ok, End::Ok, Property::Law(_)) => by_name(Renaming::default()),
            // A construct may lay out its cells in the order of their names.
            (End::Ok, End::Ok, Property::Invariant(Invariant::Renaming)) => {
                by_name(Renaming::between(&claim.program, claim.twin.as_ref().unwrap_or(&claim.program)))
            }
            (End::Ok, End::Ok, _) if same_cells(first.store(), second.store(), false) => Ruling::Holds,
            _ => broken(&second.answer, &first.answer),
        }
    }
}

fn mistyped(variable: &Variable) -> Option<Ruling> {
    let fits = |cell: &Cell| match (variable.ty.as_str(), cell) {
        (_, Cell::Undef) => true,
        ("int", cell) => matches!(cell, Cell::Int(_)),
        ("bool", cell) => matches!(cell, Cell::Bool(_)),
        _ => true,
    };
    let wrong = variable.cells.iter().find(|cell| !fits(cell))?;
    Some(broken(
        format_args!("{} holds a value of type {}", variable.name, variable.ty),
        format_args!("{} holds {wrong}", variable.name),
    ))
}

/// The two sides need not use the same cells, so addresses are not compared. A value of a new type may
/// print one too, or a name, or code: its text counts only if `reads_texts`, and it shows no address.
fn same_cells(ours: &[Cell], theirs: &[Cell], reads_texts: bool) -> bool {
    let shows_address =
        |text: &str| text.as_bytes().windows(2).any(|pair| pair[0] == b'L' && pair[1].is_ascii_digit());
    let same = |pair: (&Cell, &Cell)| match pair {
        (Cell::Addr(_), Cell::Addr(_)) => true,
        (Cell::Other(ours), Cell::Other(theirs)) => ours == theirs || !reads_texts || shows_address(ours),
        (ours, theirs) => ours == theirs,
    };
    ours.len() == theirs.len() && ours.iter().zip(theirs).all(same)
}

fn same_variables(first: &[Variable], second: &[Variable], renaming: &Renaming) -> Ruling {
    let shown = |variable: &Variable| {
        let cells: Vec<_> = variable.cells.iter().map(Cell::to_string).collect();
        format!("{} = {}", variable.name, cells.join(", "))
    };
    let differing = first.iter().find_map(|ours| {
        let name = renaming.new_name(ours.name.into());
        let theirs = second.iter().find(|theirs| name == theirs.name)?;
        let is_unique = first.iter().filter(|other| other.name == ours.name).count() == 1;
        (is_unique && !same_cells(&ours.cells, &theirs.cells, renaming.0.is_empty()))
            .then_some((ours, theirs))
    });
    differing.map_or(Ruling::Holds, |(ours, theirs)| broken(shown(theirs), shown(ours)))
}
