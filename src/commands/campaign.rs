//! What `fuzz` and `validate` share: their options, and running campaigns into a results folder.

use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use small21_interp::{Codes, Dialect};
use small21_oracle::campaign::{Budget, Campaign, Settings, Subject};
use small21_oracle::compare::Excuse;
use small21_oracle::engine::{OpenOptions, Spec, Target, Unusable};
use small21_oracle::laws::Laws;
use small21_oracle::learn::Invariant;
use small21_oracle::options_file::Options;
use small21_oracle::process;
use small21_oracle::summary::{Shard, Summary, TargetReport, Verdict};

use crate::report::progress::Progress;
use crate::report::{self, json, terminal};
use crate::results::Folder;
use crate::status::Status;

const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(1);
const MOST_JOBS: usize = 1024;

/// How a target is judged.
#[derive(clap::Args)]
#[command(next_help_heading = "Judging")]
pub struct Judging {
    /// The language, such as small21+for [default: what a .ml file's types show, else small21]
    #[arg(long)]
    pub dialect: Option<Dialect>,
    /// Whose error codes the Rust side gives: course or definition
    #[arg(long, default_value_t)]
    pub codes: Codes,
    /// The course's untouched interpreter: a finding that it shows too fails no one
    #[arg(long, value_name = "FILE.ml")]
    baseline: Option<PathBuf>,
    /// Where the Rust side raises the error NAME, the target may give CODE
    #[arg(long, value_name = "NAME=CODE", value_parser = Excuse::allow)]
    allow: Vec<Excuse>,
    /// A rule (such as `or`) or error that the extension changes: programs that use it are checked only for crashes
    #[arg(long, value_name = "NAME", value_parser = Excuse::changed)]
    changed: Vec<Excuse>,
    /// Do not read options from NAME.small21 beside NAME.ml
    #[arg(long)]
    no_options_file: bool,
}

impl Judging {
    pub fn options(&self) -> Options {
        let excuses = [self.allow.as_slice(), &self.changed].concat();
        Options { dialect: self.dialect, baseline: self.baseline.clone(), excuses, ..Options::default() }
    }

    pub fn open(&self, spec: &Spec, options: &Options, settings: &Settings) -> Result<Subject> {
        Subject::open(spec, options, !self.no_options_file, settings)
    }
}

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
    /// Print the summary as JSON, and nothing else
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pub judging: Judging,
    /// Equations that a new construct must obey
    #[arg(long, value_name = "FILE")]
    laws: Option<PathBuf>,
    /// An invariant that the extension breaks on purpose: printable, one-frame, cell-types, renaming,
    /// nesting, unused-constant or no-crash
    #[arg(long, value_name = "NAME", value_parser = Invariant::named)]
    skip_invariant: Vec<Invariant>,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let duration =
        text.trim_end_matches('s').parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "give a number of seconds, such as 30 or 0.5".to_owned())
}

impl CampaignArgs {
    /// `default` holds unless the user gives a count or a time.
    pub fn settings(&self, default: Budget) -> Settings {
        let given = Budget { count: self.count, time: self.time, ..Budget::UNLIMITED };
        // Shards must cover the same cases, however fast their machines are.
        let default =
            if self.shard.is_some() { Budget { count: default.count, ..Budget::UNLIMITED } } else { default };
        let usual = Settings::default();
        Settings {
            seed: self.seed,
            dialect: self.judging.dialect,
            codes: self.judging.codes,
            budget: if given == Budget::UNLIMITED { default } else { given },
            jobs: self.jobs.map_or(usual.jobs, usize::from).min(MOST_JOBS),
            shard: self.shard.unwrap_or_default(),
            ..usual
        }
    }

