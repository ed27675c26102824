//! Campaigns on files with constructors that no dialect knows.

mod catalogue;
mod constructs;
mod extensions;
mod laws;
mod reach;
mod reshapings;
mod solution;

use std::path::PathBuf;

use small21_interp::Case;
use small21_oracle::campaign::{Budget, Campaign, Settings};
use small21_oracle::check::{Excuse, Property, Terms};
use small21_oracle::replay::{Replayed, Replayer};
use small21_oracle::summary::TargetReport;
use small21_oracle::target::{OpenOptions, Spec, Target};
use small21_testbed::{Patch, folder};

fn open(name: &str) -> Target {
    Patch::load(&format!("extensions/{name}")).unwrap().open().unwrap().unwrap()
}

fn example_laws(extension: &str) -> Option<PathBuf> {
    Some(folder().join(format!("../examples/laws/{extension}.laws"))).filter(|path| path.exists())
}

/// Most of the testbed's extensions are in the catalogue, so it is switched off to leave them to the laws.
fn without_meaning(excuses: &[Excuse]) -> Terms {
    Terms { excuses: [excuses, &[Excuse::SwitchedOff(Property::Meaning)]].concat(), ..Terms::default() }
}

fn settings(count: u64, laws: Option<PathBuf>) -> Settings {
    Settings {
        budget: Budget::count(count),
        jobs: 1,
        laws,
        terms: without_meaning(&[]),
        ..Settings::default()
    }
}

fn run(target: &Target, settings: &Settings) -> TargetReport {
    Campaign::new(Some(target), settings).run(None, |_| {})
}

fn replay(case: &str, source: String) -> Replayed {
    let mut replayer =
        Replayer::open(Spec::source("test.ml", source), &OpenOptions::default(), Terms::default()).unwrap();
    replayer.judge(&Case::parse(case).unwrap(), None).unwrap()
}

fn assert_replays(patch: &Patch, report: &TargetReport) {
    for finding in &report.findings {
        let [before, after] =
            [patch.source(), patch.unpatched()].map(|source| replay(&finding.case, source.unwrap()));
        assert!(matches!(before, Replayed::Failed(_)), "{}: {before:?}\n{}", patch.name, finding.case);
        assert_eq!(after, Replayed::Passed, "{}\n{}", patch.name, finding.case);
    }
}
