//! One run of one program on a target, and the variables of its last state.

use std::borrow::Cow;
use std::fmt;

use small21_interp::{Cell, Outcome, Program};

use crate::target::{Answer, Engine, FrameEntry, RunLimits};

pub struct Execution<'p> {
    pub program: Cow<'p, Program>,
    pub answer: Answer,
    /// Of the last state, from the newest. They are read only where the Rust side has no say.
    pub(super) entries: Vec<FrameEntry>,
}

/// A variable, an array or a constant of the last state.
pub struct Variable<'e> {
    pub name: &'e str,
    /// Of an element, if it is an array.
    pub ty: String,
    pub cells: Vec<Cell>,
}

impl<'p> Execution<'p> {
    pub fn all(
        programs: Vec<Cow<'p, Program>>,
        engine: &mut Engine,
        limits: RunLimits,
    ) -> Vec<Execution<'p>> {
        let runs = engine.run_with_bindings(&programs.iter().map(AsRef::as_ref).collect::<Vec<_>>(), limits);
        let execution = |(program, (answer, entries))| Execution { program, answer, entries };
        programs.into_iter().zip(runs).map(execution).collect()
    }

    pub fn of(program: &'p Program, engine: &mut Engine, limits: RunLimits) -> Execution<'p> {
        Execution::all(vec![Cow::Borrowed(program)], engine, limits).remove(0)
    }

    pub fn frames(&self) -> Option<usize> {
        if let Answer::Ended { frames, .. } = self.answer { frames } else { None }
    }

    pub fn store(&self) -> &[Cell] {
        if let Some(Outcome::Ok(cells)) = self.answer.outcome() { cells } else { &[] }
    }

    /// From the oldest.
    pub fn variables(&self) -> Vec<Variable<'_>> {
        self.entries.iter().rev().filter_map(|entry| self.variable(entry)).collect()
    }

    /// A type prints as `int`, `Mint` or `:Mint[2]`.
    fn variable<'e>(&self, entry: &'e FrameEntry) -> Option<Variable<'e>> {
        let printed: String = entry.ty.split_whitespace().collect();
        let ty = printed.strip_prefix(':').unwrap_or(&printed);
        let ty = ty.strip_prefix('M').unwrap_or(ty);
        let (ty, length) = match ty.strip_suffix(']').and_then(|ty| ty.split_once('[')) {
            Some((element, length)) => (element, length.parse().ok()?),
            None => (ty, 1),
        };
        let cells = match (entry.location(), Cell::from(entry.value.as_str())) {
            (Some(first), _) => self.store().get(first..first.checked_add(length)?)?.to_vec(),
            (None, constant @ (Cell::Int(_) | Cell::Bool(_))) => vec![constant],
            _ => return None,
        };
        Some(Variable { name: &entry.name, ty: ty.to_owned(), cells })
    }
}

impl fmt::Display for Variable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cells[..] {
            [cell] => write!(f, "{} = {cell}", self.name),
            cells => {
                let cells: Vec<_> = cells.iter().map(Cell::to_string).collect();
                write!(f, "{} = [{}]", self.name, cells.join(", "))
            }
        }
    }
}
