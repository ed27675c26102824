//! Hands out a shard's cases in rounds of batches, until the budget is spent.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use rayon_core::{ThreadPool, ThreadPoolBuilder};

use super::settings::{Budget, Settings};
use super::worker::{Results, Worker};
use crate::process;
use crate::summary::Shard;
use crate::triage::{Pattern, Triage};

/// Large enough to hide the cost of waking a child, and small enough for its trees to stay in the cache.
const BATCH: usize = 128;
/// A command starts a process for each program, so its batches only delay the check of the time limit.
const COMMAND_BATCH: usize = 4;
/// Rounds double up to this many batches. Early ones are short, so that a hang is known before it has cost much.
const LONGEST_ROUND: usize = 256;
/// A round is cut into at least this many batches, so that a short one keeps the jobs busy too.
const FEWEST_BATCHES: usize = 16;
const SHORTEST_BATCH: usize = 64;

pub(super) struct Rounds {
    shard: Shard,
    budget: Budget,
    started: Instant,
    batch_size: usize,
    workers: Vec<Mutex<Worker>>,
    /// One for each worker, if there are several. They outlast a round, since a process dies with its thread.
    threads: Option<ThreadPool>,
}

impl Rounds {
    pub fn new(settings: &Settings, triage: &Triage, started: Instant) -> Rounds {
        let (target, jobs) = (&*triage.comparator.runner.target, settings.jobs.clamp(1, LONGEST_ROUND));
        let threads = (jobs > 1).then(|| ThreadPoolBuilder::new().num_threads(jobs).build().ok()).flatten();
        let workers = (0..jobs).map(|_| Mutex::new(Worker::new(triage))).collect();
        let batch_size = if target.is_command() { COMMAND_BATCH } else { BATCH };
        Rounds {
            shard: settings.shard,
            budget: settings.budget_for(Some(target)),
            started,
            batch_size,
            workers,
            threads,
        }
    }

    pub fn is_late(&self) -> bool {
        self.budget.time.is_some_and(|limit| self.started.elapsed() >= limit)
    }

    /// A time limit is a whole budget only where there is no count. Otherwise it cuts the run short.
    pub fn has_spent_the_budget(&self, next_case: u64) -> bool {
        self.budget.count.is_none() || self.cases_from(next_case).is_empty()
    }

    /// Batches are taken in order and always finished, so the cases that ran are the round's first.
    pub fn run(&self, next_case: u64, avoided: &[Pattern]) -> Option<Results> {
        let cases = self.cases_from(next_case);
        let batch_size = (cases.len() / FEWEST_BATCHES).max(SHORTEST_BATCH).min(self.batch_size);
        let (batches, taken): (Vec<_>, _) = (cases.chunks(batch_size).collect(), AtomicUsize::new(0));
        let work = |worker: &mut Worker| {
            let mut results = Results::default();
            while !process::is_interrupted()
                && !self.is_late()
                && let Some(batch) = batches.get(taken.fetch_add(1, Ordering::Relaxed))
            {
                worker.run(batch, avoided, &mut results);
            }
            results
        };
        let on = |worker: usize| work(&mut self.workers[worker].lock().expect("a panic ends the campaign"));
        let shares = match &self.threads {
            Some(threads) => threads.broadcast(|thread| on(thread.index())),
            None => vec![on(0)],
        };
        let mut round = Results::default();
        shares.into_iter().for_each(|share| round.add(share));
        round.sightings.sort_by_key(|sighting| sighting.number);
        (round.next_case > next_case).then_some(round)
    }

    /// A round's length follows from where it starts, so a resumed run has the rounds of a whole one.
    fn cases_from(&self, next_case: u64) -> Vec<u64> {
        let Shard { index, of } = self.shard;
        let done = next_case.saturating_sub(index).div_ceil(of);
        let first_round = self.batch_size.min(SHORTEST_BATCH) / 4;
        let length = done.saturating_add(first_round as u64).min((LONGEST_ROUND * self.batch_size) as u64);
        let numbers = done.saturating_mul(of).saturating_add(index)..self.budget.count.unwrap_or(u64::MAX);
        numbers.step_by(of as usize).take(length as usize).collect()
    }
}
