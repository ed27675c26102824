//! The command line: one file for each command, with its arguments.

mod campaign;
mod case_files;
mod check;
mod completions;
mod confinement;
mod corpus;
mod doctor;
mod explain;
mod extract;
mod features;
mod fmt;
mod fuzz;
mod generate;
mod man;
mod merge;
mod reduce;
mod replay;
mod run;
mod signals;
mod validate;
mod watch;

use anyhow::Result;
use clap::{Parser, Subcommand};

use self::confinement::WithTarget;
use crate::status::Status;

/// Finds faults in interpreters of the Small21 teaching language.
#[derive(Parser)]
#[command(name = "small21", version)]
#[command(
    after_help = "Exit status: 0 if all is well, 1 for an error or a finding, 2 for bad input or a fault of the machine, 3 for no verdict.\n\n\
    Examples:\n  small21 validate rossi.ml\n  small21 fuzz"
)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Log the reason for each decision to standard error, as SMALL21_LOG=debug does
    #[arg(long, global = true, display_order = 1000)]
    pub debug: bool,
}

#[derive(Subcommand)]
enum Command {
    Validate(WithTarget<validate::Args>),
    Fuzz(WithTarget<fuzz::Args>),
    Reduce(WithTarget<reduce::Args>),
    Gen(generate::Args),
    Run(run::Args),
    Check(check::Args),
    Fmt(fmt::Args),
    Extract(extract::Args),
    Explain(explain::Args),
    Features(features::Args),
    Replay(WithTarget<replay::Args>),
    Corpus(corpus::Args),
    Doctor(doctor::Args),
    Completions(completions::Args),
    Man(man::Args),
    Merge(merge::Args),
}

impl Cli {
    pub fn run(self) -> Result<Status> {
        if matches!(
            self.command,
            Command::Validate(_)
                | Command::Fuzz(_)
                | Command::Reduce(_)
                | Command::Replay(_)
                | Command::Extract(_)
                | Command::Corpus(_)
        ) {
            signals::stop_children_on_interrupt()?;
        }
        match self.command {
            Command::Validate(args) => args.apply().run(),
            Command::Fuzz(args) => args.apply().run(),
            Command::Reduce(args) => args.apply().run(),
            Command::Gen(args) => args.run(),
            Command::Run(args) => args.run(),
            Command::Check(args) => args.run(),
            Command::Fmt(args) => args.run(),
            Command::Extract(args) => args.run(),
            Command::Explain(args) => args.run(),
            Command::Features(args) => args.run(),
            Command::Replay(args) => args.apply().run(),
            Command::Corpus(args) => args.run(),
            Command::Doctor(args) => args.run(),
            Command::Completions(args) => args.run(),
            Command::Man(args) => args.run(),
            Command::Merge(args) => args.run(),
        }
    }
}
