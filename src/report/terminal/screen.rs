//! Lines for a terminal. All text passes through here, where it is made safe and then styled.

use std::io;

use anstyle::{AnsiColor, Style};
use small21_oracle::summary::Verdict;
use textwrap::core::display_width;
use textwrap::{Options, WordSplitter};

use crate::report::{output, text};

pub const PLAIN: Style = Style::new();
pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
pub const GOOD: Style = AnsiColor::Green.on_default();
pub const BAD: Style = AnsiColor::Red.on_default();
pub const DOUBT: Style = AnsiColor::Yellow.on_default();

const WIDTH: usize = 100;
const ITEMS_IN_A_LIST: usize = 8;
const LABEL_WIDTH: usize = 14;
/// A student's file can print without end, and some of that reaches messages.
const LONGEST_MESSAGE: usize = 2000;

pub fn verdict_style(verdict: Verdict) -> Style {
    match verdict {
        Verdict::Pass => GOOD.bold(),
        Verdict::Fail => BAD.bold(),
        Verdict::Inconclusive => DOUBT.bold(),
        Verdict::Unusable => AnsiColor::Magenta.on_default().bold(),
    }
}

#[derive(Default)]
pub struct Screen(String);

impl Screen {
    /// One line, never wrapped, so that it can be copied.
    pub fn line(&mut self, parts: &[(Style, &str)]) {
        for (style, part) in parts {
            self.0 += &format!("{style}{}{style:#}", text::line(part));
        }
        self.0.push('\n');
    }

    /// An empty line, unless there is one already or nothing comes before it.
    pub fn gap(&mut self) {
        if !self.0.is_empty() && !self.0.ends_with("\n\n") {
            self.0.push('\n');
        }
    }

    /// An indented paragraph.
    pub fn prose(&mut self, style: Style, prose: &str) {
        for line in wrapped(prose, WIDTH - 2) {
            self.line(&[(PLAIN, "  "), (style, &line)]);
        }
    }

    /// Indented lines, as they are.
    pub fn code(&mut self, code: &str) {
        for line in code.trim_end().lines() {
            self.line(&[(PLAIN, "      "), (PLAIN, line)]);
        }
    }

    /// A paragraph beside a label.
    pub fn field(&mut self, style: Style, label: &str, value: &str) {
        for (line, number) in wrapped(value, WIDTH - LABEL_WIDTH - 2).iter().zip(0..) {
            let label = if number == 0 { label } else { "" };
            self.line(&[(style, &format!("  {label:LABEL_WIDTH$}")), (PLAIN, line)]);
        }
    }

    /// Aligned columns. One that is empty in every row is left out, and an empty cell gets a dash.
    pub fn table<const N: usize>(&mut self, headings: [&str; N], rows: Vec<[(Style, String); N]>) {
        let columns: Vec<_> =
            (0..N).filter(|&column| rows.iter().any(|row| !row[column].1.is_empty())).collect();
        let shown =
            |(style, cell): (Style, String)| (style, text::line(if cell.is_empty() { "-" } else { &cell }));
        let headings = headings.map(|heading| (BOLD, heading.to_owned()));
        let rows: Vec<_> = [headings].into_iter().chain(rows).map(|row| row.map(shown)).collect();
        let widths: [_; N] = std::array::from_fn(|column| {
            rows.iter().map(|row| display_width(&row[column].1)).max().unwrap_or(0)
        });
        for row in &rows {
            for &column in &columns {
                let (style, cell) = &row[column];
                let padding = if columns.last() == Some(&column) {
                    0
                } else {
                    widths[column] + 2 - display_width(cell)
                };
                self.0 += &format!("{style}{cell}{style:#}{:padding$}", "");
            }
            self.0.push('\n');
        }
    }

    pub fn print(&self) -> io::Result<()> {
        output::print_styled(&self.0)
    }

    pub fn plain(&self) -> String {
        anstream::adapter::strip_str(&self.0).to_string()
    }
}

fn wrapped(prose: &str, width: usize) -> Vec<String> {
    let options = Options::new(width).break_words(false).word_splitter(WordSplitter::NoHyphenation);
    let safe = text::block(&text::clip(prose, LONGEST_MESSAGE));
    textwrap::wrap(&safe, options).into_iter().map(String::from).collect()
}

pub fn list(screen: &mut Screen, style: Style, label: &str, items: &[String]) {
    for item in items.iter().take(ITEMS_IN_A_LIST) {
        screen.field(style, label, item);
    }
    if items.len() > ITEMS_IN_A_LIST {
        screen.field(style, "", &format!("… and {} more", items.len() - ITEMS_IN_A_LIST));
    }
}
