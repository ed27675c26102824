//! The command line: one file for each command, with its arguments.

mod case_files;
mod check;
mod corpus;
mod explain;
mod fmt;
mod replay;
mod run;

use anyhow::Result;
use clap::{Parser, Subcommand};

use crate::status::Status;

/// Finds faults in interpreters of the Small21 teaching language.
#[derive(Parser)]
#[command(name = "small21", version)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Args),
    Check(check::Args),
    Fmt(fmt::Args),
    Explain(explain::Args),
    Replay(replay::Args),
    Corpus(corpus::Args),
}

impl Cli {
    pub fn run(self) -> Result<Status> {
        match self.command {
            Command::Run(args) => args.run(),
            Command::Check(args) => args.run(),
            Command::Fmt(args) => args.run(),
            Command::Explain(args) => args.run(),
            Command::Replay(args) => args.run(),
            Command::Corpus(args) => args.run(),
        }
    }
}
