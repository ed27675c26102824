//! A worker's counts, in arrays, since it adds to them for every program.

use std::collections::HashMap;

use small21_interp::machine::{Rule, Rules};
use small21_interp::{Dialect, Error};

use crate::compare::{Comparison, Doubt, Excuse, Expectation};
use crate::summary::{Tally, TargetReport};

/// Room for every error and every rule.
const SLOTS: usize = 128;

pub(super) struct Counts {
    programs: u64,
    compared: u64,
    ended_ok: u64,
    steps: u64,
    errors: [u64; SLOTS],
    rules: [u64; SLOTS],
    doubts: HashMap<Doubt, u64>,
    excuses: HashMap<Excuse, u64>,
}

impl Default for Counts {
    fn default() -> Counts {
        let (errors, rules, doubts, excuses) = ([0; SLOTS], [0; SLOTS], HashMap::new(), HashMap::new());
        Counts { programs: 0, compared: 0, ended_ok: 0, steps: 0, errors, rules, doubts, excuses }
    }
}

impl Counts {
    /// Lists all that the dialect has, so that what was never reached shows as 0.
    pub fn blank_tally(dialect: Dialect) -> Tally {
        Tally {
            errors: Error::reachable_in(dialect).map(|error| (error.to_string(), 0)).collect(),
            rules: Rule::of(dialect).iter().map(|rule| (rule.to_string(), 0)).collect(),
            ..Tally::default()
        }
    }

    pub fn count(&mut self, expected: &Expectation, comparison: Comparison) {
        self.programs += 1;
        match comparison {
            Comparison::Inconclusive(doubt) => return *self.doubts.entry(doubt).or_default() += 1,
            Comparison::Excused(excuse) => return *self.excuses.entry(excuse).or_default() += 1,
            Comparison::Agree | Comparison::Differ(_) => {}
        }
        self.compared += 1;
        self.steps += expected.steps;
        match expected.error() {
            Some(error) => self.errors[error as usize] += 1,
            None => self.ended_ok += 1,
        }
        expected.rules.iter().for_each(|rule| self.rules[rule as usize] += 1);
    }

    /// Takes back differences that did not show again.
    pub fn unconfirmed(&mut self, programs: u64) {
        if programs > 0 {
            self.compared -= programs;
            *self.doubts.entry(Doubt::Unconfirmed).or_default() += programs;
        }
    }

    pub fn add(&mut self, other: Counts) {
        self.programs += other.programs;
        self.compared += other.compared;
        self.ended_ok += other.ended_ok;
        self.steps += other.steps;
        let slots = self.errors.iter_mut().chain(&mut self.rules);
        slots.zip(other.errors.iter().chain(&other.rules)).for_each(|(ours, theirs)| *ours += theirs);
        other.doubts.into_iter().for_each(|(doubt, count)| *self.doubts.entry(doubt).or_default() += count);
        other
            .excuses
            .into_iter()
            .for_each(|(excuse, count)| *self.excuses.entry(excuse).or_default() += count);
    }

    pub fn add_to(self, report: &mut TargetReport) {
        fn named<K: ToString>(
            counts: impl IntoIterator<Item = (K, u64)>,
        ) -> std::collections::BTreeMap<String, u64> {
            counts
                .into_iter()
                .filter(|(_, count)| *count > 0)
                .map(|(key, count)| (key.to_string(), count))
                .collect()
        }
        report.programs += self.programs;
        report.compared += self.compared;
        report.tally.add(&Tally {
            ended_ok: self.ended_ok,
            steps: self.steps,
            errors: named(Error::all().zip(self.errors)),
            rules: named(Rules::all().iter().zip(self.rules)),
            inconclusive: named(self.doubts),
            excused: named(self.excuses),
        });
    }
}
