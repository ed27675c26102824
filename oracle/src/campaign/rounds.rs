//! Hands out a shard's cases in rounds of batches, until the budget is spent.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use super::batch::{Results, Worker};
use super::{Budget, Campaign};
use crate::learn::Study;
use crate::process;
use crate::summary::{Shard, TargetReport};
use crate::triage::Pattern;

/// Large enough to hide the cost of waking a child.
const BATCH: usize = 256;
/// A command starts a process for each program, so its batches only delay the check of the time limit.
const COMMAND_BATCH: usize = 4;
/// Rounds double up to this many batches. Early ones are short, so that a hang is known before it has cost much.
const LONGEST_ROUND: usize = 128;
/// A round is cut into at least this many batches, so that a short one keeps the jobs busy too.
const FEWEST_BATCHES: usize = 16;
const SHORTEST_BATCH: usize = 64;

pub(super) struct Rounds {
    next_case: u64,
    shard: Shard,
    budget: Budget,
    started: Instant,
    batch_size: usize,
    round_size: usize,
}

impl Rounds {
    pub fn new(campaign: &Campaign, next_case: u64, started: Instant) -> Rounds {
        let batch_size =
            if campaign.target.is_some_and(|target| target.is_command()) { COMMAND_BATCH } else { BATCH };
        let (shard, budget) = (campaign.settings.shard, campaign.settings.budget);
        Rounds {
            next_case,
            shard,
            budget,
            started,
            batch_size,
            round_size: batch_size.min(SHORTEST_BATCH) / 4,
        }
    }

    /// Whether any time limit has passed.
    pub fn is_late(&self) -> bool {
        [self.budget.time, self.budget.soft_time]
            .into_iter()
            .flatten()
            .any(|limit| self.started.elapsed() >= limit)
    }

    fn time_limit(&self, report: &TargetReport) -> Option<Duration> {
        let has_verdict = report.compared >= report.run.needs_compared
            || report.findings.iter().any(|found| !found.inherited);
        self.budget.soft_time.filter(|_| has_verdict).into_iter().chain(self.budget.time).min()
    }

    /// Batches are taken in order and always finished, so the cases that ran are the round's first.
    pub fn run_next(
        &mut self,
        workers: &mut [Worker],
        avoided: &[Pattern],
        study: Option<&Study>,
        report: &TargetReport,
    ) -> Option<Results> {
        if self.budget.until_first_finding && !report.findings.is_empty() {
            return None;
        }
        let cases = self.next_cases();
        let batch_size = (cases.len() / FEWEST_BATCHES).max(SHORTEST_BATCH).min(self.batch_size);
        let batches: Vec<_> = cases.chunks(batch_size).collect();
        let (time_limit, taken) = (self.time_limit(report), AtomicUsize::new(0));
        let must_stop =
            || process::is_interrupted() || time_limit.is_some_and(|limit| self.started.elapsed() >= limit);
        let work = |worker: &mut Worker| {
            let mut results = Results::default();
            while !must_stop()
                && let Some(batch) = batches.get(taken.fetch_add(1, Ordering::Relaxed))
            {
                worker.run(batch, avoided, study, &mut results);
            }
            results
        };
        let (first, others) = workers.split_first_mut()?;
        let mut round = std::thread::scope(|scope| {
            let helpers = others.iter_mut().take(batches.len().saturating_sub(1));
            let threads: Vec<_> = helpers.map(|worker| scope.spawn(|| work(worker))).collect();
            let mut round = work(first);
            for thread in threads {
                round.add(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            round
        });
        round.failures.sort_by_key(|failure| failure.case);
        self.round_size = (2 * self.round_size).min(LONGEST_ROUND * self.batch_size);
        (round.next_case > self.next_case).then(|| {
            self.next_case = round.next_case;
            round
        })
    }

    fn next_cases(&self) -> Vec<u64> {
        let Shard { index, of } = self.shard;
        let first =
            self.next_case.saturating_sub(index).div_ceil(of).saturating_mul(of).saturating_add(index);
        (first..self.budget.count.unwrap_or(u64::MAX)).step_by(of as usize).take(self.round_size).collect()
    }
}
