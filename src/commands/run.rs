use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use small21_interp::machine::{self, Config, Trace};
use small21_interp::{Codes, Dialect};

use crate::input::Source;
use crate::status::Status;

/// Run a program on the Rust interpreter
#[derive(clap::Args)]
#[command(after_help = "Example:\n  small21 run sum.s21 --trace")]
pub struct Args {
    /// The program, or `-` for standard input
    file: PathBuf,
    /// Print the course's trace before the outcome
    #[arg(long)]
    trace: bool,
    /// The language, such as small21+for [default: the program's header, else small21]
    #[arg(long)]
    dialect: Option<Dialect>,
    /// Whose error codes to give: course or definition
    #[arg(long, default_value_t)]
    codes: Codes,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let case = Source::read(&self.file)?.case(self.dialect)?;
        let mut trace = Trace::default();
        let run = if self.trace {
            machine::observe(&case.program, Config::from(&case), &mut trace)
        } else {
            machine::run(&case.program, Config::from(&case))
        };
        let outcome = run.into_outcome(case.dialect, self.codes);
        writeln!(std::io::stdout(), "{}{outcome}", trace.text)?;
        Ok(Status::from(&outcome))
    }
}
