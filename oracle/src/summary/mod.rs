//! What a campaign found, in the shape of the JSON summary.
//!
//! Users store these, so a new field needs a default and none is ever renamed.

mod claim;
mod examples;
pub mod extension;
mod feature;
mod finding;
mod handed_in;
mod join;
mod key;
mod location;
mod merge;
mod tally;
mod understood;
mod verdict;

use serde::{Deserialize, Serialize};

pub use crate::check::DifferenceKind;
pub use claim::Claim;
pub use examples::{Agreement, Example, Examples};
pub use feature::{Feature, FeatureStatus, Replacement};
pub use finding::{Cause, Divergence, Finding, Footprint, Raise, Traces};
pub use handed_in::HandedIn;
pub use key::{Key, KeyKind};
pub use location::{Fix, Strength, Suspect};
pub use merge::merge;
pub use tally::Tally;
pub use understood::Understood;

pub const FORMAT: u32 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    pub format: u32,
    pub targets: Vec<TargetReport>,
}

impl Summary {
    pub fn new(targets: Vec<TargetReport>) -> Summary {
        Summary { format: FORMAT, targets }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Verdict {
    Pass,
    Fail,
    #[default]
    Inconclusive,
    Unusable,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct TargetReport {
    pub target: String,
    /// The name of her folder or file, without what the course site added.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub student: Option<String>,
    #[serde(skip_serializing_if = "HandedIn::is_empty")]
    pub handed_in: HandedIn,
    pub dialect: String,
    pub unknown_constructors: Vec<String>,
    /// The course's constructors that the file writes in its own way.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub replacements: Vec<Replacement>,
    pub verdict: Verdict,
    /// Why it is unusable or inconclusive.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The machine kept it from being judged, so its verdict says nothing against it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub machine_fault: bool,
    pub feature: Feature,
    /// Each excuse, from wherever it came.
    pub claims: Vec<Claim>,
    pub programs: u64,
    pub compared: u64,
    /// The simplest first.
    pub findings: Vec<Finding>,
    /// Differences that may well be intended. Each has a `reason`.
    pub notes: Vec<Finding>,
    /// What a `pass` does not cover.
    pub not_checked: Vec<String>,
    /// Phrases of the file that were skipped, missing confinement and the like.
    pub warnings: Vec<String>,
    /// Findings of the last run in the same folder that no longer show.
    pub fixed: Vec<Finding>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub strength: Option<Strength>,
    #[serde(skip_serializing_if = "Examples::is_empty")]
    pub examples: Examples,
    pub tally: Tally,
    #[serde(skip_serializing_if = "extension::Extension::is_empty")]
    pub extension: extension::Extension,
    pub run: RunInfo,
}

/// How a campaign was run: what `merge` and resuming must check.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct RunInfo {
    pub version: String,
    pub seed: u64,
    /// `course` or `definition`.
    pub codes: String,
    /// A digest of the target's text and of every option that decides what case k is and how it is judged.
    pub fingerprint: String,
    /// The number of cases asked for, over all shards.
    pub count: Option<u64>,
    pub shard: Shard,
    /// This shard has run all of its cases below this one.
    pub next_case: u64,
    /// False while it runs, and if it was interrupted.
    pub finished: bool,
    /// How many compared programs a `pass` needs.
    pub needs_compared: u64,
    /// The rules that a compared program must have used before a `pass`.
    pub needs_rules: Vec<String>,
    /// Reasons why the verdict is `inconclusive` at best, however many programs agree.
    pub doubts: Vec<String>,
    pub seconds: f64,
    /// What triage has learned, while the run is unfinished.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub checkpoint: Option<serde_json::Value>,
}

/// Shard `index` of `of` takes every case k with `k % of == index`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub index: u64,
    pub of: u64,
}

impl Default for Shard {
    fn default() -> Shard {
        Shard { index: 0, of: 1 }
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}/{}", self.index, self.of)
    }
}

impl std::str::FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Shard, Self::Err> {
        let numbers = text.split_once('/').and_then(|(index, of)| index.parse().ok().zip(of.parse().ok()));
        let shard = numbers.map(|(index, of)| Shard { index, of }).filter(|shard| shard.index < shard.of);
        shard.ok_or("a shard is I/N, with I from 0 to N-1")
    }
}
