//! What a program with textbook constructs must do. Cells, frames and codes are the student's own affair.

use std::fmt;

use itertools::Itertools;

use super::choice::{Pick, Settings};
use super::family::Family;
use super::library::complete;
use super::translation::translations;
use crate::errors::Site;
use crate::machine::{self, Config, Observer, State, Stop};
use crate::tree::{DeclKind, Name};
use crate::{Cell, Dialect, Error, Extension, Program};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Prediction {
    /// The outermost variables and arrays that the core declares.
    Ends(Vec<(Name, Vec<Cell>)>),
    Fails,
    /// It has no one meaning, or passes the limit of work or of cells.
    Open,
}

/// One for each setting of the choices that matter to the program.
pub fn predictions<'s>(
    program: &'s Program,
    config: Config,
    open: &'s Settings,
) -> impl Iterator<Item = (Vec<Pick>, Prediction)> + 's {
    translations(program, open).map(move |(picks, translated)| {
        (picks, translated.map_or(Prediction::Open, |translated| predict(program, &translated, config)))
    })
}

fn predict(program: &Program, translated: &Program, config: Config) -> Prediction {
    let mut variables = Variables { program, values: Vec::new() };
    match machine::observe(translated, config, &mut variables).stop {
        None => Prediction::Ends(variables.values),
        // How `return` finds a procedure that was passed as an argument is a matter of frames.
        Some(Stop::Fault(fault)) if fault.error != Error::StoreFull && fault.site != Site::Return => {
            Prediction::Fails
        }
        Some(_) => Prediction::Open,
    }
}

struct Variables<'p> {
    program: &'p Program,
    values: Vec<(Name, Vec<Cell>)>,
}

impl Observer for Variables<'_> {
    fn finished(&mut self, state: State<'_>) {
        let plain = self.program.decls.iter().filter(|decl| match &decl.kind {
            DeclKind::Var { ty, .. } | DeclKind::Array { element: ty, .. } => ty.stars == 0,
            _ => false,
        });
        let names = plain.flat_map(|decl| decl.names());
        self.values = names.filter_map(|&name| Some((name, state.cells_of(name)?.to_vec()))).collect();
    }
}

impl fmt::Display for Prediction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Prediction::Ends(variables) => {
                f.write_str("ok")?;
                variables.iter().try_for_each(|(name, cells)| match &cells[..] {
                    [cell] => write!(f, ", {name} = {cell}"),
                    _ => write!(f, ", {name} = [{}]", cells.iter().format(", ")),
                })
            }
            Prediction::Fails => f.write_str("an error"),
            Prediction::Open => f.write_str("unspecified"),
        }
    }
}

/// Every value of every choice that the family's own programs come to.
pub fn choices_of(family: &Family) -> Vec<Pick> {
    let dialect = Dialect::SMALL21.with(Extension::Multiparam).unwrap_or_default();
    let trials = family.trials.iter().flat_map(|trial| &trial.programs);
    let texts = trials.chain(family.probes.iter().map(|probe| &probe.program));
    let mut found = Vec::new();
    for program in texts.filter_map(|text| complete(text, dialect).ok()) {
        for pick in translations(&program, &Settings::default()).flat_map(|(picks, _)| picks) {
            if !found.contains(&pick) {
                found.push(pick);
            }
        }
    }
    found
}
