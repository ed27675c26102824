//! In the last state, an `int` or `bool` variable holds a value of that type.

use small21_gen::rewrite::{all_names, fresh_name};
use small21_interp::tree::{Decl, Expr, Stmt, Type};
use small21_interp::{Cell, Program};

use crate::check::execution::Variable;
use crate::check::{
    Calibration, Check, Difference, DifferenceKind, End, Execution, Judgement, Property, Reason, Runner,
    Symptom, TestCase,
};

pub const CELL_TYPES: Property = Property::Invariant("cell-types");

pub(super) struct CellTypes;

impl Check for CellTypes {
    fn property(&self) -> Property {
        CELL_TYPES
    }

    fn judge(&self, _: &TestCase, executions: &[Execution], runner: &mut Runner) -> Judgement {
        let Execution { program, answer, .. } = &executions[0];
        let variables = executions[0].variables();
        let mut wrong = variables.iter().filter_map(|variable| Some((variable, mistyped(variable)?)));
        match wrong.find(|&(variable, cell)| !is_deferred(variable, cell, program, runner)) {
            Some((Variable { name, ty, .. }, cell)) => Judgement::fails(
                Symptom::new(CELL_TYPES, DifferenceKind::Property),
                format_args!("{name} holds a value of type {ty}"),
                format_args!("{name} holds {cell}"),
                answer,
            ),
            None if variables.is_empty() && runner.end(&executions[0]) != End::Ok => {
                Judgement::Inconclusive(Reason::SawNothing)
            }
            None => Judgement::Holds,
        }
    }

    fn sentence(&self, subject: &str, _: &TestCase, difference: &Difference) -> String {
        format!("{subject} leaves a value of the wrong type: {}.", difference.actual)
    }

    fn statement(&self) -> Option<&str> {
        Some("A cell holds only values of its declared type.")
    }

    fn obstacle(&self, calibration: &Calibration) -> Option<&'static str> {
        calibration.hides_variables()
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

/// Whether the cell holds something that a read turns into a proper value or an error, as a lazy
/// variable's does. The program runs again, and copies the variable at its end.
fn is_deferred(variable: &Variable, cell: &Cell, program: &Program, runner: &mut Runner) -> bool {
    let is_small20 = runner.calibration.config.dialect.is_small20();
    if !matches!(cell, Cell::Other(_)) || variable.cells.len() > 1 || is_small20 {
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
    let execution = Execution::of(&reading, &mut runner.engine, Calibration::LIMITS);
    match runner.end(&execution) {
        End::Ok => execution.variables().iter().any(|variable| {
            copy == variable.name
                && matches!(variable.cells[..], [Cell::Int(_) | Cell::Bool(_)])
                && mistyped(variable).is_none()
        }),
        end => end != End::Crash,
    }
}
