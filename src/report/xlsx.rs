//! The class as a workbook, which opens the same in every country: Excel splits a CSV file at the sign that
//! its own settings name, and that is a semicolon in much of Europe.

use rust_xlsxwriter::{Format, FormatAlign, Workbook, XlsxError};
use small21_oracle::summary::Summary;

use super::beside_verdict;
use super::sheet::{self, Cell, Column};

pub const FILE_NAME: &str = "class.xlsx";

/// In the order in which an instructor wants them, each with its width in characters.
const COLUMNS: [(Column, u8); 17] = [
    (Column::Student, 28),
    (Column::Verdict, 20),
    (Column::Feature, 11),
    (Column::Findings, 11),
    (Column::Claims, 32),
    (Column::FeatureSentence, 50),
    (Column::Reason, 50),
    (Column::FirstFinding, 50),
    (Column::ProbablyTheCourses, 23),
    (Column::Inherited, 11),
    (Column::InheritedFaults, 50),
    (Column::NotChecked, 50),
    (Column::Choice, 50),
    (Column::Warnings, 50),
    (Column::Dialect, 16),
    (Column::Compared, 12),
    (Column::File, 60),
];

pub fn render(summary: &Summary) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    let table = workbook.add_worksheet().set_name("Class")?;
    let (heading, number) = (Format::new().set_bold(), Format::new().set_align(FormatAlign::Top));
    // With the format `@`, a text does not turn into a formula or a date even when its cell is edited.
    let text = number.clone().set_num_format("@").set_text_wrap();
    let rows = sheet::rows(summary);
    for (&(column, width), across) in COLUMNS.iter().zip(0..) {
        table.set_column_width(across, width)?.write_string_with_format(
            0,
            across,
            column.to_string(),
            &heading,
        )?;
        for (row, down) in rows.iter().zip(1..) {
            let cell = match column {
                Column::Verdict => Cell::Text(beside_verdict::verdict(row.report, true)),
                _ => row.cell(column),
            };
            match cell {
                Cell::Text(words) => table.write_string_with_format(down, across, words, &text)?,
                Cell::Number(count) => table.write_with_format(down, across, count, &number)?,
            };
        }
    }
    table.set_freeze_panes(1, 1)?.autofilter(0, 0, rows.len() as u32, COLUMNS.len() as u16 - 1)?;
    workbook.save_to_buffer()
}
