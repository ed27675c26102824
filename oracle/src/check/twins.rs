//! Compares the runs of two programs that must do the same.

use std::borrow::Cow;

use small21_gen::rewrite::Renaming;
use small21_interp::{Cell, Program};

use super::calibration::End;
use super::execution::{Execution, Variable};
use super::judgement::{DifferenceKind, Judgement, Reason, Symptom};
use super::property::Property;
use super::runner::Runner;

/// What two runs that end `ok` must share.
pub(super) enum Likeness<'r> {
    Stores,
    /// For programs that may use other cells. The renaming leads from the plain run's names to the other's.
    Variables(&'r Renaming),
}

/// A program and its twin, unless they are the same program.
pub(super) fn with_twin(program: &Program, twin: Program) -> Option<Vec<Cow<'_, Program>>> {
    (twin != *program).then(|| vec![Cow::Borrowed(program), Cow::Owned(twin)])
}

/// The plainer program says what is expected. Any two errors agree.
pub(super) fn compare(
    property: Property,
    [plain, other]: [&Execution; 2],
    likeness: Likeness,
    runner: &Runner,
) -> Judgement {
    let ends = [runner.end(plain), runner.end(other)];
    let symptom = Symptom::new(property, DifferenceKind::Property);
    let differs = |symptom| Judgement::fails(symptom, &plain.answer, &other.answer, &other.answer);
    match (ends, likeness) {
        _ if let Some(reason) = ends.into_iter().find_map(End::doubt) => Judgement::Inconclusive(reason),
        ([End::Crash, _] | [_, End::Crash], _) => Judgement::Inconclusive(Reason::Crashed),
        ([End::Error, End::Error], _) => Judgement::Holds,
        ([End::Error, _], _) => differs(symptom.showing(&plain.answer)),
        ([_, End::Error], _) => differs(symptom.showing(&other.answer)),
        (_, Likeness::Stores) if same_cells(plain.store(), other.store(), false) => Judgement::Holds,
        (_, Likeness::Stores) => differs(symptom),
        _ if !runner.calibration.shows_variables => Judgement::Inconclusive(Reason::SawNothing),
        (_, Likeness::Variables(renaming)) => same_variables(symptom, [plain, other], renaming),
    }
}

fn same_variables(symptom: Symptom, [plain, other]: [&Execution; 2], renaming: &Renaming) -> Judgement {
    let (expected, actual) = (plain.variables(), other.variables());
    let is_unique =
        |variable: &&Variable| expected.iter().filter(|each| each.name == variable.name).count() == 1;
    let mut pairs = expected.iter().filter(is_unique).filter_map(|expected| {
        let name = renaming.new_name(expected.name.into());
        Some((expected, actual.iter().find(|actual| name == actual.name)?))
    });
    // Programs with no variable at all can show no more than that they end well.
    if pairs.clone().next().is_none() && !(expected.is_empty() && actual.is_empty()) {
        return Judgement::Inconclusive(Reason::SawNothing);
    }
    match pairs.find(|(expected, actual)| !same_cells(&expected.cells, &actual.cells, renaming.0.is_empty()))
    {
        Some((expected, actual)) => Judgement::fails(symptom, expected, actual, &other.answer),
        None => Judgement::Holds,
    }
}

/// The two sides need not use the same cells, so addresses are not compared. A value of a new type may
/// print one too, or a name, or code: its text counts only if `reads_texts`, and it shows no address.
fn same_cells(ours: &[Cell], theirs: &[Cell], reads_texts: bool) -> bool {
    let shows_address =
        |text: &str| text.as_bytes().windows(2).any(|pair| pair[0] == b'L' && pair[1].is_ascii_digit());
    let same = |pair: (&Cell, &Cell)| match pair {
        (Cell::Addr(_), Cell::Addr(_)) => true,
        (Cell::Other(ours), Cell::Other(theirs)) => ours == theirs || !reads_texts || shows_address(ours),
        // One side may put off computing the value, as a lazy variable does.
        (Cell::Other(_), Cell::Int(_) | Cell::Bool(_)) | (Cell::Int(_) | Cell::Bool(_), Cell::Other(_))
            if reads_texts =>
        {
            true
        }
        (ours, theirs) => ours == theirs,
    };
    ours.len() == theirs.len() && ours.iter().zip(theirs).all(same)
}
