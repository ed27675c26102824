//! Takes a compiled interpreter through batches of programs, and through its deaths.

use std::borrow::Borrow;
use std::path::Path;
use std::sync::Arc;

use small21_interp::{Dialect, Program};
use tempfile::TempDir;

use super::Toolchain;
use super::cache::Artifact;
use super::reply::{Message, Reply};
use super::session::{Budget, Request, Session, Stop};
use super::wire::{Batch, Tags};
use crate::process::{Ending, scratch_folder};
use crate::target::{RunLimits, Unusable};

/// A compiled interpreter, and how to write programs for it.
pub(super) struct Executable {
    pub toolchain: &'static Toolchain,
    pub program: Artifact,
    pub dialect: Dialect,
    pub tags: Arc<Tags>,
}

/// An executable under one setting of its flags, with a process whenever one is needed.
pub(super) struct Runner {
    executable: Arc<Executable>,
    switches: Vec<String>,
    batch: Batch,
    /// Declared before its folder, so that it is dropped first.
    session: Option<Session>,
    scratch: Option<TempDir>,
    /// Otherwise each process gets an empty folder, so that a full log file accuses no later program.
    pub keeps_scratch: bool,
}

/// What became of one program.
pub(super) enum Fate<'a> {
    Replied(Reply<'a>),
    Died { ending: Ending, printed: &'a [u8] },
}

impl Runner {
    pub fn new(executable: Arc<Executable>, switches: &[String]) -> Runner {
        Runner {
            executable,
            switches: switches.to_vec(),
            batch: Batch::default(),
            session: None,
            scratch: None,
            keeps_scratch: false,
        }
    }

    pub fn start(&mut self) -> Result<&mut Session, Unusable> {
        if let Some(session) = self.session.take().filter(Session::is_ours) {
            return Ok(self.session.insert(session));
        }
        let scratch = self.scratch.take().filter(|_| self.keeps_scratch).map_or_else(scratch_folder, Ok)?;
        let scratch = self.scratch.insert(scratch).path();
        let Executable { toolchain, program, .. } = &*self.executable;
        Ok(self.session.insert(Session::start(toolchain, &program.path, &self.switches, scratch)?))
    }

    pub fn stop(&mut self) {
        self.session = None;
    }

    pub fn scratch(&self) -> Option<&Path> {
        self.scratch.as_ref().map(TempDir::path)
    }

    /// Gives each program's place and fate to `receive`. A program that is skipped has none.
    pub fn each(
        &mut self,
        request: Request,
        programs: &[&Program],
        limits: (Budget, usize),
        receive: impl FnMut(usize, Fate),
    ) {
        self.load(programs.iter().copied());
        self.each_loaded(request, limits, receive);
    }

    /// Encodes the next batch, and tells how many programs it has.
    pub fn load<P: Borrow<Program>>(&mut self, programs: impl Iterator<Item = P>) -> usize {
        self.batch.fill(programs, self.executable.dialect, &self.executable.tags);
        self.batch.count()
    }

    pub fn each_loaded(
        &mut self,
        request: Request,
        (budget, max_deaths): (Budget, usize),
        mut receive: impl FnMut(usize, Fate),
    ) {
        let batch = std::mem::take(&mut self.batch);
        let (mut waiting, mut deaths) = (Vec::from([(0, batch.count())]), 0);
        while let Some((first, end)) = waiting.pop() {
            if first == end {
                continue;
            }
            let Ok(session) = self.start() else { break };
            let mut next = first;
            let asked = session.ask(request, batch.part(first..end), end - first, budget, |reply| {
                receive(next, Fate::Replied(reply));
                next += 1;
            });
            let (lost, resume) = match asked {
                Ok(()) => continue,
                Err(Stop::Exhausted) => (next, next),
                Err(Stop::Died { ending, culprit }) => {
                    let culprit = first + culprit;
                    let printed = if culprit == next { session.inbox.unanswered() } else { &[] };
                    receive(culprit, Fate::Died { ending, printed });
                    (culprit, culprit + 1)
                }
            };
            self.session = None;
            deaths += 1;
            if deaths < max_deaths {
                waiting.push((resume, end));
            }
            // These ended, but their replies died in the process's buffer.
            waiting.push((next, lost));
        }
        self.batch = batch;
    }

    /// The fate of one program, as `read` sees it.
    pub fn one<T>(
        &mut self,
        request: Request,
        program: &Program,
        budget: Budget,
        read: impl Fn(Fate) -> T,
    ) -> Option<T> {
        let mut result = None;
        self.each(request, &[program], (budget, 1), |_, fate| result = Some(read(fate)));
        result
    }

    /// Programs for each second, as the process itself measures them.
    pub fn measure(&mut self, programs: &[&Program]) -> Option<f64> {
        let mut batch = Batch::default();
        batch.fill(programs.iter().copied(), self.executable.dialect, &self.executable.tags);
        let cpu = RunLimits::CONFIRM.cpu + RunLimits::BRIEF.cpu * programs.len() as u32;
        let (budget, mut rate) = (Budget::quiet(cpu), None);
        let all = batch.part(0..programs.first().map(|_| programs.len())?);
        let asked = self.start().ok()?.ask(Request::Measure, all, 1, budget, |reply| {
            if let Message::Data(text) = reply.message {
                rate = String::from_utf8_lossy(text).parse().ok();
            }
        });
        asked.ok().and(rate).filter(|rate: &f64| rate.is_finite() && *rate > 0.0)
    }
}
