//! Counts of what a campaign ran.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::TargetReport;
use crate::check::Reason;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Tally {
    /// Compared programs that end `ok` on the Rust side.
    pub ended_ok: u64,
    /// Compared programs by the error that they end in. Every reachable error is listed, with 0 too.
    pub errors: BTreeMap<String, u64>,
    /// Compared programs by the rules that they used. Every rule of the dialect is listed.
    pub rules: BTreeMap<String, u64>,
    /// Programs that were not compared, by the reason.
    pub inconclusive: BTreeMap<String, u64>,
    /// Programs that an option took out of the comparison, by that option.
    pub excused: BTreeMap<String, u64>,
    /// The steps of all compared programs.
    pub steps: u64,
}

impl TargetReport {
    /// What the machine kept from running may have held a fault, so then the file cannot pass.
    pub fn count_inconclusive(&mut self, reason: Reason, programs: u64) {
        *self.tally.inconclusive.entry(reason.to_string()).or_default() += programs;
        let doubt = format!("some programs {reason}");
        if matches!(reason, Reason::Machine(_)) && !self.run.doubts.contains(&doubt) {
            self.run.doubts.push(doubt);
            self.machine_fault = true;
        }
    }
}

impl Tally {
    pub fn add(&mut self, other: &Tally) {
        self.ended_ok += other.ended_ok;
        self.steps += other.steps;
        for (ours, theirs) in [
            (&mut self.errors, &other.errors),
            (&mut self.rules, &other.rules),
            (&mut self.inconclusive, &other.inconclusive),
            (&mut self.excused, &other.excused),
        ] {
            theirs.iter().for_each(|(key, count)| *ours.entry(key.clone()).or_default() += count);
        }
    }
}
