//! The results folder. It shows the latest result of every target that was judged into it.

pub mod atomic;
mod lock;
mod owned;
mod standing;
mod stored;
mod submission;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use small21_oracle::summary::{Summary, TargetReport};

use crate::report::diagnostic::Level;
use crate::report::{csv, html, json, junit, xlsx};
pub use owned::digest;
use owned::{RECORDS, Update};
use standing::{Standing, identity};
pub use stored::{SUMMARY, read, summary_file};
pub use submission::case_text;

const JUNIT: &str = "junit.xml";
const CLASS: &str = "class.csv";
/// Among the records: the last report on every target that ever ran a program here.
const EARLIER: &str = "earlier.json";
/// Among the records: the last run's own reports, however far it got.
const LAST_RUN: &str = "last-run.json";
/// Among the records: the path from here to the folder that the last run was started in.
const WORKING_FOLDER: &str = "working-folder";
const WAY_OUT: &str = "move it, or choose another folder with --out";

pub struct Folder {
    path: PathBuf,
    /// What the folder showed when this run began.
    shown: Vec<TargetReport>,
    last_run: Vec<TargetReport>,
    earlier: BTreeMap<PathBuf, TargetReport>,
    _lock: File,
}

impl Folder {
    /// Makes the folder if need be, and waits until no other run has it.
    /// Call it before a campaign: it refuses what `write` could not do.
    pub fn open(path: &Path) -> Result<Folder> {
        let records = owned::make_records(path)?;
        let _lock = lock::take(&records.join("lock"), path)?;
        let update = Update::begin(path);
        update.clear_drafts();
        let mut shown = shown(path, &update).map_err(|error| anyhow!("{error:#}; {WAY_OUT}"))?;
        // Scripts look for these by name, so another name would leave them reading old results.
        for name in [SUMMARY, JUNIT, CLASS, html::FILE_NAME] {
            ensure!(
                update.may_write(name),
                "{} was edited, or not written by small21, so it will not be replaced; {WAY_OUT}",
                path.join(name).display()
            );
        }
        let mut last_run = read_record(path, LAST_RUN)?.unwrap_or_else(|| shown.clone());
        let mut earlier = read_record(path, EARLIER)?.unwrap_or_default();

        let (here, ours) = (path.canonicalize()?, std::env::current_dir()?);
        let theirs =
            fs::read_to_string(records.join(WORKING_FOLDER)).and_then(|way| here.join(way).canonicalize());
        let theirs = theirs.ok().filter(|theirs| *theirs != ours);
        if let Some(theirs) = &theirs {
            for reports in [&mut shown, &mut last_run, &mut earlier] {
                standing::rebase(reports, theirs, &ours);
            }
        }
        let earlier = remember(&records.join(EARLIER), earlier, &last_run)?;
        log::debug!("{} holds earlier results on {} targets", path.display(), shown.len());
        let folder = Folder { path: path.into(), shown, last_run, earlier, _lock };
        if theirs.is_some() {
            folder.save_summaries(&folder.shown, &folder.last_run)?;
        }
        let way = pathdiff::diff_paths(&ours, &here).unwrap_or(ours);
        atomic::replace(&records.join(WORKING_FOLDER), way.to_string_lossy().as_bytes())?;
        Ok(folder)
    }

    /// The last report on this target or its student, finished or not, even if others were run here since.
    pub fn previous_of(&self, report: &TargetReport) -> Option<TargetReport> {
        let hers = || self.earlier.values().find(|earlier| standing::is_same_student(earlier, report));
        self.earlier.get(&identity(&report.target)).or_else(hers).cloned()
    }

    /// Saves the summary alone, which is cheap. The other files stay as the last whole run left them.
    pub fn checkpoint(&self, run: &Summary) -> Result<()> {
        self.save_summaries(&Standing::after(&run.targets, &self.shown).reports, &run.targets)
    }

    fn save_summaries(&self, shown: &[TargetReport], run: &[TargetReport]) -> Result<()> {
        let mut update = Update::begin(&self.path);
        add_summaries(&mut update, shown, run)?;
        update.commit()
    }

