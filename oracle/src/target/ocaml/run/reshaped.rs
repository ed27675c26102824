//! Runs the programs by which a reshaped core is bound.

use std::sync::Arc;

use small21_interp::{Base, Program};

use super::session::{ProgramBudget, Request};
use super::supervisor::{Fate, Supervisor};
use crate::process;
use crate::target::ocaml::source::Source;
use crate::target::{Answer, Reshaping, RunLimits, Unusable};

/// Enough for a short program with its trace. A wrong candidate may be a loop, which is not worth a longer wait.
const LIMITS: RunLimits = RunLimits::millis(100).with_max_deaths(2);

impl Supervisor {
    /// From now on it writes programs with these bindings. Its process stays.
    pub fn run_as(&mut self, reshaping: &Reshaping, programs: &[&Program]) -> Result<Vec<Answer>, Unusable> {
        self.reshaping = Arc::new(reshaping.clone());
        let limits = (ProgramBudget::quiet(LIMITS.cpu), LIMITS.max_deaths);
        let answers = self.map(Request::Run, programs.iter().copied(), limits, |fate| match fate {
            Fate::Replied(reply) => Ok(reply.answer(Base::Small21, &Source::default())),
            Fate::Died { ending, .. } => Ok(ending.into()),
            Fate::MachineFault(cause) => Err(cause.to_owned()),
            Fate::Skipped => Ok(Answer::Skipped),
        });
        if process::is_interrupted() {
            return Err(Unusable::Interrupted);
        }
        answers.into_iter().collect::<Result<_, _>>().map_err(Unusable::Machine)
    }
}
