//! The reports so far. They are shown as progress, and saved often enough that a kill loses little.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use anyhow::Result;
use small21_oracle::campaign::Settings;
use small21_oracle::summary::{Summary, TargetReport};
use small21_oracle::target::Spec;

use crate::report::progress::Progress;
use crate::results::Folder;

const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(1);

pub struct RunProgress {
    pub folder: Folder,
    progress: Progress,
    state: Mutex<State>,
}

struct State {
    summary: Summary,
    last_saved: Instant,
}

impl RunProgress {
    pub fn new(folder: Folder, targets: &[Option<Spec>], settings: &Settings) -> RunProgress {
        let progress = match targets {
            [_] => Progress::new(
                "programs",
                settings.budget.count.map(|count| count.div_ceil(settings.shard.of)),
            ),
            _ => Progress::new("files", Some(targets.len() as u64)),
        };
        let reports = targets.iter().map(|spec| settings.waiting_report(spec.as_ref())).collect();
        let state = Mutex::new(State { summary: Summary::new(reports), last_saved: Instant::now() });
        RunProgress { folder, progress, state }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn report(&self, position: usize) -> TargetReport {
        self.lock().summary.targets[position].clone()
    }

    pub fn update(&self, position: usize, report: &TargetReport, is_done: bool) {
        let State { summary, last_saved } = &mut *self.lock();
        let has_news = report.findings.len() > summary.targets[position].findings.len();
        summary.targets[position] = report.clone();
        let findings: usize = summary.targets.iter().map(|report| report.findings.len()).sum();
        let done = match &summary.targets[..] {
            [only] => only.programs,
            class => class.iter().filter(|report| report.run.finished).count() as u64,
        };
        self.progress.show(done, &format!("findings: {findings}"));
        if has_news || is_done || last_saved.elapsed() >= CHECKPOINT_INTERVAL {
            // If the folder cannot be written to, the last write says so.
            let _ = self.folder.checkpoint(summary);
            *last_saved = Instant::now();
        }
    }

    /// Gives this run's reports, and those that the folder keeps from earlier runs.
    pub fn finish(self) -> Result<(Summary, Summary)> {
        let mut summary = self.lock().summary.clone();
        drop(self.progress);
        let kept = self.folder.write(&mut summary)?;
        Ok((summary, kept))
    }
}