    /// Saves everything, and fills in each finding's `file` and `replay`.
    /// It gives the reports of earlier runs that the folder keeps beside this one's.
    pub fn write(&self, run: &mut Summary) -> Result<Summary> {
        let Standing { reports, outranked } = Standing::after(&run.targets, &self.shown);
        // A student keeps her row and her folder, whichever run judged her.
        let mut numbered: Vec<_> = reports.into_iter().enumerate().collect();
        numbered.sort_by(|(_, one), (_, other)| Path::new(&one.target).cmp(Path::new(&other.target)));
        let (places, by_name): (Vec<_>, _) = numbered.into_iter().unzip();
        let mut by_name = Summary::new(by_name);

        let mut update = Update::begin(&self.path);
        submission::add_all(&mut update, &self.path, &mut by_name)?;
        update.add(JUNIT, junit::render(&by_name)?)?;
        update.add(CLASS, csv::render(&by_name)?)?;
        update.add(html::FILE_NAME, html::render(&by_name))?;
        // Marks get typed into this one, which must neither be lost nor stop a run.
        let workbook = update.add(xlsx::FILE_NAME, xlsx::render(&by_name)?)?;
        if workbook != xlsx::FILE_NAME {
            Level::Note.show(format_args!(
                "{} has your changes, so the new table is in {workbook}",
                xlsx::FILE_NAME
            ));
        }

        let by_place: BTreeMap<_, _> = places.into_iter().zip(by_name.targets).collect();
        let mut kept = Vec::new();
        for (&place, report) in &by_place {
            match outranked.get(place) {
                Some(false) => run.targets[place] = report.clone(),
                _ => kept.push(report.clone()),
            }
        }
        add_summaries(&mut update, &Vec::from_iter(by_place.into_values()), &run.targets)?;
        update.commit_and_prune()?;
        Ok(Summary::new(kept))
    }
}

/// What `merge` takes from a folder: all that it shows, but for the last run's targets only that
/// run's own reports. An older one must not stand in for a shard that was cut short.
pub fn read_shard(path: &Path) -> Result<Summary> {
    let mut summary = read(path)?;
    let folder = summary_file(path).parent().unwrap_or(path).to_owned();
    // A summary that was put here by hand has nothing to do with the records.
    if Update::begin(&folder).is_ours(SUMMARY) && summary_file(path).ends_with(SUMMARY) {
        let own = read_record(&folder, LAST_RUN)?.unwrap_or_default();
        summary.targets.retain(|shown| own.iter().all(|own| own.target != shown.target));
        summary.targets.splice(..0, own);
    }
    Ok(summary)
}

fn add_summaries(update: &mut Update, shown: &[TargetReport], run: &[TargetReport]) -> Result<()> {
    update.add(SUMMARY, json::render(&Summary::new(shown.to_vec()))?)?;
    update.add(&format!("{RECORDS}/{LAST_RUN}"), json::render(&Summary::new(run.to_vec()))?)?;
    Ok(())
}

/// If the summary was moved away, the targets' own summaries tell what the folder holds.
fn shown(folder: &Path, update: &Update) -> Result<Vec<TargetReport>> {
    if folder.join(SUMMARY).is_file() {
        return Ok(read(folder)?.targets);
    }
    let own = update.ours().filter(|file| Path::new(file).ends_with(SUMMARY));
    let summaries = own.map(|file| read(&folder.join(file))).collect::<Result<Vec<_>>>()?;
    Ok(summaries.into_iter().flat_map(|summary| summary.targets).collect())
}

fn read_record(folder: &Path, name: &str) -> Result<Option<Vec<TargetReport>>> {
    let record = folder.join(RECORDS).join(name);
    record.is_file().then(|| Ok(read(&record)?.targets)).transpose()
}

/// Adds the last run to the record of earlier ones, and gives the newest report on each target.
fn remember(
    record: &Path,
    mut remembered: Vec<TargetReport>,
    last_run: &[TargetReport],
) -> Result<BTreeMap<PathBuf, TargetReport>> {
    // A file that did not compile this time has not lost its findings.
    let news = last_run.iter().filter(|report| report.programs > 0 || !report.findings.is_empty()).cloned();
    let news: Vec<_> = news.collect();
    remembered.retain(|old| !news.iter().any(|new| standing::is_same_student(old, new)));
    let earlier: BTreeMap<_, _> =
        remembered.into_iter().chain(news).map(|report| (identity(&report.target), report)).collect();
    if !earlier.is_empty() {
        let summary = Summary::new(earlier.values().cloned().collect());
        atomic::replace(record, json::render(&summary)?.as_bytes())?;
    }
    Ok(earlier)
}
