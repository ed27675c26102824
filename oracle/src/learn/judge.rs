//! Decides from a target's runs whether a claim holds.

use small21_gen::rewrite::{Renaming, all_names, fresh_name};
use small21_interp::tree::{Decl, Expr, Stmt, Type};
use small21_interp::{Cell, Program};

use super::PATIENCE;
use super::gauge::{CUT_SHORT, ENDLESS, End, Gauge, Seen, Variable};
use super::property::{Breach, Claim, Invariant, Property, Ruling};
use crate::target::{Answer, Engine, Printed, RunLimits};

const SURVIVAL: &str = "ok, or an error";

fn broken(expected: impl ToString, actual: impl ToString) -> Ruling {
    Ruling::Broken(Breach { expected: expected.to_string(), actual: actual.to_string(), crash: None })
}

fn broken_by(expected: &str, answer: &Answer) -> Ruling {
    let crash = if let Answer::Crash(crash) = answer { Some(crash.clone()) } else { None };
    Ruling::Broken(Breach { expected: expected.to_owned(), actual: answer.to_string(), crash })
}

impl Gauge {
    pub fn judge(&self, claim: &Claim, engine: &mut Engine, patience: RunLimits) -> Ruling {
        let seen = Seen::all(engine, &claim.programs(), patience.with_max_deaths(1));
        match (&claim.property, &seen[..]) {
            (Property::Invariant(Invariant::Printable), [seen, ..]) => {
                self.printing(&claim.program, seen, engine)
            }
            (Property::Invariant(Invariant::NoCrash), [seen, ..]) => {
                match self.alone(Invariant::NoCrash, &claim.program, seen, engine) {
                    Ruling::Holds => self.tracing(&claim.program, engine),
                    ruling => ruling,
                }
            }
            (Property::Invariant(invariant), [seen, ..]) if !invariant.compares_two() => {
                self.alone(*invariant, &claim.program, seen, engine)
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
            Printed::Failed { answer, .. } => broken_by("the program's text", &answer),
            Printed::Unavailable => Ruling::Undecided("the file has no printProg"),
        }
    }

    /// Programs run with the trace off, yet printing a state halfway may be what crashes.
    pub fn tracing(&self, program: &Program, engine: &mut Engine) -> Ruling {
        let answer = engine.inspect(program).answer;
        if self.end(&answer) == End::Crash { broken_by(SURVIVAL, &answer) } else { Ruling::Holds }
    }

    /// An invariant that one run decides.
    pub fn alone(&self, invariant: Invariant, program: &Program, seen: &Seen, engine: &mut Engine) -> Ruling {
        if let Some(ruling) = self.undecided(seen) {
            return ruling;
        }
        match (invariant, self.frames.zip(seen.frames())) {
            (Invariant::NoCrash, _) if self.end(&seen.answer) == End::Crash => {
                broken_by(SURVIVAL, &seen.answer)
            }
            (Invariant::OneFrame, Some((usual, left))) if left != usual => {
                broken(format_args!("{usual} frame"), format_args!("{left} frames"))
            }
            (Invariant::CellTypes, _) if self.shows_variables => {
                let variables = seen.variables();
                let mut wrong = variables.iter().filter_map(|variable| Some((variable, mistyped(variable)?)));
                let Some((variable, cell)) =
                    wrong.find(|&(variable, cell)| !self.is_deferred(variable, cell, program, engine))
                else {
                    return Ruling::Holds;
                };
                broken(
                    format_args!("{} holds a value of type {}", variable.name, variable.ty),
                    format_args!("{} holds {cell}", variable.name),
                )
            }
            _ => Ruling::Holds,
        }
    }

    /// Whether the cell holds something that a read turns into a proper value or an error, as a lazy
    /// variable's does. The program runs again, and copies the variable at its end.
    fn is_deferred(&self, variable: &Variable, cell: &Cell, program: &Program, engine: &mut Engine) -> bool {
        if !matches!(cell, Cell::Other(_)) || variable.cells.len() > 1 || self.is_small20 {
            return false;
        }
        let copy = fresh_name("copy", &all_names(program));
        let ty = if variable.ty == "bool" { Type::BOOL } else { Type::INT };
        let read = Stmt::assign(Expr::name(copy), Expr::name(variable.name.into()));
        let reading = Program {
            name: program.name,
            decls: [&[Decl::var(ty, copy, None)], &program.decls[..]].concat().into(),
            commands: [&program.commands[..], &[read.into()]].concat().into(),
        };
        let seen = Seen::all(engine, &[&reading], PATIENCE).remove(0);
        match self.end(&seen.answer) {
            End::Ok => seen.variables().iter().any(|variable| {
                copy == variable.name
                    && matches!(variable.cells[..], [Cell::Int(_) | Cell::Bool(_)])
                    && mistyped(variable).is_none()
            }),
            End::Error | End::Exhausted => true,
            End::Crash | End::NotRun(_) => false,
        }
    }

    /// The plainer program says what is expected: the one before a renaming, otherwise the twin.
    pub fn compare(&self, claim: &Claim, first: &Seen, second: &Seen) -> Ruling {
        match self.difference(claim, first, second) {
            Ruling::Broken(Breach { expected, actual, .. })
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

fn mistyped<'v>(variable: &'v Variable) -> Option<&'v Cell> {
    let fits = |cell: &Cell| match (variable.ty.as_str(), cell) {
        (_, Cell::Undef) => true,
        ("int", cell) => matches!(cell, Cell::Int(_)),
        ("bool", cell) => matches!(cell, Cell::Bool(_)),
        _ => true,
    };
    variable.cells.iter().find(|cell| !fits(cell))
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
