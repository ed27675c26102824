//! One worker's job: generate a batch, run it on both sides, compare.

use small21_gen::Generated;
use small21_interp::Case;
use small21_interp::machine::Config;

use super::Campaign;
use super::counts::Counts;
use crate::compare::{Comparison, Doubt, Expectation};
use crate::learn::{Batch, Study};
use crate::summary::{Finding, Kind};
use crate::target::{Answer, Engine, RunLimits, Target};
use crate::triage::{Baseline, Failure, Pattern};

/// After this many hangs or deaths the rest of a batch is skipped, so that they cannot eat the budget.
const DEATHS_IN_A_BATCH: usize = 3;
/// For each worker in a round. More would only repeat them.
const MOST_BROKEN_PROMISES: usize = 10;

/// What some cases came to.
#[derive(Default)]
pub(super) struct Results {
    pub counts: Counts,
    pub failures: Vec<Failure>,
    /// Failures of the Rust side's own checks.
    pub broken: Vec<Finding>,
    /// The cases with unknown constructors or laws.
    pub studied: Batch,
    /// The case after the last one.
    pub next_case: u64,
}

impl Results {
    pub fn add(&mut self, other: Results) {
        self.counts.add(other.counts);
        self.failures.extend(other.failures);
        self.broken.extend(other.broken);
        self.studied.add(other.studied);
        self.next_case = self.next_case.max(other.next_case);
    }
}

pub(super) struct Worker<'w> {
    campaign: &'w Campaign<'w>,
    engine: Option<Engine>,
    baseline: Option<Baseline>,
}

struct Trial {
    case: u64,
    expected: Expectation,
}

impl<'w> Worker<'w> {
    pub fn new(campaign: &'w Campaign<'w>) -> Worker<'w> {
        Worker {
            campaign,
            engine: campaign.target.map(Target::engine),
            baseline: campaign.baseline.map(Baseline::new),
        }
    }

    /// Programs like `avoided` are not run: each would cost a hang or a new process.
    pub fn run(&mut self, cases: &[u64], avoided: &[Pattern], study: Option<&Study>, results: &mut Results) {
        results.next_case = results.next_case.max(cases.last().map_or(0, |last| last + 1));
        let (studied, cases): (Vec<u64>, Vec<u64>) =
            cases.iter().partition(|&&case| study.is_some_and(|study| study.claims(case)));
        if let (Some(study), Some(engine)) = (study, &mut self.engine) {
            results.studied.add(study.run(&studied, engine));
        }
        let (campaign, mut trials) = (self.campaign, Vec::with_capacity(cases.len()));
        let programs = cases.into_iter().filter_map(|case| {
            let (generated, run) = campaign.cases.program_and_run(case);
            if campaign.settings.self_checks && results.broken.len() < MOST_BROKEN_PROMISES {
                results.broken.extend(broken_promise(case, &generated, campaign.judge.config));
            }
            let expected = campaign.judge.expect_from(run);
            let is_avoided = || avoided.iter().any(|pattern| pattern.may_recur_in(&expected));
            if let Some(doubt) = expected.doubt().or(is_avoided().then_some(Doubt::Skipped)) {
                results.counts.count(&expected, Comparison::Inconclusive(doubt));
                return None;
            }
            trials.push(Trial { case, expected });
            Some(generated.program)
        });
        let Some(engine) = &mut self.engine else {
            programs.for_each(drop);
            return trials.iter().for_each(|trial| results.counts.count(&trial.expected, Comparison::Agree));
        };
        // Once the target is known to hang, a slow program is not worth a long wait.
        let patience = if avoided.is_empty() { RunLimits::NORMAL } else { RunLimits::BRIEF };
        let answers = engine.run_owned(programs, patience.with_max_deaths(DEATHS_IN_A_BATCH));
        self.compare(&trials, answers, results);
    }

    fn compare(&mut self, trials: &[Trial], answers: Vec<Answer>, results: &mut Results) {
        for (trial, answer) in trials.iter().zip(answers) {
            let comparison = self.campaign.judge.compare(&trial.expected, &answer);
            results.counts.count(&trial.expected, comparison);
            if let Comparison::Differ(symptom) = comparison {
                let program = || self.campaign.cases.program(trial.case).program;
                let inherited =
                    self.baseline.as_mut().and_then(|baseline| baseline.shares(&program(), &answer));
                let pattern = Pattern::new(symptom, &trial.expected, inherited == Some(true));
                results.failures.push(Failure { case: trial.case, pattern });
            }
        }
    }
}

fn broken_promise(case: u64, generated: &Generated, config: Config) -> Option<Finding> {
    let broken = generated.verify(config).err()?;
    let text = Case::new(generated.program.clone(), config.dialect).to_string();
    Some(Finding {
        kind: Kind::Property,
        sentence: format!("small21 disagrees with itself about this program: {broken}."),
        keys: vec![broken.split([',', ':']).next().unwrap_or_default().to_owned()],
        expected: "the generator, the machine, the printer and the parser agree".to_owned(),
        actual: broken,
        program: text.clone(),
        case: text,
        first_seen: case + 1,
        count: 1,
        ..Finding::default()
    })
}
