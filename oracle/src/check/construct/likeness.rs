//! Compares a plain program with a harder one that must leave the same values.

use small21_interp::Cell;
use small21_interp::tree::{DeclKind, Type};

use crate::check::execution::Variable;
use crate::check::{DifferenceKind, End, Execution, Judgement, Property, Reason, Runner, Symptom};

pub(super) const SAW_NOTHING: Judgement = Judgement::Inconclusive(Reason::SawNothing);

/// What it means when only the harder program ends in an error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Refusal {
    Breaks,
    /// The edit itself may be at fault.
    TellsNothing,
}

/// Only the core's own `int` and `bool` variables count: a new type may keep an address in a cell.
pub(super) fn compare(
    property: Property,
    [plain, hard]: [&Execution; 2],
    refusal: Refusal,
    runner: &Runner,
) -> Judgement {
    let symptom = Symptom::new(property, DifferenceKind::Property);
    match [runner.end(plain), runner.end(hard)] {
        [End::Ok, End::Ok] => {}
        [End::Ok, End::Error] if refusal == Refusal::Breaks => {
            return Judgement::fails(symptom.showing(&hard.answer), "ok", &hard.answer, &hard.answer);
        }
        _ => return SAW_NOTHING,
    }
    let (expected, actual) = (plain.variables(), hard.variables());
    let is_ordinary = |variable: &&Variable| {
        plain.program.decls.iter().any(|decl| match &decl.kind {
            DeclKind::Var { ty, name, .. }
            | DeclKind::Const { ty, name, .. }
            | DeclKind::Array { element: ty, name, .. } => {
                *name == variable.name && [Type::INT, Type::BOOL].contains(ty)
            }
            _ => false,
        })
    };
    let differ = |(ours, theirs): (&Cell, &Cell)| {
        ours != theirs
            && [ours, theirs].iter().all(|it| matches!(it, Cell::Int(_) | Cell::Bool(_) | Cell::Undef))
    };
    let pairs = expected
        .iter()
        .filter(is_ordinary)
        .filter_map(|expected| Some((expected, actual.iter().find(|it| it.name == expected.name)?)));
    let mut pairs = pairs.peekable();
    if pairs.peek().is_none() {
        return SAW_NOTHING;
    }
    match pairs.find(|(expected, actual)| expected.cells.iter().zip(&actual.cells).any(differ)) {
        Some((expected, actual)) => Judgement::fails(symptom, expected, actual, &hard.answer),
        None => Judgement::Holds,
    }
}

/// What a variable of the outermost frame ends with.
pub(super) fn last_value(run: &Execution, name: &str) -> Option<Cell> {
    run.variables().into_iter().find(|variable| variable.name == name)?.cells.pop()
}

pub(super) fn is_set(run: &Execution, flag: &str) -> bool {
    last_value(run, flag) == Some(Cell::Bool(true))
}
