//! The results folder. It shows the last run, and remembers what earlier ones found.

pub mod atomic;
mod owned;
mod stored;
mod submission;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use small21_oracle::summary::{Summary, TargetReport, Verdict};

use crate::report::{csv, html, json, junit};
pub use owned::digest;
use owned::{RECORDS, Update};
pub use stored::{read, summary_file};
pub use submission::case_text;

pub const SUMMARY: &str = "summary.json";
const JUNIT: &str = "junit.xml";
const CLASS: &str = "class.csv";
/// Among the records: the last report on every target that was ever run here.
const EARLIER: &str = "earlier.json";
const WAY_OUT: &str = "move it, or choose another folder with --out";

pub struct Folder {
    path: PathBuf,
    last_run: Vec<TargetReport>,
    earlier: BTreeMap<PathBuf, TargetReport>,
}

impl Folder {
    /// Makes the folder if need be. Call it before a campaign: it refuses what `write` could not do.
    pub fn open(path: &Path) -> Result<Folder> {
        let update = Update::begin(path)?;
        let last_run = path.join(SUMMARY).is_file().then(|| read(path)).transpose();
        let last_run = last_run.map_err(|error| anyhow!("{error:#}; {WAY_OUT}"))?;
        // Scripts look for these by name, so another name would leave them reading old results.
        for name in [SUMMARY, JUNIT, CLASS, html::FILE_NAME] {
            ensure!(
                update.may_write(name),
                "{} was edited, or not written by small21, so it will not be replaced; {WAY_OUT}",
                path.join(name).display()
            );
        }
        let last_run = last_run.map(|summary| summary.targets).unwrap_or_default();
        let earlier = remember(&path.join(RECORDS).join(EARLIER), &last_run)?;
        Ok(Folder { path: path.into(), last_run, earlier })
    }

    /// This target's report in the last run, if it was finished and that run was then stopped.
    pub fn finished_before_the_stop(&self, target: &str) -> Option<&TargetReport> {
        let mut usable = self.last_run.iter().filter(|report| report.verdict != Verdict::Unusable);
        let was_stopped = usable.clone().any(|report| !report.run.finished);
        usable.find(|report| was_stopped && report.run.finished && report.target == target)
    }

    /// The last report on this target, finished or not, even if other targets were run here since.
    pub fn previous_of(&self, target: &str) -> Option<TargetReport> {
        self.earlier.get(&identity(target)).cloned()
    }

    /// Saves the summary alone, which is cheap, and takes away the files of the run before.
    pub fn checkpoint(&self, summary: &Summary) -> Result<()> {
        let mut update = Update::begin(&self.path)?;
        update.add(SUMMARY, json::render(summary)?)?;
        update.commit()
    }

    /// Saves everything, and fills in each finding's `file` and `replay`.
    pub fn write(&self, summary: &mut Summary) -> Result<()> {
        let mut update = Update::begin(&self.path)?;
        submission::add_all(&mut update, &self.path, summary)?;
        update.add(SUMMARY, json::render(summary)?)?;
        update.add(JUNIT, junit::render(summary)?)?;
        update.add(CLASS, csv::render(summary)?)?;
        update.add(html::FILE_NAME, html::render(summary))?;
        update.commit()
    }
}

/// Adds the last run to the record of earlier ones, and gives the newest report on each target.
fn remember(record: &Path, last_run: &[TargetReport]) -> Result<BTreeMap<PathBuf, TargetReport>> {
    let remembered = if record.is_file() { read(record)?.targets } else { Vec::new() };
    // A file that did not compile this time has not lost its findings.
    let news = last_run.iter().filter(|report| report.programs > 0 || !report.findings.is_empty()).cloned();
    let earlier: BTreeMap<_, _> =
        remembered.into_iter().chain(news).map(|report| (identity(&report.target), report)).collect();
    if !earlier.is_empty() {
        let summary = Summary::new(earlier.values().cloned().collect());
        atomic::replace(record, json::render(&summary)?.as_bytes())?;
    }
    Ok(earlier)
}

/// The same for every way to name one file, such as `./rossi.ml` and `rossi.ml`.
fn identity(target: &str) -> PathBuf {
    Path::new(target).canonicalize().unwrap_or_else(|_| target.into())
}
