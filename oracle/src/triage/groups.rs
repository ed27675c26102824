//! Decides which failures are worth reducing.
//!
//! A reduced program leaves a pattern: its symptom, and the few rules or unknown constructors that it needs.
//! A later failure with that symptom, which uses those, is counted without being reduced. Any other failure
//! may be another fault, so it is reduced first. Counted failures are still reduced now and then, in case a
//! rare fault hides among them.

use std::hash::{DefaultHasher, Hash, Hasher};

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use small21_interp::Error;

use super::Reduced;
use super::keys::is_witness;
use crate::check::{DifferenceKind, Excuse, Property, Reason, Symptom, TestCase};
use crate::summary::Key;
use crate::target::Profile;

/// Reductions allowed at the start, and how many failures earn one more. Memory and time stay
/// bounded even when every program fails.
const FIRST_REDUCTIONS: u64 = 60;
const FAILURES_FOR_A_REDUCTION: u64 = 400;
const MOST_PATTERNS: usize = 2000;
/// Reducing a hang takes a hundred times as long as reducing anything else.
const MOST_FATAL_PATTERNS: usize = 3;
/// Programs like those that hung or killed the target are avoided after this many have.
const COSTLY_SIGHTINGS: u64 = 8;
/// After this many failures of one pattern have come to nothing, ever fewer are tried.
const ATTEMPTS: u64 = 8;

const EXAMPLES: usize = 20;

/// The cheap signature of a failure. It is all numbers, because a checkpoint stores it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pattern {
    /// A digest of the property and the excuse.
    family: u64,
    /// A digest of the symptom. Nothing, if any symptom of the family will do.
    look: Option<u64>,
    /// The rules that the program uses on the Rust side, or else its unknown constructors, as bits.
    needs: u64,
    /// The error on the Rust side.
    error: Option<usize>,
    is_of_the_rust_side: bool,
    is_timeout: bool,
    is_fatal: bool,
}

/// A failing case, by its number.
#[derive(Clone, Copy, Debug)]
pub struct Sighting {
    pub number: u64,
    pub pattern: Pattern,
}

/// What a failure is counted under.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Fate {
    /// One of its keys.
    Finding(Key),
    /// Its option.
    Claim(String),
    /// The reason.
    Refused(String),
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Groups {
    known: Vec<Known>,
    refused: Vec<Known>,
    failures: u64,
    reductions: u64,
    /// The numbers of the first cases that were counted under each key.
    examples: Vec<(Key, Vec<u64>)>,
    /// The key of each crash in an unknown construct, with the keys that its cause may have.
    pub crashes: Vec<(Key, Vec<Key>)>,
}

#[derive(Serialize, Deserialize)]
struct Known {
    pattern: Pattern,
    fate: Fate,
    sightings: u64,
    /// Rules that no reduced failure of this pattern has used yet.
    untried_rules: u64,
}

/// By its text, since an interned name hashes differently in each process.
fn digest(value: impl std::fmt::Debug) -> u64 {
    let mut hasher = DefaultHasher::new();
    format!("{value:?}").hash(&mut hasher);
    hasher.finish()
}

fn needs(case: &TestCase, is_of_the_rust_side: bool, profile: &Profile) -> u64 {
    match &case.expected {
        Some(expected) if is_of_the_rust_side => expected.rules.as_u64(),
        Some(_) => 0,
        None => {
            let names = case.check.constructors(&case.program);
            let bits = profile.unknown.iter().zip((0..u64::BITS).cycle());
            bits.filter(|(unknown, _)| names.contains(&unknown.name)).fold(0, |all, (_, bit)| all | 1 << bit)
        }
    }
}

impl Pattern {
    pub fn new(symptom: Symptom, case: &TestCase, profile: &Profile) -> Pattern {
        let is_of_the_rust_side = symptom.property == Property::RustSide;
        let pattern = Pattern {
            family: digest((symptom.property, symptom.excuse)),
            // Two programs that should agree can part in any way, and it is still one broken property.
            look: Some(digest(
                (is_of_the_rust_side || symptom.kind == DifferenceKind::Crash).then_some(symptom),
            )),
            needs: needs(case, is_of_the_rust_side, profile),
            error: case.expected.as_ref().and_then(|it| it.error).map(|error| error as usize),
            is_of_the_rust_side,
            is_timeout: symptom.kind == DifferenceKind::Timeout,
            is_fatal: symptom.is_fatal,
        };
        match symptom.excuse {
            // It is recognised exactly, so it is never reduced twice, and keeps no program from running.
            Some(Excuse::Course(_)) => Pattern {
                family: digest(symptom.excuse),
                look: None,
                needs: 0,
                is_of_the_rust_side: false,
                is_fatal: false,
                ..pattern
            },
            _ => pattern,
        }
    }

    pub fn may_recur_in(&self, case: &TestCase, profile: &Profile) -> bool {
        let error = case.expected.as_ref().and_then(|it| it.error).map(|error| error as usize);
        self.is_of_the_rust_side == case.expected.is_some()
            && self.needs & !needs(case, self.is_of_the_rust_side, profile) == 0
            && self.error.is_none_or(|own| error == Some(own))
    }

    /// Under a short time limit, a stack that grows without end looks like a hang.
    fn looks_like(&self, failure: &Pattern) -> bool {
        let both_hang = (self.is_timeout || failure.is_timeout) && self.is_fatal && failure.is_fatal;
        self.family == failure.family && (self.look.is_none() || self.look == failure.look || both_hang)
    }

    fn is_part_of(&self, failure: &Pattern) -> bool {
        self.family == failure.family && self.needs & !failure.needs == 0
    }

