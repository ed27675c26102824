use std::path::PathBuf;

use anyhow::{Result, ensure};
use small21_interp::limits::TRACE_BYTES;
use small21_interp::machine::{self, Config, Run, Stop, Trace};
use small21_interp::{Case, Codes, Dialect, catalogue};

use crate::input::Source;
use crate::report::diagnostic::{Level, name_and_code};
use crate::report::output;
use crate::status::Status;

/// Run a program on the Rust interpreter
#[derive(clap::Args)]
#[command(after_help = "Example:\n  small21 run sum.s21 --trace")]
pub struct Args {
    /// The program, as text or as an OCaml value, or `-` for standard input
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
        let source = Source::read(&self.file)?;
        let case = source.case(self.dialect)?;
        if let Some(outcome) = catalogue::outcome_of(&case) {
            ensure!(
                !self.trace,
                "a program with a textbook construct has no trace: its frames are its author's choice"
            );
            let outcome = outcome.map_err(anyhow::Error::msg)?;
            output::print(format!("{outcome}\n"))?;
            return Ok(Status::from(&outcome));
        }
        let mut trace = Trace::default();
        let run = if self.trace {
            machine::observe(&case.program, Config::from(&case), &mut trace)
        } else {
            machine::run(&case.program, Config::from(&case))
        };
        output::print(&trace.text)?;
        if trace.is_cut {
            let limit = TRACE_BYTES >> 20;
            Level::Note
                .show(format_args!("the trace passed the limit of {limit} MiB: try without `--trace`"));
        } else {
            self.show_stop(&run, &case, &source);
        }
        let outcome = run.into_outcome(case.dialect, self.codes);
        output::print(format!("{outcome}\n"))?;
        Ok(Status::from(&outcome))
    }

    fn show_stop(&self, run: &Run, case: &Case, source: &Source) {
        let reason = || run.reason(&case.program).unwrap_or_default();
        match run.stop {
            None => {}
            Some(Stop::Fault(fault)) => {
                let name = name_and_code(fault, case.dialect, self.codes);
                source.at(fault.span, format!("{name}: {}", fault.error.meaning())).show(Level::Error);
            }
            Some(Stop::Limit) => Level::Note.show(reason()),
            Some(Stop::Unspecified(span)) => source.at(span, reason()).show(Level::Note),
        }
    }
}
