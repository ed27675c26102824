//! The command line: one file for each command, with its arguments.

mod fmt;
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
    Fmt(fmt::Args),
}

impl Cli {
    pub fn run(self) -> Result<Status> {
        match self.command {
            Command::Run(args) => args.run(),
            Command::Fmt(args) => args.run(),
        }
    }
}
