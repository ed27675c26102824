//! The report on standard output: coloured on a terminal, plain under `NO_COLOR` or in a pipe.

mod class;
mod extension;
mod finding;
mod replay;
mod screen;
mod target;

use std::io;
use std::path::Path;

use small21_oracle::summary::{Finding, Summary};

pub use replay::Scoreboard;
use screen::{DIM, PLAIN, Screen};

/// Prints one target in full, or a class in brief. `folder` is where the results were written.
pub(super) fn print(summary: &Summary, folder: &Path) -> io::Result<()> {
    let mut screen = Screen::default();
    if let [report] = summary.targets.as_slice() {
        target::describe(&mut screen, report);
        point_to_page(&mut screen, folder);
    } else {
        class::remarks(&mut screen, summary);
        point_to_page(&mut screen, folder);
        screen.gap();
        class::table(&mut screen, summary);
    }
    screen.print()
}

/// A finding as the terminal shows it, without colour.
pub(super) fn plain_finding(finding: &Finding) -> String {
    let mut screen = Screen::default();
    finding::describe(&mut screen, finding);
    screen.plain()
}

fn point_to_page(screen: &mut Screen, folder: &Path) {
    screen.gap();
    let page = folder.join(super::html::FILE_NAME);
    screen.line(&[(DIM, "Full report: "), (PLAIN, &page.to_string_lossy())]);
}
