//! The report on standard output: coloured on a terminal, plain under `NO_COLOR` or in a pipe.

mod class;
mod extension;
mod finding;
mod location;
mod replay;
mod screen;
mod target;

use std::io;
use std::path::Path;

use small21_oracle::summary::{Finding, Summary, TargetReport};

pub use replay::Scoreboard;
use screen::{DIM, PLAIN, Screen};

/// Prints one target in full, or a class in brief. `folder` is where the results were written.
pub(super) fn print(summary: &Summary, kept: &Summary, folder: &Path) -> io::Result<()> {
    let mut screen = Screen::default();
    if let [report] = summary.targets.as_slice() {
        target::describe(&mut screen, report);
        point_to_page(&mut screen, folder);
        if !kept.targets.is_empty() {
            let files = super::wording::counted(kept.targets.len() as u64, "file");
            screen.line(&[(DIM, &format!("It also keeps the earlier results of {files}."))]);
        }
    } else {
        class::remarks(&mut screen, summary);
        point_to_page(&mut screen, folder);
        screen.gap();
        if !kept.targets.is_empty() {
            screen.line(&[(DIM, "Kept from earlier runs:")]);
            class::table(&mut screen, kept);
            screen.gap();
            screen.line(&[(DIM, "This run:")]);
        }
        class::table(&mut screen, summary);
    }
    screen.print()
}

/// Each earlier finding, with whether it still shows.
pub fn after_a_save(replayed: &[(&Finding, bool)]) -> String {
    let mut screen = Screen::default();
    for (finding, still_fails) in replayed {
        screen.field(
            PLAIN,
            if *still_fails { "Still there" } else { "Fixed" },
            super::wording::sentence(finding),
        );
    }
    screen.gap();
    screen.plain()
}

/// The findings in brief, so that their reader need not wait for the search for fixes.
pub fn before_the_search(report: &TargetReport) -> String {
    let mut screen = Screen::default();
    for finding in super::wording::own_findings(report) {
        let place = finding.suspects.first().map(|it| format!(" Look at {}.", super::wording::stretch(it)));
        screen.field(
            PLAIN,
            "Found",
            &format!("{}{}", super::wording::sentence(finding), place.unwrap_or_default()),
        );
    }
    screen.prose(PLAIN, "Looking for a fix. Ctrl-C stops that, and shows the findings in full.");
    screen.gap();
    screen.plain()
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
