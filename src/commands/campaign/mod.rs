//! What `fuzz` and `validate` share: their options, and running campaigns into a results folder.

mod class;
mod judging;
mod run_progress;

use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use small21_oracle::campaign::{Aftermath, Budget, Settings};
use small21_oracle::check::Terms;
use small21_oracle::check::laws::Laws;
use small21_oracle::summary::Shard;

use self::class::Class;
pub use self::judging::Judging;
use self::run_progress::RunProgress;
use crate::options::{Combined, Options};
use crate::report;
use crate::report::diagnostic::Level;
use crate::results::Folder;
use crate::status::Status;
use crate::submissions::{Roster, Submissions};

const MOST_JOBS: usize = 1024;

#[derive(clap::Args)]
pub struct CampaignArgs {
    /// The same seed gives the same cases
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many programs to try on each target
    #[arg(long, value_name = "N")]
    count: Option<u64>,
    /// How long to try each target
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time: Option<Duration>,
    /// How many cores to use [default: all]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// Take this share of the cases, with I from 0; `merge` joins the shares
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Where the results go; a run that was killed resumes from there
    #[arg(long, value_name = "DIR", default_value = "small21-out")]
    out: PathBuf,
    /// Do not look for a fix for each finding
    #[arg(long)]
    no_fixes: bool,
    /// Plant slips in the student's code, and count how many the checks catch
    #[arg(long, conflicts_with = "shard")]
    strength: bool,
    /// Print the summary as JSON, and nothing else
    #[arg(long)]
    json: bool,
    /// A list with the columns `student` and `options`, in place of the students' own options files
    #[arg(long, value_name = "FILE.csv", conflicts_with = "trust_options_file")]
    roster: Option<PathBuf>,
    /// Tell which earlier findings are fixed before the campaign starts.
    #[arg(skip)]
    pub replays_first: bool,
    #[command(flatten)]
    pub judging: Judging,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let duration =
        text.trim_end_matches('s').parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "give a number of seconds, such as 30 or 0.5".to_owned())
}

impl CampaignArgs {
    /// `default` holds unless the user gives a count or a time.
    pub fn settings(&self, default: Budget) -> Settings {
        let given = Budget { count: self.count, time: self.time, ..Budget::default() };
        // Shards must cover the same cases, however fast their machines are.
        let default = if self.shard.is_some() { Budget { time: None, ..default } } else { default };
        let usual = Settings::default();
        Settings {
            seed: self.seed,
            dialect: self.judging.options.dialect,
            terms: Terms { codes: self.judging.codes, ..Terms::default() },
            budget: if given == Budget::default() { default } else { given },
            jobs: self.jobs.map_or(usual.jobs, usize::from).min(MOST_JOBS),
            shard: self.shard.unwrap_or_default(),
            // Every shard would find the same fix, and test it again.
            aftermath: Aftermath {
                locates: true,
                runs_examples: true,
                mends: !self.no_fixes && self.shard.is_none(),
                measures_strength: self.strength,
            },
            ..usual
        }
    }

    /// Runs a campaign on each submission, and reports.
    pub fn run(&self, mut submissions: Submissions, settings: &Settings) -> Result<Status> {
        super::confinement::require_for_class(submissions.list.len())?;
        check_files(&self.judging.options)?;
        if let Some(path) = &self.roster {
            let roster = Roster::read(path)?;
            for (line, options) in roster.options() {
                check_files(options).with_context(|| format!("in {}: line {line}", path.display()))?;
            }
            roster.apply(&mut submissions);
        }
        let progress = RunProgress::new(Folder::open(&self.out)?, &submissions.list, settings);
        Class {
            submissions: &submissions,
            judging: &self.judging,
            progress: &progress,
            is_quiet: self.json,
            replays_first: self.replays_first,
        }
        .judge_all(settings);
        let (summary, kept) = progress.finish()?;
        let status = report::conclude(&summary, &kept, &self.out, self.json)?;
        // Last, since a class's table would push them off the screen.
        submissions.notes.iter().for_each(|note| Level::Warning.show(note));
        Ok(status)
    }
}

/// Found out later, a bad file of the instructor's would make a student's unusable.
fn check_files(options: &Options) -> Result<()> {
    Combined { trusted: options.clone(), ..Combined::default() }.terms(Default::default())?;
    options.laws.as_deref().map(Laws::read).transpose()?;
    Ok(())
}
