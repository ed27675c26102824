//! Errors and warnings on standard error.

use std::fmt;
use std::io::Write;
use std::ops::Range;

use anstyle::{AnsiColor, Style};
use ariadne::{Color, Label, Report, ReportKind};
use small21_interp::syntax::line_and_column;
use small21_interp::tree::Span;
use small21_interp::{Codes, Dialect, Fault};

use super::text;

/// How many bytes of a long line are shown before the place, and from it on.
const SHOWN_AROUND: usize = 60;
const LONGEST_MESSAGE: usize = 2000;

#[derive(Clone, Copy)]
pub enum Level {
    Error,
    Warning,
    Note,
}

impl Level {
    fn look(self) -> (&'static str, AnsiColor, Color) {
        match self {
            Level::Error => ("error", AnsiColor::Red, Color::Red),
            Level::Warning => ("warning", AnsiColor::Yellow, Color::Yellow),
            Level::Note => ("note", AnsiColor::Cyan, Color::Cyan),
        }
    }

    /// Colour reaches only a terminal that wants it. If standard error is closed there is no one to tell.
    pub fn show(self, message: impl fmt::Display) {
        let (word, colour, _) = self.look();
        let style = Style::new().bold().fg_color(Some(colour.into()));
        let message = text::block(&text::clip(&message.to_string(), LONGEST_MESSAGE));
        let _ = writeln!(anstream::stderr(), "{style}{word}{style:#}: {message}");
    }
}

/// A message about one place in a file. It displays as `FILE:LINE:COLUMN: MESSAGE`.
#[derive(Debug)]
pub struct Placed {
    file: String,
    line: usize,
    column: usize,
    message: String,
    excerpt: String,
    /// In characters of the excerpt.
    marked: Range<usize>,
}

impl Placed {
    pub fn new(file: &str, text: &str, span: Span, message: String) -> Placed {
        // What is missing at the end of a file is missing after its last word.
        let start = text.floor_char_boundary((span.start as usize).min(text.trim_end().len()));
        let (line, column) = line_and_column(text, Span { start: start as u32, ..span });
        let before = text[..start].rsplit('\n').next().unwrap_or_default();
        let after = text[start..].split('\n').next().unwrap_or_default();
        let near = &before[before.ceil_char_boundary(before.len().saturating_sub(SHOWN_AROUND))..];
        let rest = &after[..after.floor_char_boundary(SHOWN_AROUND * 2 - near.len())];
        let (inside, outside) = rest.split_at(rest.floor_char_boundary(span.range().len()));
        let ellipsis = |shown: &str, whole: &str| if shown.len() < whole.len() { "…" } else { "" };
        let [near, inside, outside] =
            [&format!("{}{near}", ellipsis(near, before)), inside, outside].map(text::line);
        let first = near.chars().count();
        let marked = first..first + inside.chars().count().max(1);
        let excerpt = format!("{near}{inside}{outside}{} ", ellipsis(rest, after));
        Placed { file: file.to_owned(), line, column, message, excerpt, marked }
    }

    pub fn show(&self, level: Level) {
        level.show(self);
        self.show_excerpt(level);
    }

    fn show_excerpt(&self, level: Level) {
        let label = Label::new(self.marked.clone()).with_message("here").with_color(level.look().2);
        let report = Report::build(ReportKind::Error, self.marked.clone()).with_label(label).finish();
        let mut drawing = Vec::new();
        if report.write(ariadne::Source::from(&self.excerpt), &mut drawing).is_err() {
            return;
        }
        // The drawing's own heading and margin count from the excerpt's start, not from the file's.
        let (drawing, number) = (String::from_utf8_lossy(&drawing), self.line.to_string());
        for (row, margin) in drawing.lines().skip(3).zip([number.as_str(), "", ""]) {
            let picture = row.split_once('│').map_or(row, |(_, picture)| picture);
            let _ = writeln!(anstream::stderr(), " {margin:width$} │{picture}", width = number.len());
        }
    }
}

impl fmt::Display for Placed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}: {}", self.file, self.line, self.column, self.message)
    }
}

impl std::error::Error for Placed {}

pub fn show_error(error: &anyhow::Error) {
    Level::Error.show(format_args!("{error:#}"));
    if let Some(placed) = error.downcast_ref::<Placed>() {
        placed.show_excerpt(Level::Error);
    }
}

/// `var-mismatch (E4)`, or the name alone where there is no code.
pub fn name_and_code(fault: Fault, dialect: Dialect, codes: Codes) -> String {
    match fault.code(dialect, codes).as_str() {
        "?" | "-" => fault.error.to_string(),
        code => format!("{} ({code})", fault.error),
    }
}
