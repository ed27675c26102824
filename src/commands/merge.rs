use std::path::PathBuf;

use anyhow::{Result, ensure};
use small21_oracle::summary;

use crate::report;
use crate::results::{self, Folder};
use crate::status::Status;

/// Join the results of shards into one
#[derive(clap::Args)]
#[command(after_help = "Example:\n  small21 merge shard-0 shard-1 --out all")]
pub struct Args {
    /// The results folder of each shard
    #[arg(required = true, value_name = "DIR")]
    shards: Vec<PathBuf>,
    /// Where the joined results go
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Print the summary as JSON, and nothing else
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let own_summary = self.out.join(results::SUMMARY).canonicalize().ok();
        let mut summaries = Vec::new();
        for shard in &self.shards {
            summaries.push((shard.display().to_string(), results::read_shard(shard)?));
            ensure!(
                own_summary.is_none() || results::summary_file(shard).canonicalize().ok() != own_summary,
                "{} is both a shard and --out, so its results would be lost",
                shard.display()
            );
        }
        let mut merged = summary::merge(&summaries);
        ensure!(!merged.targets.is_empty(), "the shards hold no target");
        let kept = Folder::open(&self.out)?.write(&mut merged)?;
        Ok(report::conclude(&merged, &kept, &self.out, self.json)?)
    }
}
