//! Takes a compiled interpreter through batches of programs, and through its deaths.

use std::borrow::Borrow;
use std::sync::Arc;

use small21_interp::{Dialect, Program};

use super::session::{Budget, Request, Session, Stop};
use crate::process::{Ending, Scratch, scratch_folder};
use crate::target::ocaml::codegen::{Batch, Tags};
use crate::target::ocaml::output::{Message, Reply};
use crate::target::ocaml::toolchain::{Artifact, Toolchain};
use crate::target::{RunLimits, Unusable};

/// A compiled interpreter, and how to write programs for it.
pub struct Executable {
    pub toolchain: &'static Toolchain,
    pub program: Artifact,
    pub dialect: Dialect,
    pub tags: Arc<Tags>,
    /// How many branches it marks. Only an instrumented build has any.
    pub branches: usize,
}

/// An executable under one setting of its flags, with a process whenever one is needed.
pub struct Runner {
    executable: Arc<Executable>,
    switches: Vec<String>,
    batch: Batch,
    /// Declared before its folder, so that it is dropped first.
    session: Option<Session>,
    scratch: Option<Scratch>,
}

/// What became of one program.
pub enum Fate<'a> {
    Replied(Reply<'a>),
    Died { ending: Ending, printed: &'a [u8], marks: &'a [u8] },
    Skipped,
}

impl Fate<'_> {
    pub fn marks(&self) -> &[u8] {
        match self {
            Fate::Replied(Reply { marks, .. }) | Fate::Died { marks, .. } => marks,
            Fate::Skipped => &[],
        }
    }
}

impl Runner {
    pub fn new(executable: Arc<Executable>, switches: &[String]) -> Runner {
        Runner {
            executable,
            switches: switches.to_vec(),
            batch: Batch::default(),
            session: None,
            scratch: None,
        }
    }

    pub fn start(&mut self) -> Result<&mut Session, Unusable> {
        if let Some(session) = self.session.take().filter(Session::is_ours) {
            return Ok(self.session.insert(session));
        }
        // Each process gets an empty folder, so that a full log file accuses no later program.
        let scratch = self.scratch.insert(scratch_folder()?).path();
        let Executable { toolchain, program, branches, .. } = &*self.executable;
        Ok(self.session.insert(Session::start(toolchain, &program.path, &self.switches, *branches, scratch)?))
    }

    pub fn stop(&mut self) {
        self.session = None;
    }

    /// What `read` makes of each program's fate.
    pub fn map<T: Clone>(
        &mut self,
        request: Request,
        programs: impl Iterator<Item = impl Borrow<Program>>,
        (budget, max_deaths): (Budget, usize),
        read: impl Fn(Fate) -> T,
    ) -> Vec<T> {
        let mut batch = std::mem::take(&mut self.batch);
        batch.fill(programs, self.executable.dialect, &self.executable.tags);
        let mut results = vec![read(Fate::Skipped); batch.count()];
        let mut receive = |place: usize, fate: Fate| results[place] = read(fate);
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
                    receive(culprit, Fate::Died { ending, printed, marks: &session.marks() });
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
        results
    }

    /// The fate of one program, as `read` sees it.
    pub fn one<T: Clone>(
        &mut self,
        request: Request,
        program: &Program,
        budget: Budget,
        read: impl Fn(Fate) -> T,
    ) -> T {
        self.map(request, std::iter::once(program), (budget, 1), read).remove(0)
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
