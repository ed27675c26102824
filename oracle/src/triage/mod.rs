//! From thousands of failing programs to one finding for each fault.
//!
//! A reduced program leaves a pattern: its symptom, and the few rules that it needs. A later failure
//! with that symptom, which uses those rules, is counted without being reduced. Any other failure may
//! be another fault, so it is reduced first. Counted failures are still reduced now and then, in case
//! a rare fault hides among them.

mod baseline;
mod bench;
mod explain;
mod ingredients;
mod intent;
mod keys;
mod shrink;
mod stand_ins;
mod traces;

use small21_interp::machine::Rules;
use small21_interp::{Error, Program};

pub use baseline::Baseline;
pub use bench::{Bench, Compared};
pub use shrink::Reduced;

use crate::compare::{Expectation, Symptom};
use crate::summary::{Finding, TargetReport};

/// Reductions allowed at the start, and how many failures earn one more. Memory and time stay
/// bounded even when every program fails.
const FIRST_REDUCTIONS: u64 = 60;
const FAILURES_FOR_A_REDUCTION: u64 = 400;
const MOST_PATTERNS: usize = 2000;
/// Reducing a hang takes a hundred times as long as reducing anything else.
const MOST_FATAL_PATTERNS: usize = 3;
/// Programs like those that hung or killed the target are avoided after this many have.
const COSTLY_SIGHTINGS: u64 = 8;

/// The cheap signature of a failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pattern {
    symptom: Symptom,
    error: Option<Error>,
    rules: Rules,
    inherited: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Failure {
    pub case: u64,
    pub pattern: Pattern,
}

impl Pattern {
    pub fn new(symptom: Symptom, expected: &Expectation, inherited: bool) -> Pattern {
        Pattern { symptom, error: expected.error(), rules: expected.rules, inherited }
    }

    pub fn may_recur_in(&self, expected: &Expectation) -> bool {
        self.rules.is_subset(expected.rules) && self.error.is_none_or(|error| expected.error() == Some(error))
    }

    fn looks_like(&self, failure: &Pattern) -> bool {
        self.symptom.resembles(failure.symptom) && self.inherited == failure.inherited
    }

    fn explains(&self, failure: &Pattern) -> bool {
        self.looks_like(failure) && self.rules.is_subset(failure.rules)
    }

    /// A wrong step can end in any error, or in none. A wrong check shows only at that check.
    fn may_lead_anywhere(&self) -> bool {
        self.error.is_none_or(keys::is_witness)
    }
}

struct Known {
    pattern: Pattern,
    /// One of the keys of its finding.
    key: String,
    sightings: u64,
    /// Rules that no reduced failure of this pattern has used yet.
    untried_rules: Rules,
}

pub struct Triage<'t> {
    pub bench: Bench<'t>,
    known: Vec<Known>,
    failures: u64,
    reductions: u64,
}

impl<'t> Triage<'t> {
    pub fn new(bench: Bench<'t>) -> Triage<'t> {
        Triage { bench, known: Vec::new(), failures: 0, reductions: 0 }
    }

    pub fn costly_patterns(&self) -> Vec<Pattern> {
        let costly = self.known.iter().filter(|known| known.pattern.symptom.is_fatal());
        let sightings: u64 = costly.clone().map(|known| known.sightings).sum();
        costly.filter(|_| sightings >= COSTLY_SIGHTINGS).map(|known| known.pattern).collect()
    }

    /// Records a round's failures, and tells how many of them did not fail again when run alone.
    /// In a hurry it reduces only what no finding could account for.
    pub fn sort_out(
        &mut self,
        failures: Vec<Failure>,
        program_of: &impl Fn(u64) -> Program,
        in_a_hurry: bool,
        report: &mut TargetReport,
    ) -> u64 {
        let mut unconfirmed = 0;
        for failure in failures {
            self.failures += 1;
            let finding = match self.known_cause(&failure.pattern, in_a_hurry) {
                Some(position) => {
                    self.known[position].sightings += 1;
                    if let Some(finding) = report.finding_mut(&self.known[position].key) {
                        finding.first_seen =
                            if finding.count == 0 { failure.case + 1 } else { finding.first_seen };
                        finding.count += 1;
                    }
                    continue;
                }
                None => self.investigate(&program_of(failure.case), report),
            };
            match finding {
                Some(finding) => report.record(Finding { first_seen: failure.case + 1, count: 1, ..finding }),
                None => unconfirmed += 1,
            }
        }
        unconfirmed
    }

    /// The pattern to count a failure under, or nothing if it is to be reduced.
    fn known_cause(&mut self, failure: &Pattern, in_a_hurry: bool) -> Option<usize> {
        let allowance = FIRST_REDUCTIONS + self.failures / FAILURES_FOR_A_REDUCTION;
        let spare = if in_a_hurry { 0 } else { allowance.saturating_sub(self.reductions) };
        if let Some(position) = self.best_known(|known| known.explains(failure)) {
            let is_audited = spare > FIRST_REDUCTIONS / 2 && self.known[position].wants_audit(failure);
            return (!is_audited).then_some(position);
        }
        let alike = self.best_known(|known| known.looks_like(failure));
        // The same rules with another symptom are often the same fault, showing in another way.
        let related = self.best_known(|known| {
            known.inherited == failure.inherited
                && known.may_lead_anywhere()
                && known.rules.is_subset(failure.rules)
        });
        let fatal_patterns = self.known.iter().filter(|known| known.pattern.symptom.is_fatal()).count();
        if self.known.len() >= MOST_PATTERNS {
            alike.or(related).or(Some(0))
        } else if failure.symptom.is_fatal() {
            alike.filter(|_| in_a_hurry || fatal_patterns >= MOST_FATAL_PATTERNS)
        } else {
            related.or(alike).filter(|_| spare == 0)
        }
    }

    /// The most specific of the patterns that pass `suits`.
    fn best_known(&self, suits: impl Fn(&Pattern) -> bool) -> Option<usize> {
        let suitable = self.known.iter().enumerate().filter(|(_, known)| suits(&known.pattern));
        suitable.max_by_key(|(_, known)| known.pattern.rules.len()).map(|(position, _)| position)
    }

    /// Confirms and reduces one failure. Nothing, if it does not fail again when run alone.
    pub fn investigate(&mut self, program: &Program, report: &TargetReport) -> Option<Finding> {
        self.reductions += 1;
        let reduced = self.bench.shrink(program)?;
        let mut finding = self.bench.identify(&reduced);
        if report.would_show(&finding) {
            self.bench.illustrate(&reduced, &mut finding);
        }
        let pattern =
            Pattern::new(reduced.symptom, &reduced.compared.expected, reduced.failed_by_inheritance);
        if pattern.symptom.is_fatal() || self.known.iter().all(|known| known.pattern != pattern) {
            let untried_rules = !self.bench.judge.expect(program).rules;
            self.known.push(Known { pattern, key: finding.keys[0].clone(), sightings: 1, untried_rules });
        }
        Some(finding)
    }
}

impl Known {
    /// Ever more rarely, and whenever a failure uses a rule for the first time: it may owe more to that rule.
    fn wants_audit(&mut self, failure: &Pattern) -> bool {
        let stands_out = self.sightings.is_power_of_two() || !self.untried_rules.is_disjoint(failure.rules);
        let is_due = !self.pattern.symptom.is_fatal() && self.sightings >= 8 && stands_out;
        if is_due {
            self.untried_rules -= failure.rules;
        }
        is_due
    }
}
