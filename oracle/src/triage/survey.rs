//! The branches that each of the first cases takes. It is made once, when something first needs it.

use std::sync::Arc;

use itertools::Itertools;
use small21_interp::machine::{Rule, Rules};
use small21_interp::{Dialect, Outcome};

use super::Triage;
use crate::check::{Action, TestCase};
use crate::target::{Answer, BranchSet, Instrumented, RunLimits};

/// How many generated cases are surveyed, after the corpus.
const CASES: u64 = 3000;
/// A file that hangs must not make the survey slow, so each batch is given up after a few deaths.
const BATCH: usize = 256;
const LIMITS: RunLimits = RunLimits::BRIEF.with_max_deaths(2);

pub(super) struct Survey {
    pub instrumented: Instrumented,
    /// Those that ended.
    pub cases: Vec<Surveyed>,
}

pub(super) struct Surveyed {
    pub number: u64,
    pub answer: Answer,
    pub taken: BranchSet,
    /// The rules that it uses on the Rust side.
    pub rules: Rules,
    pub error: Option<small21_interp::Error>,
    /// It has an unknown construct, or uses a published extension.
    pub has_feature: bool,
}

impl Surveyed {
    /// Or would be, but for a fault.
    pub fn is_ok(&self) -> bool {
        matches!(self.answer.outcome(), Some(Outcome::Ok(_)))
            || (!self.rules.is_empty() && self.error.is_none())
    }
}

impl Survey {
    /// All that any program of the case takes. A check of the printer or of the trace runs those too.
    pub fn taken_by(&self, cases: &[&TestCase]) -> Vec<BranchSet> {
        let taken = |case: &&TestCase| {
            let programs = case.check.programs(&case.program).unwrap_or_default();
            let programs: Vec<_> = programs.iter().map(AsRef::as_ref).collect();
            let sets: Vec<_> = match case.check.action() {
                Action::Run => self.instrumented.run(&programs).into_iter().map(|(_, set)| set).collect(),
                Action::Trace => {
                    self.instrumented.run_traced(&programs).into_iter().map(|(_, set)| set).collect()
                }
                Action::Print => {
                    self.instrumented.print_all(&programs).into_iter().map(|(_, set)| set).collect()
                }
            };
            sets.iter().flat_map(BranchSet::ones).collect()
        };
        cases.iter().map(taken).collect()
    }
}

impl Triage {
    /// The error tells why the file cannot be instrumented.
    pub(super) fn survey(&mut self) -> Result<Arc<Survey>, String> {
        let survey = self.survey.take().unwrap_or_else(|| self.take_survey().map(Arc::new));
        self.survey.insert(survey).clone()
    }

    fn take_survey(&mut self) -> Result<Survey, String> {
        let instrumented = self.comparator.runner.target.instrumented()?;
        let dialect = self.comparator.rust_side.config.dialect;
        let core = Rule::of(if dialect.is_small20() { Dialect::SMALL20 } else { Dialect::SMALL21 });
        let numbers: Vec<_> = (0..self.cases.corpus_size() + CASES).collect();
        let source = &*self.cases;
        let survey = |numbers: &[u64]| {
            let cases =
                numbers.iter().filter_map(|&number| Some((number, source.to_run(number)?))).collect_vec();
            let runs =
                instrumented.run_within(&cases.iter().map(|(_, case)| &case.program).collect_vec(), LIMITS);
            let ended = cases.into_iter().zip(runs).filter(|(_, (answer, _))| answer.is_definite());
            let surveyed = ended.map(|((number, case), (answer, taken))| {
                let (rules, error) =
                    case.expected.as_ref().map(|it| (it.rules, it.error)).unwrap_or_default();
                let has_feature = !rules.is_subset(core) || !case.program.unknown_names().is_empty();
                Surveyed { number, answer, taken, rules, error, has_feature }
            });
            surveyed.collect_vec()
        };
        let batches = numbers.chunks(BATCH).collect_vec();
        let cases = std::thread::scope(|scope| {
            let shares = batches.chunks(batches.len().div_ceil(self.jobs.max(1)));
            let threads =
                shares.map(|share| scope.spawn(|| share.iter().flat_map(|it| survey(it)).collect_vec()));
            let joined = threads.collect_vec().into_iter().map(|thread| thread.join());
            joined.flat_map(|cases| cases.unwrap_or_else(|panic| std::panic::resume_unwind(panic))).collect()
        });
        Ok(Survey { instrumented, cases })
    }
}
