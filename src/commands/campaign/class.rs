//! Judges the targets of one run. A class is spread by files, which keeps every core busy while others compile.

use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::Error;
use small21_oracle::campaign::{Campaign, Settings};
use small21_oracle::process;
use small21_oracle::summary::{TargetReport, Verdict};
use small21_oracle::target::{Spec, Unusable};

use super::Judging;
use super::run_progress::RunProgress;
use crate::report::terminal;
use crate::submissions::{Submission, Submissions};

pub struct Class<'c> {
    pub submissions: &'c Submissions,
    pub judging: &'c Judging,
    pub progress: &'c RunProgress,
    pub is_quiet: bool,
    pub replays_first: bool,
}

impl Class<'_> {
    pub fn judge_all(&self, settings: &Settings) {
        let workers = settings.jobs.min(self.submissions.list.len());
        let settings = Settings { jobs: settings.jobs / workers, ..settings.clone() };
        if workers > 1 {
            use_small_pages();
        }
        let next = AtomicUsize::new(0);
        let take_turns = || {
            while !process::is_interrupted() {
                let position = next.fetch_add(1, Ordering::Relaxed);
                let Some(submission) = self.submissions.list.get(position) else { break };
                self.progress.update(position, &self.judge(position, submission, &settings), true);
            }
        };
        std::thread::scope(|scope| {
            for _ in 0..workers {
                scope.spawn(take_turns);
            }
        });
    }

    fn judge(&self, position: usize, submission: &Submission, settings: &Settings) -> TargetReport {
        let waiting = self.progress.report(position);
        let earlier = self.progress.folder.previous_of(&waiting);
        if submission.is_rust_alone() {
            return Campaign::new(None, settings)
                .run(earlier, |report| self.progress.update(position, report, false));
        }
        let (campaign, remarks) = self.judging.open(submission, settings);
        let watch = |report: &TargetReport| {
            self.progress.update(position, &submission.sign(report.clone(), &remarks), false);
            if report.run.finished && !self.is_quiet && self.submissions.list.len() == 1 {
                self.progress.say(&terminal::before_the_search(report));
            }
        };
        if let (true, Ok(campaign), Some(earlier)) = (self.replays_first, &campaign, &earlier) {
            self.progress.say(&terminal::after_a_save(&campaign.replay(&earlier.findings)));
        }
        let report = match campaign {
            Ok(campaign) => match earlier {
                // Whoever names one file wants to see it run.
                Some(earlier)
                    if self.submissions.is_a_class
                        && still_holds(&earlier, submission, &campaign, settings) =>
                {
                    log::debug!("{} is as it was, and keeps its report", submission.target);
                    earlier
                }
                earlier => campaign.run(earlier, watch),
            },
            Err(error) => not_opened(waiting, submission, &error),
        };
        submission.sign(report, &remarks)
    }
}

/// The allocator gives each thread pages of 2 MiB, most of which a campaign leaves empty. With a thread
/// for each file, and more for its workers, they come to a third of our memory.
fn use_small_pages() {
    // SAFETY: the call takes no pointer, and sets one flag of this process. If it fails, we only use more memory.
    #[cfg(target_os = "linux")]
    unsafe {
        libc::prctl(libc::PR_SET_THP_DISABLE, 1_usize, 0_usize, 0_usize, 0_usize);
    }
}

fn not_opened(mut waiting: TargetReport, submission: &Submission, error: &Error) -> TargetReport {
    let reason = format!("{error:#}");
    match error.downcast_ref::<Unusable>() {
        Some(Unusable::Interrupted) => waiting,
        Some(cause) if cause.is_machine_fault() => waiting.stopped_by_machine(reason),
        _ => {
            waiting.run.finished = true;
            TargetReport {
                verdict: Verdict::Unusable,
                reason: Some(submission.with_her_files(&reason)),
                ..waiting
            }
        }
    }
}

/// Whether the report is on this very file, under these options, and had all of this budget without trouble.
fn still_holds(
    finished: &TargetReport,
    submission: &Submission,
    campaign: &Campaign,
    settings: &Settings,
) -> bool {
    let (run, budget) = (&finished.run, settings.budget_for(Some(&campaign.target)));
    let ran_all_cases = budget.count.is_some_and(|count| run.next_case + run.shard.of > count);
    let ran_out_of_time =
        budget.count.is_none() && budget.time.is_some_and(|time| run.seconds >= time.as_secs_f64());
    // Nothing tells whether the program behind a command has changed.
    matches!(submission.spec(), Ok(Spec::File(_)))
        && run.finished
        && !finished.machine_fault
        && run.doubts.iter().all(|doubt| finished.handed_in.remarks.contains(doubt))
        && (run.shard, run.count) == (settings.shard, budget.count)
        && (ran_all_cases || ran_out_of_time)
        && campaign.fingerprint() == run.fingerprint
}
