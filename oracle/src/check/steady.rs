//! A program gives the same answer each time that it runs.

use small21_interp::{Dialect, Program};

use super::{
    Check, Difference, DifferenceKind, Execution, Judgement, Property, Reason, Runner, Symptom, TestCase,
};
use crate::target::RunLimits;

/// Enough to see, nearly always, an answer that comes once in fifty runs.
const RUNS: usize = 400;
/// A command starts a process for each.
const RUNS_OF_A_COMMAND: usize = 8;

pub struct Steady;

impl Check for Steady {
    fn property(&self) -> Property {
        Property::Steady
    }

    fn judge(&self, case: &TestCase, executions: &[Execution], runner: &mut Runner) -> Judgement {
        let first = &executions[0].answer;
        if first.outcome().is_none() {
            return Judgement::Inconclusive(Reason::not_run(first).unwrap_or(Reason::Crashed));
        }
        let runs = if runner.target.is_command() { RUNS_OF_A_COMMAND } else { RUNS };
        // A large store is slow to print.
        let runs = runs.min(RUNS * 50 / executions[0].store().len().max(1));
        let answers = runner.engine.run(&vec![&case.program; runs], RunLimits::NORMAL.with_max_deaths(1));
        let mut others = answers.iter().filter(|answer| answer.outcome().is_some());
        let Some(other) = others.find(|answer| answer.outcome() != first.outcome()) else {
            return Judgement::Holds;
        };
        let is_right = case.expected.as_ref().is_some_and(|own| Some(&own.outcome) == other.outcome());
        let (expected, actual) = if is_right { (other, first) } else { (first, other) };
        Judgement::fails(Symptom::new(Property::Steady, DifferenceKind::Property), expected, actual, actual)
    }

    fn sentence(&self, _: &str, _: &TestCase, _: &Difference) -> String {
        "The answers vary from run to run: this program gave both of the outcomes below.".to_owned()
    }

    fn statement(&self) -> Option<&str> {
        Some("A program ends in the same way each time that it runs.")
    }

    fn covers_the_core(&self, _: &Program, _: Dialect) -> bool {
        true
    }
}