    /// A wrong step can end in any error, or in none. A wrong check shows only at that check.
    fn may_lead_anywhere(&self) -> bool {
        self.is_of_the_rust_side
            && self.error.and_then(|error| Error::all().nth(error)).is_none_or(is_witness)
    }
}

impl Groups {
    pub fn costly_patterns(&self) -> Vec<Pattern> {
        let costly = self.known.iter().filter(|known| known.pattern.is_fatal);
        let sightings: u64 = costly.clone().map(|known| known.sightings).sum();
        costly.filter(|_| sightings >= COSTLY_SIGHTINGS).map(|known| known.pattern).collect()
    }

    pub fn keep_example(&mut self, key: Key, number: u64) {
        match self.examples.iter_mut().find(|(own, _)| *own == key) {
            Some((_, numbers)) => numbers.extend((numbers.len() < EXAMPLES).then_some(number)),
            None => self.examples.push((key, vec![number])),
        }
    }

    /// The first ones, in order.
    pub fn examples_of(&self, keys: &[Key]) -> Vec<u64> {
        let numbers =
            self.examples.iter().filter(|(key, _)| keys.contains(key)).flat_map(|(_, numbers)| numbers);
        numbers.copied().k_smallest(EXAMPLES).collect()
    }

    /// Nothing, if the failure is to be reduced.
    pub fn fate_of(&mut self, failure: &Pattern, in_a_hurry: bool) -> Option<Fate> {
        self.failures += 1;
        if let Some(position) = self.known_cause(failure, in_a_hurry) {
            self.known[position].sightings += 1;
            return Some(self.known[position].fate.clone());
        }
        if let Some(refused) = self.refused.iter_mut().find(|refused| refused.pattern == *failure) {
            refused.sightings += 1;
            if refused.sightings > ATTEMPTS && !refused.sightings.is_power_of_two() {
                return Some(refused.fate.clone());
            }
        }
        self.reductions += u64::from(failure.look.is_some());
        None
    }

    /// A difference from the Rust side is never given up: the next one may be real, and cheap to tell.
    pub fn refuse(&mut self, pattern: Pattern, reason: Reason) {
        let is_new = self.refused.iter().all(|refused| refused.pattern != pattern);
        if is_new && !pattern.is_of_the_rust_side && !matches!(reason, Reason::Machine(_)) {
            self.refused.push(Known {
                pattern,
                fate: Fate::Refused(reason.to_string()),
                sightings: 1,
                untried_rules: 0,
            });
        }
    }

    pub fn learn(&mut self, Reduced { shown, original, .. }: &Reduced, fate: Fate, profile: &Profile) {
        // The failures to come are marked as the original was, before they lose what the baseline cannot run.
        let symptom = Symptom { excuse: original.difference.symptom.excuse, ..shown.difference.symptom };
        let pattern = match symptom.property {
            // Varying answers reach a campaign as differences from the Rust side, of any kind.
            Property::Steady => {
                let symptom = Symptom { property: Property::RustSide, ..symptom };
                Pattern { look: None, ..Pattern::new(symptom, &shown.case, profile) }
            }
            _ => Pattern::new(symptom, &shown.case, profile),
        };
        if pattern.is_fatal || self.known.iter().all(|known| known.pattern != pattern) {
            let untried_rules = !needs(&original.case, true, profile);
            self.known.push(Known { pattern, fate, sightings: 1, untried_rules });
        }
    }

    fn known_cause(&mut self, failure: &Pattern, in_a_hurry: bool) -> Option<usize> {
        let allowance = FIRST_REDUCTIONS + self.failures / FAILURES_FOR_A_REDUCTION;
        let spare = if in_a_hurry { 0 } else { allowance.saturating_sub(self.reductions) };
        if let Some(position) =
            self.best_known(|known| known.looks_like(failure) && known.is_part_of(failure))
        {
            let is_audited = spare > FIRST_REDUCTIONS / 2 && self.known[position].wants_audit(failure);
            return (!is_audited).then_some(position);
        }
        let alike = self.best_known(|known| known.looks_like(failure));
        // The same rules with another symptom are often the same fault, showing in another way.
        let related = self.best_known(|known| known.may_lead_anywhere() && known.is_part_of(failure));
        let fatal_patterns = self.known.iter().filter(|known| known.pattern.is_fatal).count();
        if self.known.len() >= MOST_PATTERNS {
            alike.or(related).or(self.best_known(|known| known.family == failure.family))
        } else if failure.is_fatal {
            alike.filter(|_| in_a_hurry || fatal_patterns >= MOST_FATAL_PATTERNS)
        } else {
            related.or(alike).filter(|_| spare == 0)
        }
    }

    /// The most specific of the patterns that pass `suits`.
    fn best_known(&self, suits: impl Fn(&Pattern) -> bool) -> Option<usize> {
        let suitable = self.known.iter().enumerate().filter(|(_, known)| suits(&known.pattern));
        suitable.max_by_key(|(_, known)| known.pattern.needs.count_ones()).map(|(position, _)| position)
    }
}

impl Known {
    /// Ever more rarely, and whenever a failure uses a rule for the first time: it may owe more to that rule.
    fn wants_audit(&mut self, failure: &Pattern) -> bool {
        let stands_out = self.sightings.is_power_of_two() || self.untried_rules & failure.needs != 0;
        let is_due =
            self.pattern.is_of_the_rust_side && !self.pattern.is_fatal && self.sightings >= 8 && stands_out;
        if is_due {
            self.untried_rules &= !failure.needs;
        }
        is_due
    }
}
