use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use small21_oracle::campaign::{Budget, Settings};
use small21_oracle::target::Spec;

use super::campaign::CampaignArgs;
use super::case_files::files_under;
use crate::corpus;
use crate::report::diagnostic::Level;
use crate::status::Status;

/// An ordinary file ends by the count. The times are for slow files and busy machines.
const BUDGET: Budget = Budget {
    count: Some(30_000),
    soft_time: Some(Duration::from_secs(3)),
    time: Some(Duration::from_secs(60)),
    ..Budget::UNLIMITED
};

/// Judge students' OCaml interpreters, one or a whole class
#[derive(clap::Args)]
#[command(after_help = "Without --count or --time, each file gets 30,000 programs or a few seconds.\n\n\
    Examples:\n  small21 validate rossi.ml\n  small21 validate submissions/ --baseline course.ml")]
pub struct Args {
    /// Submissions, or folders of them (also `reference` or cmd:COMMAND)
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    campaign: CampaignArgs,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let mut targets: Vec<Option<Spec>> = Vec::new();
        let mut names = std::collections::HashSet::new();
        for path in &self.paths {
            targets.extend(
                submissions(path)?.into_iter().filter(|spec| names.insert(spec.to_string())).map(Some),
            );
        }
        let corpus = corpus::cases().into_iter().map(|(_, case)| case).collect();
        self.campaign.run(&targets, &Settings { corpus, ..self.campaign.settings(BUDGET) })
    }
}

fn submissions(path: &Path) -> Result<Vec<Spec>> {
    if path.is_dir() {
        let is_ocaml =
            |file: &Path| file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ml"));
        let readable = files_under(path, is_ocaml)
            .filter_map(|file| file.inspect_err(|error| Level::Warning.show(error)).ok());
        let files: Vec<_> = readable.map(Spec::File).collect();
        ensure!(!files.is_empty(), "there is no .ml file in {}", path.display());
        return Ok(files);
    }
    let spec = if path.exists() { Spec::File(path.into()) } else { path.as_os_str().into() };
    if let Spec::File(file) = &spec {
        file.symlink_metadata().with_context(|| format!("cannot read {}", file.display()))?;
    }
    Ok(vec![spec])
}
