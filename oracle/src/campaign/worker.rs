//! One thread's job: make a batch of cases, have them judged, and count.

use std::sync::Arc;

use small21_gen::unknown::reachability_probe;
use small21_interp::Outcome;

use super::counts::Counts;
use crate::binding::{Cases, Drawn, Subject};
use crate::check::{Calibration, Comparator, Judgement, Reason, Ruling, TestCase};
use crate::target::{Answer, RunLimits};
use crate::triage::{Pattern, Sighting, Triage};

/// After this many hangs or deaths the rest of a batch is skipped, so that they cannot eat the budget.
const DEATHS_IN_A_BATCH: usize = 3;

/// What some cases came to.
#[derive(Default)]
pub(super) struct Results {
    pub counts: Counts,
    pub sightings: Vec<Sighting>,
    /// The case after the last one.
    pub next_case: u64,
}

impl Results {
    pub fn add(&mut self, other: Results) {
        self.counts.add(other.counts);
        self.sightings.extend(other.sightings);
        self.next_case = self.next_case.max(other.next_case);
    }
}

pub(super) struct Worker {
    comparator: Comparator,
    cases: Arc<Cases>,
}

/// Cases that run under the same limits.
#[derive(Default)]
struct Batch {
    cases: Vec<TestCase>,
    labels: Vec<(u64, Option<Subject>)>,
}

impl Worker {
    pub fn new(triage: &Triage) -> Worker {
        Worker { comparator: triage.comparator.fork(), cases: Arc::clone(&triage.cases) }
    }

    /// Programs like `avoided` are not run.
    pub fn run(&mut self, numbers: &[u64], avoided: &[Pattern], results: &mut Results) {
        results.next_case = results.next_case.max(numbers.last().map_or(0, |last| last + 1));
        let (mut core, mut unknown) = (Batch::default(), Batch::default());
        for &number in numbers {
            let Drawn { case, subject } = self.cases.case(number);
            if avoided
                .iter()
                .any(|pattern| pattern.may_recur_in(&case, self.comparator.runner.target.profile()))
            {
                results.counts.count(&case, &Judgement::Inconclusive(Reason::Skipped));
                continue;
            }
            let batch = if case.expected.is_some() { &mut core } else { &mut unknown };
            batch.cases.push(case);
            batch.labels.push((number, subject));
        }
        // Once the target is known to hang, a slow program is not worth a long wait.
        let limits = if avoided.is_empty() { RunLimits::NORMAL } else { RunLimits::BRIEF };
        self.judge(&core, limits.with_max_deaths(DEATHS_IN_A_BATCH), results);
        self.judge(&unknown, Calibration::LIMITS, results);
    }

    fn judge(&mut self, batch: &Batch, limits: RunLimits, results: &mut Results) {
        let rulings = self.comparator.rule_on(&batch.cases, limits);
        for ((case, &(number, subject)), ruling) in batch.cases.iter().zip(&batch.labels).zip(&rulings) {
            results.counts.count(case, &ruling.judgement);
            if case.expected.is_none() {
                results.counts.reach.tried(subject, &ruling.upheld);
            }
            if let Some(difference) = ruling.judgement.difference() {
                let (failing, profile) =
                    (ruling.culprit.as_ref().unwrap_or(case), self.comparator.runner.target.profile());
                results
                    .sightings
                    .push(Sighting { number, pattern: Pattern::new(difference.symptom, failing, profile) });
            }
        }
        self.executed_subjects(batch, &rulings)
            .into_iter()
            .for_each(|subject| results.counts.reach.ran(subject));
    }

    /// Of the cases that ended `ok`. With an error in its subject's place, such a program ends differently.
    fn executed_subjects(&mut self, batch: &Batch, rulings: &[Ruling]) -> Vec<Subject> {
        let is_ok = |answer: &Answer| matches!(answer.outcome(), Some(Outcome::Ok(_)));
        let probes =
            batch.cases.iter().zip(&batch.labels).zip(rulings).filter_map(|((case, label), ruling)| {
                let subject =
                    label.1.filter(|_| !ruling.answers.is_empty() && ruling.answers.iter().all(is_ok))?;
                let programs = case.check.programs(&case.program);
                let first = programs.as_ref().map_or(&case.program, |programs| &programs[0]);
                Some((reachability_probe(first), (subject, &ruling.answers[0])))
            });
        let (probes, subjects): (Vec<_>, Vec<_>) = probes.unzip();
        let answers =
            self.comparator.runner.engine.run(&probes.iter().collect::<Vec<_>>(), Calibration::LIMITS);
        let differing = subjects
            .into_iter()
            .zip(answers)
            .filter(|((_, usual), it)| it.outcome().is_some() && it != *usual);
        differing.map(|((subject, _), _)| subject).collect()
    }
}
