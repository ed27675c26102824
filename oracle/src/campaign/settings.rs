//! What the user decides about a campaign.

use std::path::PathBuf;
use std::time::Duration;

use sha2::{Digest, Sha256};
use small21_interp::machine::{self, Config};
use small21_interp::{Case, Dialect};

use crate::binding::Recipe;
use crate::check::Terms;
use crate::summary::{RunInfo, Shard, TargetReport};
use crate::target::{OpenOptions, Spec, Target};

/// The name of the Rust side, where it is checked against nothing but the generator.
pub const RUST_ALONE: &str = "rust";
/// How many compared programs it takes to pass a submission.
const PASS_NEEDS: u64 = 2000;

#[derive(Clone)]
pub struct Settings {
    pub seed: u64,
    /// For a campaign without a target. A target has its own.
    pub dialect: Option<Dialect>,
    pub terms: Terms,
    pub budget: Budget,
    pub jobs: usize,
    pub shard: Shard,
    pub laws: Option<PathBuf>,
    pub corpus: Vec<Case>,
    pub self_checks: bool,
    pub aftermath: Aftermath,
    /// Each loads the interpreter, and then one of its author's files of tests.
    pub test_files: Vec<Target>,
}

/// What is done once the verdict is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Aftermath {
    /// Find the suspects of each finding, and the student's lines that no program reached.
    pub locates: bool,
    pub runs_examples: bool,
    pub mends: bool,
    pub measures_strength: bool,
}

impl Aftermath {
    pub const NONE: Aftermath =
        Aftermath { locates: false, runs_examples: false, mends: false, measures_strength: false };
}

/// With a count, a time limit only cuts the run short, and such a run cannot pass.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Budget {
    /// Over all shards.
    pub count: Option<u64>,
    /// In its place, for a command or a file whose trace cannot be switched off: they are many times slower.
    pub count_if_slow: Option<u64>,
    pub time: Option<Duration>,
}

impl Budget {
    /// That of `validate`. It is a count, so that the load of the machine decides nothing. The time only keeps
    /// one file from holding up a class.
    pub const DEFAULT: Budget =
        Budget { count: Some(30_000), count_if_slow: Some(4000), time: Some(Duration::from_secs(600)) };

    pub const fn count(count: u64) -> Budget {
        Budget { count: Some(count), count_if_slow: None, time: None }
    }
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            seed: 0,
            dialect: None,
            terms: Terms::default(),
            budget: Budget::count(10 * PASS_NEEDS),
            jobs: std::thread::available_parallelism().map_or(1, usize::from),
            shard: Shard::default(),
            laws: None,
            corpus: Vec::new(),
            self_checks: false,
            test_files: Vec::new(),
            aftermath: Aftermath { locates: true, ..Aftermath::NONE },
        }
    }
}

impl Settings {
    /// The report on a target whose campaign has not begun. `None` is the Rust side alone.
    pub fn waiting_report(&self, spec: Option<&Spec>) -> TargetReport {
        TargetReport {
            target: spec.map_or(RUST_ALONE.to_owned(), Spec::to_string),
            reason: Some("the run was stopped before its turn".to_owned()),
            run: self.run_info(None),
            ..TargetReport::default()
        }
    }

    pub fn budget_for(&self, target: Option<&Target>) -> Budget {
        let is_slow = target.is_some_and(|target| target.is_command() || !target.profile().trace_is_off);
        Budget { count: self.budget.count_if_slow.filter(|_| is_slow).or(self.budget.count), ..self.budget }
    }

    pub(super) fn recipe(&self) -> Recipe<'_> {
        let Settings { seed, self_checks, .. } = *self;
        Recipe {
            seed,
            count: self.budget.count,
            corpus: &self.corpus,
            laws: self.laws.as_deref(),
            self_checks,
        }
    }

    /// The Rust machine as a target, for want of another.
    pub(super) fn rust_alone(&self) -> Target {
        let codes = self.terms.codes;
        let run = move |case: &Case| {
            machine::run(&case.program, Config::from(case)).into_outcome(case.dialect, codes)
        };
        let options = OpenOptions::in_dialect(self.dialect);
        Target::open(&Spec::closure(RUST_ALONE, run), &options).expect("a closure needs no preparing")
    }

    pub(super) fn run_info(&self, target: Option<&Target>) -> RunInfo {
        let version = env!("CARGO_PKG_VERSION");
        let Terms { codes, excuses, claimed, baseline, solution, features } = &self.terms;
        let laws = self.laws.as_ref().and_then(|path| std::fs::read(path).ok());
        let texts = [target, baseline.as_deref(), solution.as_deref()].map(|file| file.map(Target::digest));
        let dialect = target.map(|target| target.profile().dialect);
        let decisive = (
            version,
            self.seed,
            dialect,
            codes,
            ([excuses, claimed], features),
            laws,
            (texts, self.test_files.iter().map(Target::digest).collect::<Vec<_>>()),
            (self.self_checks, self.aftermath.measures_strength),
            self.corpus.len(),
        );
        RunInfo {
            version: version.to_owned(),
            seed: self.seed,
            codes: codes.to_string(),
            fingerprint: format!("{:.16x}", Sha256::digest(format!("{decisive:?}"))),
            count: self.budget_for(target).count,
            shard: self.shard,
            needs_compared: PASS_NEEDS,
            ..RunInfo::default()
        }
    }
}
