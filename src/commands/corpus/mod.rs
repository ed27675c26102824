//! Commands that keep a folder of regression cases.

mod add;
mod artifact;
mod expect;
mod from_tests;
mod header;

use std::io;
use std::path::Path;

use anyhow::Result;

use crate::report::{diagnostic, output};
use crate::status::Status;

/// Add cases to a corpus, or fill in their `expect` lines
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  small21 corpus add small21-out --to cases\n  small21 corpus expect cases/mine.s21"
)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    Add(add::Args),
    Expect(expect::Args),
    FromTests(from_tests::Args),
}

impl Args {
    pub fn run(self) -> Result<Status> {
        match self.action {
            Action::Add(args) => args.run(),
            Action::Expect(args) => args.run(),
            Action::FromTests(args) => args.run(),
        }
    }
}

/// Shows why one file was refused, and lets the others go on.
fn or_report<T>(result: Result<T>, status: &mut Status) -> Option<T> {
    if let Err(error) = &result {
        diagnostic::show_error(error);
        *status = Status::BadInput;
    }
    result.ok()
}

fn tell(file: &Path, news: &str) -> io::Result<()> {
    output::print_line(&format!("{}: {news}", file.display()))
}
