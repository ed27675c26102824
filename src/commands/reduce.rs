use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use small21_interp::machine::{self, Config};
use small21_interp::{Case, limits};
use small21_oracle::campaign::Settings;
use small21_oracle::compare::Comparison;
use small21_oracle::target::Spec;

use super::campaign::Judging;
use crate::input::Source;
use crate::report::diagnostic::Level;
use crate::report::output;
use crate::status::Status;
use crate::submissions::Submissions;

/// Print the smallest program found that still shows the same difference
#[derive(clap::Args)]
#[command(after_help = "Example:\n  small21 reduce big.s21 --against rossi.ml > small.s21")]
pub struct Args {
    /// The program, or `-` for standard input
    file: PathBuf,
    /// `reference`, a .ml file, or cmd:COMMAND
    #[arg(long, value_name = "TARGET")]
    against: Spec,
    #[command(flatten)]
    judging: Judging,
}

impl Args {
    pub fn run(mut self) -> Result<Status> {
        let source = Source::read(&self.file)?;
        let against = Submissions::one(&self.against)?;
        // Only an OCaml file can tell its own dialect.
        if !matches!(self.against, Spec::File(_)) {
            self.judging.options.dialect = Some(source.case(self.judging.options.dialect)?.dialect);
        }
        let settings = Settings { codes: self.judging.codes, ..Settings::default() };
        let (subject, _) = self.judging.open(&against.list[0], &settings);
        let subject = subject.with_context(|| format!("cannot drive {}", self.against))?;
        let mut bench = subject.campaign().bench().context("there is no target")?;
        let case = source.case(Some(bench.judge.config.dialect))?;
        bench.judge.config.fuel = fuel_for(&case, bench.judge.config);

        let Some(reduced) = bench.shrink(&case.program) else {
            let compared = bench.confirm(&case.program);
            match compared.comparison {
                Comparison::Inconclusive(doubt) => {
                    Level::Error
                        .show(format_args!("nothing can be compared: it is among the programs that {doubt}"));
                    return Ok(Status::NoVerdict);
                }
                Comparison::Excused(excuse) => {
                    bail!("there is nothing to reduce: {excuse} excuses {}", source.name)
                }
                _ => bail!(
                    "there is nothing to reduce: {} shows no difference, as both sides give {}",
                    source.name,
                    compared.answer
                ),
            }
        };
        ensure!(!small21_oracle::process::is_interrupted(), "interrupted");
        let finding = bench.explain(&reduced);
        Level::Note.show(&finding.sentence);
        output::print(&finding.case)?;
        Ok(Status::Failure)
    }
}

/// Enough for the program, but not so much that each candidate with an endless loop takes long.
fn fuel_for(case: &Case, config: Config) -> u64 {
    let mut amounts = std::iter::successors(Some(config.fuel), |fuel| Some(fuel * 4))
        .take_while(|&fuel| fuel < limits::FUEL);
    let ends = |&fuel: &u64| {
        machine::run(&case.program, Config { fuel, ..config }).stop != Some(machine::Stop::Limit)
    };
    amounts.find(ends).unwrap_or(limits::FUEL)
}
