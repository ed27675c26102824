//! Campaigns on files with constructors that no dialect knows.

mod extensions;
mod laws;
mod reach;
mod reshapings;

use std::path::PathBuf;

use small21_oracle::campaign::{Budget, Campaign, Settings};
use small21_oracle::summary::TargetReport;
use small21_oracle::target::Target;
use small21_testbed::{Patch, folder};

fn open(name: &str) -> Target {
    Patch::load(&format!("extensions/{name}")).unwrap().open().unwrap().unwrap()
}

fn example_laws(extension: &str) -> Option<PathBuf> {
    Some(folder().join(format!("../examples/laws/{extension}.laws"))).filter(|path| path.exists())
}

fn settings(count: u64, laws: Option<PathBuf>) -> Settings {
    Settings { budget: Budget::count(count), jobs: 1, laws, ..Settings::default() }
}

fn run(target: &Target, settings: &Settings) -> TargetReport {
    Campaign::new(Some(target), settings).run(None, |_| {})
}
