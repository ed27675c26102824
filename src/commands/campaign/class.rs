//! Judges the targets of one run. A class is spread by files, which keeps every core busy while others compile.

use std::sync::atomic::{AtomicUsize, Ordering};

use small21_oracle::campaign::{Campaign, Settings};
use small21_oracle::process;
use small21_oracle::summary::{TargetReport, Verdict};
use small21_oracle::target::{Spec, Unusable};

use super::Judging;
use super::run_progress::RunProgress;
use crate::options::Options;

pub struct Class<'c> {
    pub targets: &'c [Option<Spec>],
    pub judging: &'c Judging,
    pub options: &'c Options,
    pub board: &'c RunProgress,
}

impl Class<'_> {
    pub fn judge_all(&self, settings: &Settings) {
        let lanes = settings.jobs.min(self.targets.len());
        let settings = Settings { jobs: settings.jobs / lanes, ..settings.clone() };
        let next = AtomicUsize::new(0);
        let take_turns = || {
            while !process::is_interrupted() {
                let position = next.fetch_add(1, Ordering::Relaxed);
                let Some(spec) = self.targets.get(position) else { break };
                self.board.update(position, &self.judge(position, spec.as_ref(), &settings), true);
            }
        };
        std::thread::scope(|scope| {
            for _ in 0..lanes {
                scope.spawn(take_turns);
            }
        });
    }

    fn judge(&self, position: usize, spec: Option<&Spec>, settings: &Settings) -> TargetReport {
        let waiting = self.board.report(position);
        let earlier = self.board.folder.previous_of(&waiting.target);
        let watch = |report: &TargetReport| self.board.update(position, report, false);
        let Some(spec) = spec else { return Campaign::new(None, None, settings).run(earlier, watch) };
        let finished = self.board.folder.finished_before_the_stop(&waiting.target);
        match self.judging.open(spec, self.options, settings) {
            Ok((subject, file)) => {
                let campaign = subject.campaign();
                let kept = finished.filter(|finished| still_holds(finished, spec, &campaign, settings));
                let mut report = kept.cloned().unwrap_or_else(|| campaign.run(earlier, watch));
                file.inspect(|file| file.describe(&mut report));
                report
            }
            Err(error) if matches!(error.downcast_ref(), Some(Unusable::Interrupted)) => waiting,
            Err(error) if error.downcast_ref().is_some_and(Unusable::is_machine_fault) => {
                waiting.stopped_by_machine(format!("{error:#}"))
            }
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

/// Whether the report is on this very file, under these options, and had all of this budget.
fn still_holds(finished: &TargetReport, spec: &Spec, campaign: &Campaign, settings: &Settings) -> bool {
    let (run, budget) = (&finished.run, settings.budget);
    let ran_all_cases = budget.count.is_some_and(|count| run.next_case + run.shard.of > count);
    let ran_out_of_time =
        budget.soft_time.or(budget.time).is_some_and(|time| run.seconds >= time.as_secs_f64());
    // Nothing tells whether the program behind a command has changed.
    matches!(spec, Spec::File(_))
        && (run.shard, run.count) == (settings.shard, budget.count)
        && (ran_all_cases || ran_out_of_time)
        && campaign.fingerprint() == run.fingerprint
}
