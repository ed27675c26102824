//! The reports so far. They are shown as progress, and saved often enough that a kill loses little.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use anyhow::Result;
use small21_oracle::campaign::Settings;
use small21_oracle::summary::{Summary, TargetReport};

use crate::report::progress::Progress;
use crate::results::Folder;
use crate::submissions::Submission;

const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(1);
/// A checkpoint holds the whole class, so saving one for each student would take a time that grows with the
/// square of its size. This many times its cost must pass before the next.
const CHECKPOINT_SPACING: u32 = 20;

pub struct RunProgress {
    pub folder: Folder,
    progress: Progress,
    state: Mutex<State>,
}

struct State {
    summary: Summary,
    last_saved: Instant,
    saving_took: Duration,
}

impl RunProgress {
    pub fn new(folder: Folder, targets: &[Submission], settings: &Settings) -> RunProgress {
        let progress = match targets {
            [_] => Progress::new(
                "programs",
                settings.budget.count.map(|count| count.div_ceil(settings.shard.of)),
            ),
            _ => Progress::new("files", Some(targets.len() as u64)),
        };
        let reports = targets.iter().map(|it| it.sign(settings.waiting_report(None), &it.remarks)).collect();
        let state = Mutex::new(State {
            summary: Summary::new(reports),
            last_saved: Instant::now(),
            saving_took: Duration::ZERO,
        });
        RunProgress { folder, progress, state }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn say(&self, text: &str) {
        self.progress.say(text);
    }

    pub fn report(&self, position: usize) -> TargetReport {
        self.lock().summary.targets[position].clone()
    }

    pub fn update(&self, position: usize, report: &TargetReport, is_done: bool) {
        let State { summary, last_saved, saving_took } = &mut *self.lock();
        let has_news = report.findings.len() > summary.targets[position].findings.len();
        summary.targets[position] = report.clone();
        let findings: usize = summary.targets.iter().map(|report| report.findings.len()).sum();
        let done = match &summary.targets[..] {
            [only] => only.programs,
            class => class.iter().filter(|report| report.run.finished).count() as u64,
        };
        self.progress.show(done, &format!("findings: {findings}"));
        let is_due = has_news || is_done || last_saved.elapsed() >= CHECKPOINT_INTERVAL;
        if is_due && (summary.targets.len() == 1 || last_saved.elapsed() >= *saving_took * CHECKPOINT_SPACING)
        {
            let started = Instant::now();
            // If the folder cannot be written to, the last write says so.
            let _ = self.folder.checkpoint(summary);
            (*last_saved, *saving_took) = (Instant::now(), started.elapsed());
        }
    }

    /// Gives this run's reports, and those that the folder keeps from earlier runs.
    pub fn finish(self) -> Result<(Summary, Summary)> {
        let mut summary = self.state.into_inner().unwrap_or_else(PoisonError::into_inner).summary;
        drop(self.progress);
        let kept = self.folder.write(&mut summary)?;
        Ok((summary, kept))
    }
}
