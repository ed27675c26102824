use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use small21_interp::machine::{self, Config};
use small21_interp::{Case, limits};
use small21_oracle::campaign::{Budget, Settings};
use small21_oracle::check::{Judgement, Terms};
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
        let terms = Terms { codes: self.judging.codes, ..Terms::default() };
        let settings = Settings { terms, budget: Budget::count(0), ..Settings::default() };
        let triage = self.judging.open(&against.list[0], &settings).0.and_then(|mut campaign| {
            // One program can afford the build that answers as the toplevel does.
            campaign.target = campaign.target.as_toplevel()?.unwrap_or(campaign.target);
            Ok(campaign.triage()?)
        });
        let mut triage = triage.with_context(|| format!("cannot drive {}", self.against))?;
        let config = triage.comparator.rust_side.config;
        let case = source.case(Some(config.dialect))?;
        triage.comparator.set_fuel(fuel_for(&case, config));

        let mut judgements = Vec::new();
        let cases = triage.comparator.restore(&case).with_context(|| format!("in {}", source.name))?;
        let failure =
            cases.into_iter().find_map(|it| triage.confirm(it).map_err(|it| judgements.push(it)).ok());
        let reduced = match (failure.map(|failure| triage.reduce(failure)), &judgements[..]) {
            (Some(Ok(reduced)), _) => reduced,
            (None, _) if judgements.contains(&Judgement::Holds) => {
                bail!("there is nothing to reduce: {} shows no difference", source.name)
            }
            (None, [Judgement::Excused(excuse), ..]) => {
                bail!("there is nothing to reduce: {excuse} excuses {}", source.name)
            }
            (Some(Err(reason)), _) | (None, &[Judgement::Inconclusive(reason), ..]) => {
                Level::Error
                    .show(format_args!("nothing can be compared: it is among the programs that {reason}"));
                return Ok(Status::NoVerdict);
            }
            (None, _) => bail!("there is nothing to reduce: no check applies to {}", source.name),
        };
        ensure!(!small21_oracle::process::is_interrupted(), "interrupted");
        let finding = triage.explain(&reduced);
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
