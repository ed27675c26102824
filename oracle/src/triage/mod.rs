//! From thousands of failing programs to one finding for each fault.
//!
//! A reduced program leaves a pattern: its symptom, and the few rules that it needs. A later failure
//! with that symptom, which uses those rules, is counted without being reduced. Any other failure may
//! be another fault, so it is reduced first. Counted failures are still reduced now and then, in case
//! a rare fault hides among them.

mod baseline;
mod bench;
mod explain;
mod intent;
mod keys;
mod shrink;
mod traces;

use small21_interp::machine::Rules;
use small21_interp::{Error, Program};

pub use baseline::Baseline;
pub use bench::{Bench, Compared};
pub use shrink::Reduced;

use crate::compare::{Expectation, Symptom};
use crate::summary::{Finding, Kind, TargetReport};

/// Reductions allowed at the start, and how many failures earn one more. Memory and time stay
/// bounded even when every program fails.
const FIRST_REDUCTIONS: u64 = 60;
const FAILURES_FOR_A_REDUCTION: u64 = 400;
const MOST_PATTERNS: usize = 2000;
/// A hang or a death is avoided once it has been seen this often.
const COSTLY_SIGHTINGS: u64 = 3;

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

    fn explains(&self, failure: &Pattern) -> bool {
        (self.symptom, self.inherited) == (failure.symptom, failure.inherited)
            && self.rules.is_subset(failure.rules)
    }

    /// Whether it takes the target's process with it, unlike an exception.
    fn is_costly(&self) -> bool {
        let raised =
            self.symptom.actual.is_some_and(|how| how.starts_with("raised") || how.starts_with("panicked"));
        self.symptom.kind == Kind::Timeout || (self.symptom.kind == Kind::Crash && !raised)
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
        let costly = self.known.iter().filter(|known| known.pattern.is_costly());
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
                None => self.investigate(&program_of(failure.case)),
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
        let is_full = self.known.len() >= MOST_PATTERNS;
        let spare = if in_a_hurry || is_full { 0 } else { allowance.saturating_sub(self.reductions) };
        let positions = 0..self.known.len();
        let most_specific = |position: &usize| self.known[*position].pattern.rules.len();
        if let Some(position) =
            positions.clone().filter(|&at| self.known[at].pattern.explains(failure)).max_by_key(most_specific)
        {
            return (spare <= FIRST_REDUCTIONS / 2 || !self.known[position].wants_audit(failure))
                .then_some(position);
        }
        // The same rules with another symptom are often the same fault, showing in another way.
        let related = positions.clone().filter(|&at| {
            let known = &self.known[at].pattern;
            known.inherited == failure.inherited
                && known.error.is_none()
                && known.rules.is_subset(failure.rules)
        });
        let related = related.max_by_key(|&at| self.known[at].sightings);
        let same_symptom = positions
            .clone()
            .find(|&at| Pattern { rules: Rules::empty(), ..self.known[at].pattern }.explains(failure));
        match (related, same_symptom) {
            _ if is_full => same_symptom.or(related).or(Some(0)),
            (Some(related), _)
                if spare == 0 || failure.is_costly() && self.known[related].pattern.is_costly() =>
            {
                Some(related)
            }
            (_, Some(same)) if spare == 0 => Some(same),
            _ => None,
        }
    }

    /// Confirms, reduces and explains one failure. Nothing, if it does not fail again when run alone.
    pub fn investigate(&mut self, program: &Program) -> Option<Finding> {
        self.reductions += 1;
        let reduced = self.bench.shrink(program)?;
        let finding = self.bench.explain(&reduced);
        let pattern =
            Pattern::new(reduced.symptom, &reduced.compared.expected, reduced.failed_by_inheritance);
        if self.known.iter().all(|known| known.pattern != pattern) {
            let untried_rules = !self.bench.judge.expect(program).rules;
            self.known.push(Known { pattern, key: finding.keys[0].clone(), sightings: 1, untried_rules });
        }
        Some(finding)
    }
}

impl Known {
    /// A failure that uses a rule for the first time may owe more to that rule than to this pattern.
    fn wants_audit(&mut self, failure: &Pattern) -> bool {
        let is_due = !self.pattern.is_costly()
            && self.sightings >= 8
            && !self.untried_rules.is_disjoint(failure.rules);
        if is_due {
            self.untried_rules -= failure.rules;
        }
        is_due
    }
}
