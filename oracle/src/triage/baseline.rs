//! The course's untouched interpreter, whose faults are not the student's.

use small21_interp::{Dialect, Program};

use crate::target::{Answer, Engine, RunLimits, Target};

pub struct Baseline {
    engine: Engine,
    dialect: Dialect,
}

impl Baseline {
    pub fn new(target: &Target) -> Baseline {
        Baseline { engine: target.engine(), dialect: target.profile().dialect }
    }

    /// Whether it gives the student's answer too. Nothing, if the program is beyond its language.
    pub fn shares(&mut self, program: &Program, answer: &Answer) -> Option<bool> {
        if !program.is_expressible_in(self.dialect) {
            return None;
        }
        let patience = if *answer == Answer::Timeout { RunLimits::BRIEF } else { RunLimits::NORMAL };
        match (self.engine.run_one(program, patience), answer) {
            (Answer::Unbuildable | Answer::Skipped, _) => None,
            (Answer::Crash(ours), Answer::Crash(theirs)) => {
                Some(ours.without_line() == theirs.without_line())
            }
            (Answer::Ended { outcome, .. }, _) => Some(Some(&outcome) == answer.outcome()),
            (own, _) => Some(own == *answer),
        }
    }
}
