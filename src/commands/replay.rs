use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use small21_interp::{Case, Codes, Dialect};
use small21_oracle::process;
use small21_oracle::replay::{self, Judgement, Replayer};
use small21_oracle::target::{OpenOptions, Spec};

use super::case_files;
use crate::input::Source;
use crate::report::terminal::Scoreboard;
use crate::status::Status;
use crate::submissions::Submissions;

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
    /// The language, such as small21+for [default: each case's header, else the target's, else small21]
    #[arg(long)]
    dialect: Option<Dialect>,
    /// Whose error codes the target gives: course or definition
    #[arg(long, default_value_t)]
    codes: Codes,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let cannot_drive =
            || format!("cannot drive {}", self.against.as_ref().map(Spec::to_string).unwrap_or_default());
        let options = OpenOptions { dialect: self.dialect };
        let against = self.against.as_ref().map(Submissions::one).transpose()?;
        let spec =
            against.as_ref().map(|against| against.list[0].spec()).transpose().with_context(cannot_drive)?;
        let replayer = spec.map(|spec| Replayer::open(spec, &options, self.codes));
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
            let judgement = match &mut replayer {
                Some(replayer) => replayer.judge(&case, trace.as_deref()).with_context(cannot_drive)?,
                None => replay::on_rust(&case, trace.as_deref()),
            };
            ensure!(!process::is_interrupted(), "interrupted");
            record(&mut score, &path, judgement)?;
        }
        Ok(score.finish()?)
    }

    fn read(&self, path: &Path, target_dialect: Option<Dialect>) -> Result<(Case, Option<String>)> {
        let source = Source::read(path)?;
        let has_header = Case::headers(&source.text).iter().any(|header| header.is("dialect"));
        let dialect = self.dialect.or(target_dialect.filter(|_| !has_header));
        Ok((source.case(dialect)?, case_files::trace_beside(path)?))
    }
}

fn record(score: &mut Scoreboard, path: &Path, judgement: Judgement) -> Result<()> {
    match judgement {
        Judgement::Passed => score.pass(),
        Judgement::PassedWithoutTrace => score.pass_without_trace(),
        Judgement::Failed(mismatch) => score.fail(path, &mismatch)?,
        Judgement::Skipped(reason) => score.skip(reason),
        Judgement::NothingExpected => score.refuse(&anyhow!(
            "{} has no `expect` line: add one with `small21 corpus expect`, or give a target with --against",
            path.display()
        )),
    }
    Ok(())
}
