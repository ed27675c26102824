//! Which report stands for each target, when several runs have used one results folder.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use small21_oracle::summary::{TargetReport, Verdict};

use crate::submissions::name_key;

const OUTDATED: &str = "this result is from an earlier run: the last one could not judge the file to the end";

/// What a folder shows after a run.
pub struct Standing {
    /// The run's targets in its order, then the others.
    pub reports: Vec<TargetReport>,
    /// For each of the run's targets, whether an earlier report stands in place of the run's own.
    pub outranked: Vec<bool>,
}

impl Standing {
    pub fn after(run: &[TargetReport], before: &[TargetReport]) -> Standing {
        let mut unclaimed: HashMap<_, _> =
            before.iter().enumerate().map(|(place, report)| (identity(&report.target), place)).collect();
        let (mut reports, mut outranked) = (Vec::new(), Vec::new());
        let same_files: Vec<_> = run.iter().map(|new| unclaimed.remove(&identity(&new.target))).collect();
        let mut others: Vec<_> = unclaimed.into_values().collect();
        others.sort_unstable();
        for (new, same_file) in run.iter().zip(same_files) {
            // She has one row, even if her file has another name than last time.
            let hers: Vec<_> =
                others.extract_if(.., |&mut place| is_same_student(&before[place], new)).collect();
            let old = same_file.or(hers.first().copied()).map(|place| &before[place]);
            let better = old.filter(|old| completeness(old) > completeness(new));
            outranked.push(better.is_some());
            reports.push(better.map_or_else(|| new.clone(), |old| outdated(old, new)));
        }
        reports.extend(others.into_iter().map(|place| before[place].clone()));
        Standing { reports, outranked }
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Completeness {
    NothingRan,
    CutShort,
    Judged,
}

fn completeness(report: &TargetReport) -> Completeness {
    match report.verdict {
        _ if report.handed_in.is_absent => Completeness::NothingRan,
        Verdict::Fail | Verdict::Unusable => Completeness::Judged,
        _ if report.programs == 0 => Completeness::NothingRan,
        _ if report.machine_fault || !report.run.finished => Completeness::CutShort,
        _ => Completeness::Judged,
    }
}

/// The file may have changed since, so its reader must know.
fn outdated(report: &TargetReport, new: &TargetReport) -> TargetReport {
    let name = if new.handed_in.is_absent { &report.target } else { &new.target };
    let mut report = TargetReport { target: name.to_owned(), ..report.clone() };
    report.warnings.retain(|warning| warning != OUTDATED);
    report.warnings.push(OUTDATED.to_owned());
    report
}

pub fn is_same_student(one: &TargetReport, other: &TargetReport) -> bool {
    let (ours, theirs) = (&one.handed_in, &other.handed_in);
    // Of a student who handed in nothing we have only the name.
    let name = |report: &TargetReport| {
        report.handed_in.listed_as.as_ref().or(report.student.as_ref()).map(|name| name_key(name))
    };
    if ours.is_absent || theirs.is_absent {
        name(one) == name(other)
    } else {
        !ours.key.is_empty() && ours.key == theirs.key
    }
}

/// The same for every way to name one file, such as `./rossi.ml` and `rossi.ml`.
pub fn identity(target: &str) -> PathBuf {
    Path::new(target).canonicalize().unwrap_or_else(|_| target.into())
}

/// Renames the files that a run in another working folder named, so that they are found from ours.
/// Otherwise two students' `main.ml` would be taken for one file.
pub fn rebase(reports: &mut [TargetReport], theirs: &Path, ours: &Path) {
    for report in reports.iter_mut().filter(|report| Path::new(&report.target).is_relative()) {
        let file = theirs.join(&report.target);
        let folder = file.parent().and_then(|folder| folder.canonicalize().ok()).filter(|_| file.is_file());
        if let Some((folder, name)) = folder.zip(file.file_name())
            && let Some(path) = pathdiff::diff_paths(folder.join(name), ours)
        {
            report.target = path.to_string_lossy().into_owned();
        }
    }
}
