//! A worker's counts, in arrays, since it adds to them for every program.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;
use small21_interp::machine::{Rule, Rules};
use small21_interp::{Dialect, Error};

use super::reach::Reach;
use crate::check::{Excuse, Judgement, Reason, TestCase};
use crate::summary::{Tally, TargetReport};
use crate::triage::Triage;

/// Room for every error and every rule.
const SLOTS: usize = 128;

#[derive(Default)]
pub(super) struct Counts {
    pub reach: Reach,
    programs: u64,
    compared: u64,
    ended_ok: u64,
    steps: u64,
    errors: Slots,
    rules: Slots,
    inconclusive: HashMap<Reason, u64>,
    /// What each accepted option took out of the comparison.
    excused: HashMap<Excuse, u64>,
}

struct Slots([u64; SLOTS]);

impl Default for Slots {
    fn default() -> Slots {
        Slots([0; SLOTS])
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

    pub fn count(&mut self, case: &TestCase, judgement: &Judgement) {
        self.programs += 1;
        match judgement {
            Judgement::Inconclusive(reason) => return *self.inconclusive.entry(*reason).or_default() += 1,
            Judgement::Excused(excuse) => return *self.excused.entry(*excuse).or_default() += 1,
            Judgement::Fails(difference)
                if let Some(baseline @ Excuse::Baseline(_)) = difference.symptom.excuse =>
            {
                *self.excused.entry(baseline).or_default() += 1;
            }
            Judgement::Holds | Judgement::Fails(_) => {}
        }
        self.compared += 1;
        let Some(expected) = &case.expected else { return };
        self.steps += expected.steps;
        match expected.error {
            Some(error) => self.errors.0[error as usize] += 1,
            None => self.ended_ok += 1,
        }
        expected.rules.iter().for_each(|rule| self.rules.0[rule as usize] += 1);
    }

    pub fn add(&mut self, other: Counts) {
        self.reach.add(other.reach);
        self.programs += other.programs;
        self.compared += other.compared;
        self.ended_ok += other.ended_ok;
        self.steps += other.steps;
        let slots = self.errors.0.iter_mut().chain(&mut self.rules.0);
        slots.zip(other.errors.0.iter().chain(&other.rules.0)).for_each(|(ours, theirs)| *ours += theirs);
        other
            .inconclusive
            .into_iter()
            .for_each(|(it, count)| *self.inconclusive.entry(it).or_default() += count);
        other.excused.into_iter().for_each(|(it, count)| *self.excused.entry(it).or_default() += count);
    }

    pub fn add_to(self, report: &mut TargetReport, triage: &Triage) {
        fn named<K: ToString>(counts: impl IntoIterator<Item = (K, u64)>) -> BTreeMap<String, u64> {
            let occurring = counts.into_iter().filter(|(_, count)| *count > 0);
            occurring.map(|(key, count)| (key.to_string(), count)).collect()
        }
        report.programs += self.programs;
        report.compared += self.compared;
        report.add_extension(&self.reach.section(triage));
        for (reason, count) in self.inconclusive.into_iter().sorted_by_key(|(reason, _)| reason.to_string()) {
            report.count_inconclusive(reason, count);
        }
        // Triage counts a claim's programs, since it may find that they need no excuse.
        let accepted = self.excused.into_iter().filter(|(excuse, _)| triage.comparator.accepts(*excuse));
        let accepted: Vec<_> = accepted.collect();
        accepted.iter().for_each(|(excuse, count)| report.count_claimed(&excuse.to_string(), *count));
        report.tally.add(&Tally {
            ended_ok: self.ended_ok,
            steps: self.steps,
            errors: named(Error::all().zip(self.errors.0)),
            rules: named(Rules::all().iter().zip(self.rules.0)),
            excused: named(accepted.into_iter().filter(|(excuse, _)| !matches!(excuse, Excuse::Baseline(_)))),
            ..Tally::default()
        });
    }
}
