//! The name that each report goes by in a class.

use std::collections::HashMap;

use small21_oracle::summary::TargetReport;

/// The student's name. A command has none, nor has a report of the first release, which go by their targets.
pub fn name(report: &TargetReport) -> &str {
    report.student.as_ref().unwrap_or(&report.target)
}

/// The names, told apart by Moodle's number or by the file's path where two are the same.
pub fn labels(reports: &[TargetReport]) -> Vec<String> {
    let mut bearers = HashMap::<_, usize>::new();
    reports.iter().for_each(|report| *bearers.entry(name(report)).or_default() += 1);
    let label = |report| match (name(report), &report.handed_in.participant) {
        (name, _) if bearers[name] == 1 => name.to_owned(),
        (name, Some(number)) => format!("{name} ({number})"),
        (_, None) => report.target.clone(),
    };
    reports.iter().map(label).collect()
}

/// What a report is headed with: the file, if that already says whose it is.
pub fn heading(report: &TargetReport) -> &str {
    let file = report.target.rsplit('/').next().unwrap_or_default();
    let is_named_after_her = file.strip_prefix(name(report)).is_some_and(|rest| rest.starts_with('.'));
    if is_named_after_her { &report.target } else { name(report) }
}
