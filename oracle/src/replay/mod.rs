//! Judges corpus cases by their `expect` lines and traces, on the Rust machine or on a target.

mod prediction;
mod property;
mod target;
mod trace;

use small21_interp::machine::{self, Config, Trace};
use small21_interp::{Case, Outcome};

use self::prediction::Prediction;
pub(crate) use self::property::judge_property;
pub use self::target::Replayer;
use self::trace::Strictness;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Judgement {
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

impl Judgement {
    fn failed(what: &str, expected: impl ToString, actual: impl ToString) -> Judgement {
        let (expected, actual) = (expected.to_string(), actual.to_string());
        Judgement::Failed(Mismatch { what: what.to_owned(), expected, actual })
    }
}

/// Judges a case, and the trace that lies beside it, on the Rust machine.
pub fn on_rust(case: &Case, trace: Option<&str>) -> Judgement {
    if case.property.is_some() {
        return judge_property(case, None);
    }
    let Some(expected) = &case.expect else { return Judgement::NothingExpected };
    let ours = Prediction::of(case, Config::from(case));
    if !ours.confirms(expected) {
        return match case.program.unknown_names().first() {
            Some(name) if ours.course == Outcome::Unspecified => {
                Judgement::Skipped(format!("only a target knows the constructor {name}"))
            }
            _ => Judgement::failed("the outcome", expected, ours.course),
        };
    }
    let Some(expected) = trace else { return Judgement::Passed };
    let mut printed = Trace::default();
    machine::observe(&case.program, Config::from(case), &mut printed);
    trace::compare(expected, &printed.text, ours.strictness(Strictness::Lines))
}
