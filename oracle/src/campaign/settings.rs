//! What the user decides about a campaign.

use std::path::PathBuf;
use std::time::Duration;

use sha2::{Digest, Sha256};
use small21_interp::{Case, Codes, Dialect};

use super::RUST_ALONE;
use crate::compare::Excuse;
use crate::learn::Invariant;
use crate::summary::{RunInfo, Shard, TargetReport};
use crate::target::{Spec, Target};

/// How many compared programs it takes to pass a submission.
const PASS_NEEDS: u64 = 2000;

#[derive(Clone, Debug)]
pub struct Settings {
    pub seed: u64,
    /// For a campaign without a target. A target has its own.
    pub dialect: Option<Dialect>,
    pub codes: Codes,
    pub budget: Budget,
    pub jobs: usize,
    pub shard: Shard,
    pub excuses: Vec<Excuse>,
    pub laws: Option<PathBuf>,
    pub skip_invariants: Vec<Invariant>,
    /// The first cases, as far as the target's dialect can express them. Their `expect` lines are not used.
    pub corpus: Vec<Case>,
    /// Also check the generator's promises, and that printing then parsing changes nothing.
    pub self_checks: bool,
}

/// A campaign ends at whichever limit comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    /// Over all shards.
    pub count: Option<u64>,
    pub time: Option<Duration>,
    /// A time limit that holds only once there is enough for a verdict, so that a busy machine decides nothing.
    pub soft_time: Option<Duration>,
    pub until_first_finding: bool,
}

impl Budget {
    pub const UNLIMITED: Budget =
        Budget { count: None, time: None, soft_time: None, until_first_finding: false };
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            seed: 0,
            dialect: None,
            codes: Codes::default(),
            budget: Budget { count: Some(10 * PASS_NEEDS), ..Budget::UNLIMITED },
            jobs: std::thread::available_parallelism().map_or(1, usize::from),
            shard: Shard::default(),
            excuses: Vec::new(),
            laws: None,
            skip_invariants: Vec::new(),
            corpus: Vec::new(),
            self_checks: false,
        }
    }
}

impl Settings {
    /// The report on a target whose campaign has not begun. `None` is the Rust side alone.
    pub fn waiting_report(&self, spec: Option<&Spec>) -> TargetReport {
        TargetReport {
            target: spec.map_or(RUST_ALONE.to_owned(), Spec::to_string),
            reason: Some("the run was stopped before its turn".to_owned()),
            run: self.run_info(Dialect::default(), [None, None]),
            ..TargetReport::default()
        }
    }

    pub(super) fn run_info(&self, dialect: Dialect, targets: [Option<&Target>; 2]) -> RunInfo {
        let version = env!("CARGO_PKG_VERSION");
        let excuses: Vec<_> = self.excuses.iter().map(Excuse::to_string).collect();
        let laws = self.laws.as_ref().and_then(|path| std::fs::read(path).ok());
        let texts = targets.map(|target| target.map(Target::digest));
        let Settings { seed, codes, self_checks, skip_invariants, corpus, .. } = self;
        let decisive =
            (version, seed, dialect, codes, excuses, laws, texts, self_checks, skip_invariants, corpus.len());
        let digest = Sha256::digest(format!("{decisive:?}"));
        RunInfo {
            version: version.to_owned(),
            seed: self.seed,
            codes: self.codes.to_string(),
            fingerprint: format!("{digest:.16x}"),
            count: self.budget.count,
            shard: self.shard,
            needs_compared: PASS_NEEDS,
            ..RunInfo::default()
        }
    }
}
