//! The report on one target. The verdict comes last, where the eye rests when a command ends.

use small21_oracle::summary::{Finding, TargetReport, Verdict};

use super::screen::{BAD, BOLD, DIM, DOUBT, GOOD, PLAIN, Screen, verdict_style};
use super::{extension, finding};
use crate::report::{text, wording};

const FINDINGS_IN_FULL: usize = 5;
const ITEMS_IN_A_LIST: usize = 8;

pub fn describe(screen: &mut Screen, report: &TargetReport) {
    let (in_full, others) = report.findings.split_at(report.findings.len().min(FINDINGS_IN_FULL));
    for (finding, number) in in_full.iter().zip(1..) {
        let style = if finding.inherited { DOUBT } else { BAD };
        let title =
            format!("Finding {number} of {}: {}", report.findings.len(), wording::kind_title(finding.kind));
        screen.line(&[(style.bold(), &title), (DIM, &format!(" ({})", wording::frequency(finding)))]);
        finding::describe(screen, finding);
        screen.gap();
    }
    headline(screen, report);
    if let Some(reason) = &report.reason {
        screen.prose(PLAIN, reason);
    }
    for (label, fact) in wording::facts(report) {
        screen.field(DIM, label, &fact);
    }
    let (reached, _) = wording::reached_and_missed(&report.tally.errors);
    if report.verdict != Verdict::Fail && !reached.is_empty() {
        screen.field(DIM, "Reached", &reached.join(", "));
    }
    extension::describe(screen, &report.extension);
    list(screen, BAD, "Also found", &sentences(others));
    list(screen, GOOD, "Now fixed", &sentences(&report.fixed));
    list(screen, DOUBT, "Note", &report.notes.iter().map(note).collect::<Vec<_>>());
    list(screen, DOUBT, "Warning", &report.warnings);
    list(screen, DIM, "Not checked", &report.not_checked);
}

pub fn headline(screen: &mut Screen, report: &TargetReport) {
    let dialect = if report.dialect.is_empty() { String::new() } else { format!(" ({})", report.dialect) };
    let findings = match wording::finding_counts(report) {
        (0, 0) => String::new(),
        (own, 0) => format!(", {}", wording::counted(own, "finding")),
        (own, inherited) => {
            format!(", {} of its own and {inherited} inherited", wording::counted(own, "finding"))
        }
    };
    screen.line(&[
        (BOLD, &report.target),
        (PLAIN, &format!("{dialect}: ")),
        (verdict_style(report.verdict), &report.verdict.to_string()),
        (PLAIN, &findings),
    ]);
}

pub fn sentences<'f>(findings: impl IntoIterator<Item = &'f Finding>) -> Vec<String> {
    findings.into_iter().map(|finding| text::clip(wording::sentence(finding), 240)).collect()
}

fn note(note: &Finding) -> String {
    let reason = note.reason.as_ref().map(|reason| format!(" ({reason})")).unwrap_or_default();
    format!("{}{reason}", wording::sentence(note))
}

pub fn list(screen: &mut Screen, style: anstyle::Style, label: &str, items: &[String]) {
    for item in items.iter().take(ITEMS_IN_A_LIST) {
        screen.field(style, label, item);
    }
    if items.len() > ITEMS_IN_A_LIST {
        screen.field(style, "", &format!("… and {} more", items.len() - ITEMS_IN_A_LIST));
    }
}
