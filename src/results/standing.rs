//! Which report stands for each target, when several runs have used one results folder.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use small21_oracle::summary::{TargetReport, Verdict};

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
        for new in run {
            let old = unclaimed.remove(&identity(&new.target)).map(|place| &before[place]);
            let better = old.filter(|old| completeness(old) > completeness(new));
            outranked.push(better.is_some());
            reports.push(better.map_or_else(|| new.clone(), |old| outdated(old, &new.target)));
        }
        let mut others: Vec<_> = unclaimed.into_values().collect();
        others.sort_unstable();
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
        Verdict::Fail | Verdict::Unusable => Completeness::Judged,
        _ if report.programs == 0 => Completeness::NothingRan,
        _ if report.machine_fault || !report.run.finished => Completeness::CutShort,
        _ => Completeness::Judged,
    }
}

/// The file may have changed since, so its reader must know.
fn outdated(report: &TargetReport, name: &str) -> TargetReport {
    let mut report = TargetReport { target: name.to_owned(), ..report.clone() };
    report.warnings.retain(|warning| warning != OUTDATED);
    report.warnings.push(OUTDATED.to_owned());
    report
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
