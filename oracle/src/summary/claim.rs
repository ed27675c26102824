//! The excuses that a run was given, and what each took out of the comparison.

use serde::{Deserialize, Serialize};

use super::{Finding, TargetReport};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Claim {
    /// As on the command line: `--changed or`.
    pub option: String,
    /// How many programs it took out of the comparison. One that is not accepted takes only those that differ.
    pub programs: u64,
    /// False if it is only the student's word, in her options file.
    pub accepted: bool,
    /// The smallest difference that it would excuse, if it is not accepted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub example: Option<Finding>,
}

impl Claim {
    /// Why the file cannot pass, if it would do so only by this claim.
    pub fn doubt(&self) -> Option<String> {
        (!self.accepted && self.programs > 0).then(|| {
            format!("it would pass only by the claim `{}` in its options file, which --trust-options-file accepts", self.option)
        })
    }
}

impl TargetReport {
    pub fn count_claimed(&mut self, option: &str, programs: u64) {
        self.claims.iter_mut().filter(|claim| claim.option == option).for_each(|it| it.programs += programs);
    }

    /// Keeps the simpler of `finding` and the claim's example.
    pub fn show_claim(&mut self, option: &str, finding: &Finding) {
        let is_outdone = |claim: &Claim| claim.example.as_ref().is_none_or(|it| finding.rank() < it.rank());
        if let Some(claim) = self.claims.iter_mut().find(|claim| claim.option == option && is_outdone(claim))
        {
            claim.example = Some(finding.clone());
        }
    }

    /// Adds what another shard saw of the same claim.
    pub(super) fn add_claim(&mut self, other: &Claim) {
        self.count_claimed(&other.option, other.programs);
        other.example.iter().for_each(|example| self.show_claim(&other.option, example));
    }
}
