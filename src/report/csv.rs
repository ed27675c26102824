//! The class as a table for a spreadsheet.

use std::io;

use small21_oracle::summary::{Summary, TargetReport};

use super::{text, wording};

/// Without it, Excel reads accents in a legacy encoding.
const BYTE_ORDER_MARK: &str = "\u{feff}";

const COLUMNS: [&str; 11] = [
    "file",
    "dialect",
    "verdict",
    "findings",
    "inherited",
    "notes",
    "programs",
    "compared",
    "unknown_constructors",
    "reason",
    "first_finding",
];

pub fn render(summary: &Summary) -> io::Result<Vec<u8>> {
    let mut table = csv::Writer::from_writer(Vec::from(BYTE_ORDER_MARK));
    table.write_record(COLUMNS)?;
    for report in &summary.targets {
        table.write_record(row(report).map(|cell| inert(&cell)))?;
    }
    table.into_inner().map_err(csv::IntoInnerError::into_error)
}

fn row(report: &TargetReport) -> [String; COLUMNS.len()] {
    let (own, inherited) = wording::finding_counts(report);
    let reason = report.reason.as_deref().unwrap_or_default();
    [
        report.target.clone(),
        report.dialect.clone(),
        report.verdict.to_string(),
        own.to_string(),
        inherited.to_string(),
        report.notes.len().to_string(),
        report.programs.to_string(),
        report.compared.to_string(),
        report.unknown_constructors.join(" "),
        reason.split_whitespace().collect::<Vec<_>>().join(" "),
        wording::own_findings(report).next().map(wording::sentence).unwrap_or_default().to_owned(),
    ]
}

/// Puts an apostrophe before what would be a formula. In much of Europe a spreadsheet starts a
/// new cell at each semicolon, so the same goes for what follows one.
fn inert(cell: &str) -> String {
    let defuse = |part: &str| {
        let start = part.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        let is_formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        format!("{}{part}", if is_formula { "'" } else { "" })
    };
    text::line(&text::clip(cell, 1000)).split_inclusive(';').map(defuse).collect()
}
