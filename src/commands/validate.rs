use std::path::PathBuf;

use anyhow::Result;
use small21_oracle::campaign::{Budget, Settings};

use super::campaign::CampaignArgs;
use super::watch;
use crate::corpus;
use crate::status::Status;
use crate::submissions::Submissions;

/// Judge students' OCaml interpreters, one or a whole class
#[derive(clap::Args)]
#[command(
    after_help = "Without --count or --time, each file gets 30,000 programs, which take a few seconds.\n\n\
    Examples:\n  small21 validate rossi.ml\n  small21 validate download.zip --roster roster.csv --out marks"
)]
pub struct Args {
    /// Submissions, or a folder or .zip of them (also `reference` or cmd:COMMAND)
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Judge the file again each time that it is saved
    #[arg(long, conflicts_with_all = ["json", "shard", "roster"])]
    watch: bool,
    #[command(flatten)]
    campaign: CampaignArgs,
}

impl Args {
    pub fn run(mut self) -> Result<Status> {
        if self.watch && !watch::is_one_verdict() {
            return watch::run(&self.paths, &self.campaign.judging.options);
        }
        self.campaign.replays_first = self.watch;
        let corpus = corpus::cases().into_iter().map(|(_, case)| case).collect();
        self.campaign.run(
            Submissions::gather(&self.paths)?,
            &Settings { corpus, ..self.campaign.settings(Budget::DEFAULT) },
        )
    }
}
