//! The main check: a program with no unknown construct ends as it does on the Rust machine.

mod wording;

use std::sync::Arc;

use small21_interp::machine::{self, Config, Coverage, Run};
use small21_interp::{Codes, Dialect, Program};

use super::expectation::{Expectation, doubt_about};
use super::{
    Check, Difference, DifferenceKind, Execution, Judgement, Property, Reason, Runner, Symptom, TestCase,
};
use crate::target::Answer;

#[derive(Clone, Copy, Debug)]
pub struct RustSide {
    pub config: Config,
    pub codes: Codes,
}

impl RustSide {
    pub fn expect(&self, program: &Program) -> Expectation {
        self.expect_from(machine::cover(program, self.config))
    }

    fn expect_from(&self, (run, coverage): (Run, Coverage)) -> Expectation {
        let (error, steps, cells) = (run.error(), run.steps, run.store.len());
        let outcome = run.into_outcome(self.config.dialect, self.codes);
        Expectation { outcome, error, rules: coverage.rules, steps, cells }
    }

    pub fn case(self: &Arc<Self>, program: Program) -> TestCase {
        let run = machine::cover(&program, self.config);
        self.case_after(program, run)
    }

    /// For a program that the machine has already run.
    pub fn case_after(self: &Arc<Self>, program: Program, run: (Run, Coverage)) -> TestCase {
        TestCase { expected: Some(self.expect_from(run)), ..TestCase::new(program, self.clone()) }
    }
}

impl Check for RustSide {
    fn property(&self) -> Property {
        Property::RustSide
    }

    fn judge(&self, case: &TestCase, executions: &[Execution], _: &mut Runner) -> Judgement {
        let (Some(expected), answer) = (&case.expected, &executions[0].answer) else {
            return Judgement::Inconclusive(Reason::Unspecified);
        };
        let (kind, error) = match answer {
            _ if let Some(reason) = Reason::not_run(answer).or(answer.outcome().and_then(doubt_about)) => {
                return Judgement::Inconclusive(reason);
            }
            Answer::Ended { outcome, .. } if expected.outcome.agrees_with(outcome) => {
                return Judgement::Holds;
            }
            Answer::Ended { .. } => match (expected.error, answer.code()) {
                (Some(_), Some(_)) => (DifferenceKind::Code, expected.error),
                (None, None) => (DifferenceKind::Store, None),
                _ => (DifferenceKind::Status, expected.error),
            },
            Answer::Crash(_) => (DifferenceKind::Crash, None),
            _ => (DifferenceKind::Timeout, None),
        };
        let symptom = Symptom { expected: error, ..Symptom::new(Property::RustSide, kind).showing(answer) };
        Judgement::fails(symptom, &expected.outcome, answer, answer)
    }

    fn sentence(&self, _: &str, case: &TestCase, difference: &Difference) -> String {
        wording::sentence(self, &case.program, &difference.answer)
    }

    fn covers_the_core(&self, _: &Program, _: Dialect) -> bool {
        true
    }
}