    /// Runs a campaign on each target, and reports. `None` is the Rust side alone.
    pub fn run(&self, targets: &[Option<Spec>], settings: &Settings) -> Result<Status> {
        let options = Options {
            laws: self.laws.clone(),
            skip_invariants: self.skip_invariant.clone(),
            ..self.judging.options()
        };
        if let Some(path) = &options.baseline {
            // Found out later, a bad baseline would make every student's file unusable.
            Target::open(&Spec::File(path.clone()), &OpenOptions::default())
                .with_context(|| format!("cannot use the baseline {}", path.display()))?;
        }
        options.laws.as_deref().map(Laws::read).transpose()?;
        let board = Board::new(Folder::open(&self.out)?, targets, settings);
        // A class is spread by files, which keeps every core busy while others compile.
        let lanes = settings.jobs.min(targets.len());
        let settings = Settings { jobs: settings.jobs / lanes, ..settings.clone() };
        let next = AtomicUsize::new(0);
        std::thread::scope(|scope| {
            for _ in 0..lanes {
                scope.spawn(|| {
                    while let (position, false) =
                        (next.fetch_add(1, Ordering::Relaxed), process::is_interrupted())
                        && let Some(spec) = targets.get(position)
                    {
                        let report = self.judge(spec.as_ref(), &options, &settings, &board, position);
                        board.update(position, &report, true);
                    }
                });
            }
        });
        let summary = board.finish()?;
        if self.json {
            json::print(&summary)?
        } else {
            terminal::print(&summary, Some(&self.out))?
        }
        Ok(report::status(&summary))
    }

    fn judge(
        &self,
        spec: Option<&Spec>,
        options: &Options,
        settings: &Settings,
        board: &Board,
        position: usize,
    ) -> TargetReport {
        let waiting = board.report(position);
        let earlier = board.folder.previous_of(&waiting.target);
        let watch = |report: &TargetReport| board.update(position, report, false);
        let Some(spec) = spec else { return Campaign::new(None, None, settings).run(earlier, watch) };
        match self.judging.open(spec, options, settings) {
            Ok(subject) => subject.campaign().run(earlier, watch),
            Err(error) if matches!(error.downcast_ref(), Some(Unusable::Interrupted)) => waiting,
            Err(error) => {
                let mut report = TargetReport {
                    verdict: Verdict::Unusable,
                    reason: Some(format!("{error:#}")),
                    ..waiting
                };
                report.run.finished = true;
                report
            }
        }
    }
}

/// The reports so far. They are shown as progress, and saved often enough that a kill loses little.
struct Board {
    folder: Folder,
    progress: Progress,
    state: Mutex<(Summary, Instant)>,
}

impl Board {
    fn new(folder: Folder, targets: &[Option<Spec>], settings: &Settings) -> Board {
        let progress = match targets {
            [_] => Progress::new(
                "programs",
                settings.budget.count.map(|count| count.div_ceil(settings.shard.of)),
            ),
            _ => Progress::new("files", Some(targets.len() as u64)),
        };
        let reports = targets.iter().map(|spec| settings.waiting_report(spec.as_ref())).collect();
        Board { folder, progress, state: Mutex::new((Summary::new(reports), Instant::now())) }
    }

    fn lock(&self) -> std::sync::MutexGuard<'_, (Summary, Instant)> {
        self.state.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
    }

    fn report(&self, position: usize) -> TargetReport {
        self.lock().0.targets[position].clone()
    }

    fn update(&self, position: usize, report: &TargetReport, is_done: bool) {
        let (summary, saved) = &mut *self.lock();
        let has_news = report.findings.len() > summary.targets[position].findings.len();
        summary.targets[position] = report.clone();
        let findings: usize = summary.targets.iter().map(|report| report.findings.len()).sum();
        let done = match &summary.targets[..] {
            [only] => only.programs,
            class => class.iter().filter(|report| report.run.finished).count() as u64,
        };
        self.progress.show(done, &format!("findings: {findings}"));
        if has_news || is_done || saved.elapsed() >= CHECKPOINT_INTERVAL {
            // If the folder cannot be written to, the last write says so.
            let _ = self.folder.checkpoint(summary);
            *saved = Instant::now();
        }
    }

    fn finish(self) -> Result<Summary> {
        let mut summary = self.lock().0.clone();
        drop(self.progress);
        self.folder.write(&mut summary)?;
        Ok(summary)
    }
}
