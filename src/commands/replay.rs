use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use small21_interp::{Case, Dialect};
use small21_oracle::process;
use small21_oracle::replay::{self, Replayed, Replayer};
use small21_oracle::target::{OpenOptions, Spec};

use super::campaign::Judging;
use super::case_files;
use crate::input::Source;
use crate::report::terminal::Scoreboard;
use crate::status::Status;
use crate::submissions::{Submission, Submissions};

/// Run corpus cases, and compare with their `expect` lines and traces
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  small21 replay corpus\n  small21 replay small21-out --against rossi.ml")]
pub struct Args {
    /// Cases, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// `reference`, a .ml file, or cmd:COMMAND [default: the Rust interpreter]
    #[arg(long, value_name = "TARGET")]
    against: Option<Spec>,
    #[command(flatten)]
    judging: Judging,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let cannot_drive =
            || format!("cannot drive {}", self.against.as_ref().map(Spec::to_string).unwrap_or_default());
        let against = self.against.as_ref().map(Submissions::one).transpose()?;
        let replayer = against.as_ref().map(|against| self.open(&against.list[0]));
        let mut replayer = replayer.transpose().with_context(cannot_drive)?;
        let mut score = Scoreboard::default();
        for path in self.paths.iter().flat_map(|path| case_files::named_by(path)) {
            let target_dialect = replayer.as_ref().and_then(Replayer::dialect);
            let ((case, trace), path) =
                match path.and_then(|path| Ok((self.read(&path, target_dialect)?, path))) {
                    Ok(read) => read,
                    Err(error) => {
                        score.refuse(&error);
                        continue;
                    }
                };
            let replayed = match &mut replayer {
                Some(replayer) => replayer.judge(&case, trace.as_deref()).with_context(cannot_drive)?,
                None => replay::on_rust(&case, trace.as_deref()),
            };
            ensure!(!process::is_interrupted(), "interrupted");
            record(&mut score, &path, replayed)?;
        }
        Ok(score.finish()?)
    }

    fn open(&self, submission: &Submission) -> Result<Replayer> {
        let (spec, options) = self.judging.combine(submission, &mut Default::default())?;
        let opening = OpenOptions { dialect: options.trusted.dialect, own_folder: submission.own_folder() };
        Ok(Replayer::open(spec, &opening, options.terms(self.judging.codes)?)?)
    }

    fn read(&self, path: &Path, target_dialect: Option<Dialect>) -> Result<(Case, Option<String>)> {
        let source = Source::read(path)?;
        let has_header = Case::headers(&source.text).iter().any(|header| header.is("dialect"));
        let dialect = self.judging.options.dialect.or(target_dialect.filter(|_| !has_header));
        Ok((source.case(dialect)?, case_files::trace_beside(path)?))
    }
}

fn record(score: &mut Scoreboard, path: &Path, replayed: Replayed) -> Result<()> {
    match replayed {
        Replayed::Passed => score.pass(),
        Replayed::PassedWithoutTrace => score.pass_without_trace(),
        Replayed::Failed(mismatch) => score.fail(path, &mismatch)?,
        Replayed::Skipped(reason) => score.skip(reason),
        Replayed::NothingExpected => score.refuse(&anyhow!(
            "{} has no `expect` line: add one with `small21 corpus expect`, or give a target with --against",
            path.display()
        )),
    }
    Ok(())
}
