//! What the Rust machine makes of a case, in one dialect and with one store size.

use small21_interp::machine::{self, Config, Rule};
use small21_interp::{Case, Codes, Outcome};

use super::trace::Strictness;

#[derive(Clone)]
pub(super) struct Prediction {
    pub course: Outcome,
    pub definition: Outcome,
    pub steps: u64,
    runs_a_loop: bool,
}

impl Prediction {
    pub fn of(case: &Case, config: Config) -> Prediction {
        let (run, coverage) = machine::cover(&case.program, config);
        Prediction {
            steps: run.steps,
            runs_a_loop: coverage.rules.contains(Rule::For),
            course: run.clone().into_outcome(config.dialect, Codes::Course),
            definition: run.into_outcome(config.dialect, Codes::Definition),
        }
    }

    /// Whether an `expect` line, in any letter case, says what happens.
    pub fn confirms(&self, stated: &Outcome) -> bool {
        stated.agrees_with(&self.course) || stated.to_string().eq_ignore_ascii_case(&self.course.to_string())
    }

    /// How a loop's index prints was never published.
    pub fn strictness(&self, without_loops: Strictness) -> Strictness {
        if self.runs_a_loop { Strictness::Stores } else { without_loops }
    }
}
