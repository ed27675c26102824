//! The report on several targets: a few lines on each that needs attention, then a table.

use small21_oracle::summary::{Summary, TargetReport};
use textwrap::core::display_width;

use super::screen::{BAD, BOLD, DIM, DOUBT, GOOD, PLAIN, Screen, verdict_style};
use super::target::{headline, list, sentences};
use crate::report::{text, wording};

pub fn remarks(screen: &mut Screen, summary: &Summary) {
    if let Some(reason) = common_reason(summary) {
        return screen.field(DOUBT, "Every file", reason);
    }
    for report in &summary.targets {
        let left_open = wording::left_open(report);
        let findings = sentences(wording::own_findings(report));
        let warnings: Vec<_> =
            report.warnings.iter().filter(|text| !is_common(summary, text)).cloned().collect();
        let has_doubts = report.reason.is_some() || left_open.is_some() || !warnings.is_empty();
        if findings.is_empty() && report.fixed.is_empty() && !has_doubts {
            continue;
        }
        headline(screen, report);
        if let Some(reason) = &report.reason {
            screen.prose(PLAIN, &text::clip(reason, 400));
        }
        list(screen, BAD, "Finding", &findings);
        if !findings.is_empty() {
            list(screen, DOUBT, "Incomplete", &wording::doubts(report).map(String::from).collect::<Vec<_>>());
        }
        list(screen, GOOD, "Now fixed", &sentences(&report.fixed));
        list(screen, DOUBT, "Warning", &warnings);
        list(screen, DIM, "Not checked", left_open.as_slice());
        screen.gap();
    }
    let warnings = driven(summary).next().into_iter().flat_map(|report| &report.warnings);
    let common: Vec<_> = warnings.filter(|text| is_common(summary, text)).cloned().collect();
    list(screen, DOUBT, "Every file", &common);
}

/// Why no file could be run, if that is the same for all, as when OCaml is missing.
fn common_reason(summary: &Summary) -> Option<&str> {
    let reason = summary.targets.first()?.reason.as_deref();
    let is_shared = |report: &TargetReport| report.programs == 0 && report.reason.as_deref() == reason;
    reason.filter(|_| summary.targets.iter().all(is_shared))
}

fn driven(summary: &Summary) -> impl Iterator<Item = &TargetReport> {
    summary.targets.iter().filter(|report| report.programs > 0)
}

/// A warning about the machine comes with every file, and is worth reading once.
fn is_common(summary: &Summary, warning: &String) -> bool {
    driven(summary).nth(1).is_some() && driven(summary).all(|report| report.warnings.contains(warning))
}

pub fn table(screen: &mut Screen, summary: &Summary) {
    let counts: Vec<_> =
        wording::verdict_counts(summary).map(|(verdict, n)| format!("{n} {verdict}")).collect();
    let files = wording::counted(summary.targets.len() as u64, "file");
    screen.line(&[(BOLD, &files), (PLAIN, &format!(": {}", counts.join(", ")))]);
    screen.gap();

    let header = ["file", "dialect", "verdict", "findings"].map(|title| (BOLD, title.to_owned()));
    let mut rows = vec![header];
    rows.extend(summary.targets.iter().map(|report| {
        [
            (PLAIN, text::line(&report.target)),
            (PLAIN, text::line(if report.dialect.is_empty() { "-" } else { &report.dialect })),
            (verdict_style(report.verdict), report.verdict.to_string()),
            (PLAIN, wording::findings_cell(report)),
        ]
    }));
    let widths = [0, 1, 2].map(|column| rows.iter().map(|row| display_width(&row[column].1)).max());
    for row in &rows {
        let padded = row.iter().enumerate().map(|(column, (style, cell))| {
            let width = widths.get(column).copied().flatten();
            let padding = width.map_or(0, |width| width + 2 - display_width(cell));
            (*style, format!("{cell}{:padding$}", ""))
        });
        let padded: Vec<_> = padded.collect();
        screen.line(&padded.iter().map(|(style, cell)| (*style, cell.as_str())).collect::<Vec<_>>());
    }
}
