//! Both sides, set up to run one program at a time.

use small21_interp::Program;

use super::Baseline;
use super::stand_ins::StandIns;
use crate::compare::{Comparison, Expectation, Judge, Symptom};
use crate::target::{Answer, Engine, RunLimits, Target};

pub struct Bench<'t> {
    pub target: &'t Target,
    pub judge: Judge,
    pub engine: Engine,
    pub(super) baseline: Option<Baseline>,
    /// Once one hang is certain, the others are not worth as long a wait.
    has_hung: bool,
    /// Tried when the first reduction needs them.
    pub(super) stand_ins: Option<StandIns>,
}

#[derive(Clone, Debug)]
pub struct Compared {
    pub expected: Expectation,
    pub answer: Answer,
    pub comparison: Comparison,
}

impl Compared {
    pub fn symptom(&self) -> Option<Symptom> {
        if let Comparison::Differ(symptom) = self.comparison { Some(symptom) } else { None }
    }
}

impl<'t> Bench<'t> {
    pub fn new(target: &'t Target, baseline: Option<&Target>, judge: Judge) -> Bench<'t> {
        Bench {
            target,
            judge,
            engine: target.engine(),
            baseline: baseline.map(Baseline::new),
            has_hung: false,
            stand_ins: None,
        }
    }

    pub fn compare(&mut self, program: &Program, patience: RunLimits) -> Compared {
        self.compare_with(self.judge.expect(program), program, patience)
    }

    pub(super) fn compare_with(
        &mut self,
        expected: Expectation,
        program: &Program,
        patience: RunLimits,
    ) -> Compared {
        if let Some(doubt) = expected.doubt() {
            return Compared {
                expected,
                answer: Answer::Skipped,
                comparison: Comparison::Inconclusive(doubt),
            };
        }
        let answer = self.engine.run_one(program, patience);
        Compared { comparison: self.judge.compare(&expected, &answer), expected, answer }
    }

    /// In a new process, with time to spare, so that neither an earlier program nor a busy machine is to blame.
    pub fn confirm(&mut self, program: &Program) -> Compared {
        self.engine.restart();
        let compared =
            self.compare(program, if self.has_hung { RunLimits::NORMAL } else { RunLimits::CONFIRM });
        self.has_hung |= compared.answer == Answer::Timeout;
        compared
    }

    /// Whether the baseline gives this answer too. Nothing, if there is none or it cannot run the program.
    pub fn is_inherited(&mut self, program: &Program, answer: &Answer) -> Option<bool> {
        self.baseline.as_mut()?.shares(program, answer)
    }
}
