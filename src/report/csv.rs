//! The class as a table for a spreadsheet.

use std::io;

use small21_oracle::summary::Summary;
use strum::VariantArray;

use super::sheet::{self, Cell, Column};

/// Without it, Excel reads accents in a legacy encoding.
const BYTE_ORDER_MARK: &str = "\u{feff}";

pub fn render(summary: &Summary) -> io::Result<Vec<u8>> {
    let mut table = csv::Writer::from_writer(Vec::from(BYTE_ORDER_MARK));
    table.write_record(Column::VARIANTS.iter().map(Column::to_string))?;
    for row in sheet::rows(summary) {
        table.write_record(Column::VARIANTS.iter().map(|&column| match row.cell(column) {
            Cell::Text(name) if column == Column::Student && would_become_a_number(&name) => {
                format!("'{name}")
            }
            Cell::Text(text) => inert(&text),
            Cell::Number(count) => count.to_string(),
        }))?;
    }
    table.into_inner().map_err(csv::IntoInnerError::into_error)
}

/// A spreadsheet shows `0042` as 42, `1-2` as a date and `1e5` as 100000. It shows `612345` as it is.
fn would_become_a_number(name: &str) -> bool {
    let is_numeric = name.starts_with(|c: char| c.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_digit() || "-./:, eE".contains(c));
    is_numeric && !name.parse::<u32>().is_ok_and(|number| number.to_string() == name)
}

/// Puts an apostrophe before what would be a formula. In much of Europe a spreadsheet starts a
/// new cell at each semicolon, so the same goes for what follows one.
fn inert(cell: &str) -> String {
    let defuse = |part: &str| {
        let start = part.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        let is_formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        format!("{}{part}", if is_formula { "'" } else { "" })
    };
    cell.split_inclusive(';').map(defuse).collect()
}
