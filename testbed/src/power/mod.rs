//! How well campaigns find the planted faults: how soon, in how many findings, and how small.

mod plain;
mod triples;

use std::time::{Duration, Instant};

use anyhow::Result;
use small21_gen::with_seeded_bytes;
use small21_interp::Case;
use small21_oracle::campaign::{Budget, Campaign, Cases, Settings};
use small21_oracle::summary::{Finding, Kind, TargetReport};
use small21_oracle::target::Target;
pub use triples::{Triple, triples};

use crate::Patch;

/// How many programs a fault gets before it counts as a survivor.
pub const PROGRAMS: u64 = 20_000;

/// A planted fault, compiled.
pub struct Fault {
    pub patch: Patch,
    target: Target,
}

fn settings(seed: u64, count: u64) -> Settings {
    Settings {
        seed,
        jobs: 1,
        budget: Budget { count: Some(count), ..Budget::UNLIMITED },
        ..Settings::default()
    }
}

fn campaign(target: &Target, settings: &Settings) -> TargetReport {
    Campaign::new(Some(target), None, settings).run(None, |_| {})
}

impl Fault {
    pub fn open(patch: Patch) -> Result<Fault> {
        Ok(Fault { target: patch.open()??, patch })
    }

    /// After how many generated programs there is a finding. A note does not count.
    pub fn found_after(&self, seed: u64) -> Option<u64> {
        self.first_finding(settings(seed, PROGRAMS))
    }

    /// The same, with programs from the grammar alone.
    pub fn found_by_plain_grammar(&self, seed: u64) -> Option<u64> {
        let dialect = self.patch.dialect;
        let program = |case| with_seeded_bytes(seed, case, |bytes| plain::program(dialect, bytes));
        let cases: Vec<_> = (0..PROGRAMS).map(|case| Case::new(program(case), dialect)).collect();
        self.found_in_corpus(&cases)
    }

    /// The same, with the corpus and nothing else.
    pub fn found_in_corpus(&self, corpus: &[Case]) -> Option<u64> {
        let mut settings = Settings { corpus: corpus.to_vec(), ..settings(0, 0) };
        settings.budget.count = Some(self.cases(&settings).corpus_size());
        self.first_finding(settings)
    }

    fn first_finding(&self, mut settings: Settings) -> Option<u64> {
        settings.budget.until_first_finding = true;
        campaign(&self.target, &settings).findings.iter().map(|finding| finding.first_seen).min()
    }

    fn cases(&self, settings: &Settings) -> Cases {
        Cases::new(self.target.profile().config(), settings)
    }

    /// What a whole campaign reports.
    pub fn findings(&self, seed: u64, count: u64) -> Vec<Finding> {
        campaign(&self.target, &settings(seed, count)).findings
    }

    /// How long it takes to confirm and reduce the program in which a finding was first seen. Hangs aside.
    pub fn time_to_reduce(&self, finding: &Finding, seed: u64) -> Option<Duration> {
        let settings = settings(seed, PROGRAMS);
        let program = self.cases(&settings).program(finding.first_seen - 1).program;
        let mut bench = Campaign::new(Some(&self.target), None, &settings).bench()?;
        let started = Instant::now();
        bench
            .shrink(&program)
            .filter(|reduced| reduced.symptom.kind != Kind::Timeout)
            .map(|_| started.elapsed())
    }

    /// Whether this fault alone makes the finding's program differ.
    pub fn is_shown_by(&self, finding: &Finding) -> bool {
        let settings = settings(0, 0);
        let bench = Campaign::new(Some(&self.target), None, &settings).bench();
        let case = Case::parse(&finding.case).ok();
        bench.zip(case).is_some_and(|(mut bench, case)| bench.confirm(&case.program).symptom().is_some())
    }
}

/// The lines of a finding's program, as `fmt` prints it, without headers.
pub fn lines(finding: &Finding) -> usize {
    finding.program.lines().filter(|line| !line.starts_with("//")).count()
}
