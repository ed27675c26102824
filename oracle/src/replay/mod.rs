//! Judges corpus cases by their `expect` lines and traces, on the Rust machine or on a target.

mod prediction;
mod target;
mod trace;

use small21_interp::machine::{self, Config, Trace};
use small21_interp::{Case, Outcome, catalogue};

use self::prediction::Prediction;
pub use self::target::Replayer;
use self::trace::Strictness;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Replayed {
    Passed,
    /// The outcome is right, but the target has no trace to compare for this case.
    PassedWithoutTrace,
    Failed(Mismatch),
    /// Why the case says nothing about this interpreter.
    Skipped(String),
    /// The case has no `expect` line, and there is no target to compare the Rust machine with.
    NothingExpected,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mismatch {
    /// What differs, such as `the outcome` or `line 4 of the trace`.
    pub what: String,
    pub expected: String,
    pub actual: String,
}

impl Replayed {
    fn failed(what: &str, expected: impl ToString, actual: impl ToString) -> Replayed {
        let (expected, actual) = (expected.to_string(), actual.to_string());
        Replayed::Failed(Mismatch { what: what.to_owned(), expected, actual })
    }
}

/// Judges a case, and the trace that lies beside it, on the Rust machine.
pub fn on_rust(case: &Case, trace: Option<&str>) -> Replayed {
    if case.property.is_some() {
        return Replayed::Skipped("a property is checked on a target: give one with --against".to_owned());
    }
    let Some(expected) = &case.expect else { return Replayed::NothingExpected };
    match catalogue::outcome_of(case) {
        Some(Ok(outcome)) if expected.agrees_with(&outcome) => return Replayed::Passed,
        Some(Ok(outcome)) => return Replayed::failed("the outcome", expected, outcome),
        Some(Err(cause)) => return Replayed::failed("the choices", "those of the catalogue", cause),
        None => {}
    }
    let ours = Prediction::of(case, Config::from(case));
    if !ours.confirms(expected) {
        return match case.program.unknown_names().first() {
            Some(name) if ours.course == Outcome::Unspecified => Replayed::Skipped(format!(
                "only a target knows the constructor {name}: give one with --against"
            )),
            _ => Replayed::failed("the outcome", expected, ours.course),
        };
    }
    let Some(expected) = trace else { return Replayed::Passed };
    let mut printed = Trace::default();
    machine::observe(&case.program, Config::from(case), &mut printed);
    trace::compare(expected, &printed.text, ours.strictness(Strictness::Lines))
}
