//! The class as rows and columns, which the CSV file and the workbook share.

use small21_oracle::summary::{Summary, TargetReport};

use super::shared::Shared;
use super::{beside_verdict, students, text, wording};

const LONGEST_CELL: usize = 1000;

/// It displays as its heading.
#[derive(Clone, Copy, PartialEq, Eq, strum::Display, strum::VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Column {
    // Scripts may count the CSV file's columns, so a new one goes last.
    File,
    Dialect,
    Verdict,
    Findings,
    Inherited,
    Notes,
    Programs,
    Compared,
    UnknownConstructors,
    Reason,
    FirstFinding,
    Student,
    Feature,
    FeatureSentence,
    Claims,
    InheritedFaults,
    ProbablyTheCourses,
    NotChecked,
    Choice,
    Warnings,
}

pub enum Cell {
    /// On one line, and safe to show.
    Text(String),
    Number(u64),
}

pub struct Row<'r> {
    pub report: &'r TargetReport,
    student: String,
    shared_findings: usize,
}

pub fn rows(summary: &Summary) -> Vec<Row<'_>> {
    let shared = Shared::in_class(&summary.targets);
    let row = |(report, student)| Row { report, student, shared_findings: shared.count_in(report) };
    summary.targets.iter().zip(students::labels(&summary.targets)).map(row).collect()
}

impl Row<'_> {
    pub fn cell(&self, column: Column) -> Cell {
        let report = self.report;
        let text = |text: &str| Cell::Text(text::line(&text::clip(&text.replace('\n', " "), LONGEST_CELL)));
        let empty_pass = beside_verdict::is_empty_pass(report).then_some(beside_verdict::ADDS_NOTHING);
        match column {
            Column::File => text(if report.handed_in.is_absent { "" } else { &report.target }),
            Column::Dialect => text(&report.dialect),
            Column::Verdict => text(&report.verdict.to_string()),
            Column::Findings => Cell::Number(wording::finding_counts(report).0),
            Column::Inherited => Cell::Number(wording::finding_counts(report).1),
            Column::Notes => Cell::Number(report.notes.len() as u64),
            Column::Programs => Cell::Number(report.programs),
            Column::Compared => Cell::Number(report.compared),
            Column::UnknownConstructors => text(&report.unknown_constructors.join(" ")),
            Column::Reason => text(report.reason.as_deref().or(empty_pass).unwrap_or_default()),
            Column::FirstFinding => text(wording::own_findings(report).next().map_or("", wording::sentence)),
            Column::Student => text(&self.student),
            Column::Feature => text(
                &beside_verdict::feature_status(report).map(|status| status.to_string()).unwrap_or_default(),
            ),
            Column::FeatureSentence => text(&beside_verdict::feature_sentences(report).join(" ")),
            Column::Claims => text(&beside_verdict::claims(report).join("; ")),
            Column::InheritedFaults => text(&beside_verdict::inherited(report).join("; ")),
            Column::ProbablyTheCourses => Cell::Number(self.shared_findings as u64),
            Column::NotChecked => text(&report.not_checked.join("; ")),
            Column::Choice => text(report.handed_in.choice.as_deref().unwrap_or_default()),
            Column::Warnings => text(&report.warnings.join("; ")),
        }
    }
}
