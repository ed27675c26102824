//! How well campaigns find the planted faults: how soon, in how many findings, and how small.

mod location;
mod plain;
mod triples;

use std::time::{Duration, Instant};

use anyhow::Result;
pub use location::Location;
use small21_gen::with_seeded_bytes;
use small21_interp::Case;
use small21_oracle::campaign::{Aftermath, Budget, Campaign, Settings};
use small21_oracle::summary::{DifferenceKind, Finding, TargetReport};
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

fn campaign(target: &Target, seed: u64, count: u64) -> Campaign {
    Campaign::new(
        Some(target),
        &Settings {
            seed,
            jobs: 1,
            budget: Budget::count(count),
            aftermath: Aftermath::NONE,
            ..Settings::default()
        },
    )
}

impl Fault {
    pub fn open(patch: Patch) -> Result<Fault> {
        Ok(Fault { target: patch.open()??, patch })
    }

    /// After how many generated programs there is a finding that fails the file.
    pub fn found_after(&self, seed: u64) -> Option<u64> {
        // A short campaign has the same first programs, and compares fewer with the toplevel before it starts.
        [PROGRAMS / 100, PROGRAMS]
            .into_iter()
            .find_map(|count| first_finding(&campaign(&self.target, seed, count)))
    }

    /// The same, with programs from the grammar alone.
    pub fn found_by_plain_grammar(&self, seed: u64) -> Option<u64> {
        let dialect = self.patch.dialect;
        let program = |case| with_seeded_bytes(seed, case, |bytes| plain::program(dialect, bytes));
        self.found_in_corpus(&(0..PROGRAMS).map(|case| Case::new(program(case), dialect)).collect::<Vec<_>>())
    }

    /// The same, with these programs and no others.
    pub fn found_in_corpus(&self, corpus: &[Case]) -> Option<u64> {
        let mut campaign = campaign(&self.target, 0, 0);
        campaign.settings.corpus = corpus.to_vec();
        campaign.settings.budget = Budget::count(campaign.triage().ok()?.cases.corpus_size());
        first_finding(&campaign)
    }

    /// What a whole campaign reports.
    pub fn findings(&self, seed: u64, count: u64) -> Vec<Finding> {
        findings(&self.target, seed, count, false)
    }

    /// How long it takes to confirm and reduce the program in which a finding was first seen. Hangs aside.
    pub fn time_to_reduce(&self, finding: &Finding, seed: u64) -> Option<Duration> {
        let mut triage = campaign(&self.target, seed, 0).triage().ok()?;
        let (case, started) = (triage.cases.case(finding.first_seen - 1).case, Instant::now());
        let failure =
            triage.confirm(case).ok().filter(|it| it.difference.symptom.kind != DifferenceKind::Timeout)?;
        triage.reduce(failure).ok().map(|_| started.elapsed())
    }

    /// Whether this fault alone makes the finding's case fail.
    pub fn is_shown_by(&self, finding: &Finding) -> bool {
        let fails = || {
            let mut triage = campaign(&self.target, 0, 0).triage().ok()?;
            let case = triage.comparator.restore(&Case::parse(&finding.case).ok()?).ok()?.pop()?;
            triage.confirm(case).ok()
        };
        fails().is_some()
    }
}

/// Suspects join some findings, so they are looked for. Fixes part some, but each costs a campaign.
fn findings(target: &Target, seed: u64, count: u64, mends: bool) -> Vec<Finding> {
    let mut campaign = campaign(target, seed, count);
    campaign.settings.aftermath = Aftermath { locates: true, mends, ..Aftermath::NONE };
    campaign.run(None, |_| {}).findings
}

fn first_finding(campaign: &Campaign) -> Option<u64> {
    let mut run = campaign.start(None).ok()?;
    let first = |report: &TargetReport| {
        report.findings.iter().filter(|it| !it.inherited).map(|it| it.first_seen).min()
    };
    while first(&run.report).is_none() && run.next_round() {}
    first(&run.report)
}

/// The lines of a finding's program, as `fmt` prints it, without headers.
pub fn lines(finding: &Finding) -> usize {
    finding.program.lines().filter(|line| !line.starts_with("//")).count()
}
