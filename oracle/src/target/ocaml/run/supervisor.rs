//! Takes a compiled interpreter through batches of programs, and through its deaths.

use std::borrow::Borrow;
use std::sync::Arc;
use std::time::Duration;

use small21_interp::Program;

use super::session::{ProgramBudget, Request, Session, Stop};
use crate::process::{Ending, Scratch, scratch_folder};
use crate::target::ocaml::codegen::{EncodedBatch, Tags};
use crate::target::ocaml::output::Reply;
use crate::target::ocaml::toolchain::{ATTEMPTS, Artifact, Toolchain};
use crate::target::{Reshaping, Unusable};

const RESTART_PAUSE: Duration = Duration::from_millis(20);

/// A compiled interpreter, and how to write programs for it.
pub struct Executable {
    pub toolchain: &'static Toolchain,
    pub program: Artifact,
    pub tags: Arc<Tags>,
    /// How many branches it marks. Only an instrumented build has any.
    pub branches: usize,
}

/// An executable under one setting of its flags, with a process whenever one is needed.
pub struct Supervisor {
    executable: Arc<Executable>,
    pub(super) reshaping: Arc<Reshaping>,
    switches: Vec<String>,
    batch: EncodedBatch,
    /// Declared before its folder, so that it is dropped first.
    session: Option<Session>,
    scratch: Option<Scratch>,
}

/// What became of one program.
pub enum Fate<'a> {
    Replied(Reply<'a>),
    Died { ending: Ending, printed: &'a [u8], marks: &'a [u8] },
    MachineFault(&'a str),
    Skipped,
}

impl Fate<'_> {
    pub fn marks(&self) -> &[u8] {
        match self {
            Fate::Replied(Reply { marks, .. }) | Fate::Died { marks, .. } => marks,
            Fate::MachineFault(_) | Fate::Skipped => &[],
        }
    }
}

impl Supervisor {
    pub fn new(executable: Arc<Executable>, reshaping: &Arc<Reshaping>, switches: &[String]) -> Supervisor {
        Supervisor {
            executable,
            reshaping: Arc::clone(reshaping),
            switches: switches.to_vec(),
            batch: EncodedBatch::default(),
            session: None,
            scratch: None,
        }
    }

    pub fn start(&mut self) -> Result<&mut Session, Unusable> {
        if let Some(session) = self.session.take().filter(Session::is_ours) {
            return Ok(self.session.insert(session));
        }
        let session = self.new_session()?;
        Ok(self.session.insert(session))
    }

    fn new_session(&mut self) -> Result<Session, Unusable> {
        let Executable { toolchain, program, branches, .. } = &*self.executable;
        let mut start = || {
            // Each process gets an empty folder, so that a full log file accuses no later program.
            self.scratch = None;
            let scratch = self.scratch.insert(scratch_folder()?).path();
            Session::start(toolchain, &program.path, &self.switches, *branches, scratch)
        };
        for _ in 1..ATTEMPTS {
            match start() {
                Err(Unusable::Machine(cause)) => {
                    log::debug!("starting the interpreter again, because {cause}")
                }
                started => return started,
            }
            std::thread::sleep(RESTART_PAUSE);
        }
        start()
    }

    pub fn stop(&mut self) {
        self.session = None;
    }

    /// What `read` makes of each program's fate.
    pub fn map<T: Clone>(
        &mut self,
        request: Request,
        programs: impl Iterator<Item = impl Borrow<Program>>,
        (budget, max_deaths): (ProgramBudget, usize),
        read: impl Fn(Fate) -> T,
    ) -> Vec<T> {
        let mut batch = std::mem::take(&mut self.batch);
        batch.fill(programs, &self.reshaping, &self.executable.tags);
        let mut results = vec![read(Fate::Skipped); batch.count()];
        let mut receive = |place: usize, fate: Fate| results[place] = read(fate);
        // Runs of programs, each with the number of times that the machine has spoilt it. The last is the next.
        let (mut waiting, mut deaths) = (Vec::from([(0..batch.count(), 0)]), 0);
        while let Some((run, spoilt)) = waiting.pop() {
            if run.is_empty() {
                continue;
            }
            let session = match self.start() {
                Ok(session) => session,
                Err(Unusable::Machine(cause)) => {
                    let rest = waiting.into_iter().flat_map(|(run, _)| run);
                    run.chain(rest).for_each(|place| receive(place, Fate::MachineFault(&cause)));
                    break;
                }
                Err(_) => break,
            };
            let mut next = run.start;
            let asked = session.ask(request, batch.part(run.clone()), run.len(), budget, |reply| {
                receive(next, Fate::Replied(reply));
                next += 1;
            });
            let (lost, resume) = match asked {
                Ok(()) => continue,
                Err(Stop::Exhausted) => (next, next),
                Err(Stop::Died { ending, culprit }) => {
                    let culprit = run.start + culprit;
                    let printed = if culprit == next { session.inbox.unanswered() } else { &[] };
                    receive(culprit, Fate::Died { ending, printed, marks: &session.marks() });
                    (culprit, culprit + 1)
                }
                Err(Stop::Machine(cause)) if run.len() == 1 && spoilt + 1 >= ATTEMPTS => {
                    receive(next, Fate::MachineFault(cause));
                    (next, run.end)
                }
                Err(Stop::Machine(cause)) => {
                    log::debug!("running {} programs again, because {cause}", run.end - next);
                    // A shorter run may end before the next blow.
                    let middle = next.midpoint(run.end);
                    let spoilt = if run.len() == 1 { spoilt + 1 } else { 0 };
                    waiting.extend([(middle..run.end, spoilt), (next..middle, spoilt)]);
                    self.session = None;
                    continue;
                }
            };
            self.session = None;
            deaths += 1;
            if deaths < max_deaths {
                waiting.push((resume..run.end, 0));
            } else {
                waiting.clear();
            }
            // These ended, but their replies died in the process's buffer.
            waiting.push((next..lost, 0));
        }
        self.batch = batch;
        results
    }

    /// The fate of one program, as `read` sees it.
    pub fn one<T: Clone>(
        &mut self,
        request: Request,
        program: &Program,
        budget: ProgramBudget,
        read: impl Fn(Fate) -> T,
    ) -> T {
        self.map(request, std::iter::once(program), (budget, 1), read).remove(0)
    }

    /// As [`Supervisor::one`], for a trial on which the file's profile will rest.
    pub fn trial<T: Clone>(
        &mut self,
        program: &Program,
        budget: ProgramBudget,
        read: impl Fn(Fate) -> T,
    ) -> Result<T, Unusable> {
        let result = self.one(Request::Run, program, budget, |fate| match fate {
            Fate::MachineFault(cause) => Err(cause.to_owned()),
            fate => Ok(read(fate)),
        });
        result.map_err(Unusable::Machine)
    }
}
