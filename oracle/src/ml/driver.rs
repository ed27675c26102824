//! Drives a compiled interpreter through batches of programs, and through its deaths.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use small21_interp::{Dialect, Program};
use tempfile::TempDir;

use super::cache::Artifact;
use super::reply::{Message, Reply};
use super::session::{Budget, Request, Session};
use super::wire::{Batch, Tags};
use super::{Submission, Toolchain};
use crate::engine::{Answer, Backend, Binding, Inspection, Patience, Printed, Unusable};
use crate::process::{Ending, scratch_folder};

/// Printing every state takes about this many times as long as running.
const TRACE_COST: u32 = 10;
const QUIET_OUTPUT: usize = 32 << 20;
const TRACED_OUTPUT: usize = 512 << 20;
/// A quiet program that had printed this much when its time ran out was stuck printing.
const FLOOD: usize = 256 << 10;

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
        }
    }

    pub fn start(&mut self) -> Result<&mut Session, Unusable> {
        if let Some(session) = self.session.take().filter(Session::is_ours) {
            return Ok(self.session.insert(session));
        }
        let scratch = self.scratch.take().map_or_else(scratch_folder, Ok)?;
        let scratch = self.scratch.insert(scratch).path();
        let Executable { toolchain, program, .. } = &*self.executable;
        Ok(self.session.insert(Session::start(toolchain, &program.path, &self.switches, scratch)?))
    }

    pub fn scratch(&self) -> Option<&Path> {
        self.scratch.as_ref().map(TempDir::path)
    }

    /// Gives each program's place and fate to `receive`. A program that is skipped has none.
    pub fn each(
        &mut self,
        request: Request,
        programs: &[&Program],
        (budget, max_deaths): (Budget, usize),
        mut receive: impl FnMut(usize, Fate),
    ) {
        let mut batch = std::mem::take(&mut self.batch);
        batch.fill(programs, self.executable.dialect, &self.executable.tags);
        let (mut waiting, mut deaths) = (Vec::from([(0, programs.len())]), 0);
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
            let Err(death) = asked else { continue };
            let culprit = first + death.culprit;
            let printed = if culprit == next { session.inbox.unanswered() } else { &[] };
            receive(culprit, Fate::Died { ending: death.ending, printed });
            self.session = None;
            deaths += 1;
            if deaths < max_deaths {
                waiting.push((culprit + 1, end));
            }
            // These ended, but their replies died in the process's buffer.
            waiting.push((next, culprit));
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
        batch.fill(programs, self.executable.dialect, &self.executable.tags);
        let cpu = Patience::CONFIRM.cpu + Patience::BRIEF.cpu * programs.len() as u32;
        let (budget, mut rate) = (Budget { cpu, output_bytes: QUIET_OUTPUT }, None);
        let all = batch.part(0..programs.first().map(|_| programs.len())?);
        let asked = self.start().ok()?.ask(Request::Measure, all, 1, budget, |reply| {
            if let Message::Data(text) = reply.message {
                rate = String::from_utf8_lossy(text).parse().ok();
            }
        });
        asked.ok().and(rate).filter(|rate: &f64| rate.is_finite() && *rate > 0.0)
    }
}

impl Budget {
    pub fn quiet(cpu: Duration) -> Budget {
        Budget { cpu, output_bytes: QUIET_OUTPUT }
    }
}

/// The engine of an OCaml file: one process with the trace off, and one with it on for inspections.
pub(crate) struct Driver {
    submission: Arc<Submission>,
    quiet: Runner,
    loud: Runner,
}

impl Submission {
    pub(super) fn budget(&self, patience: Patience) -> Budget {
        let cpu = patience.cpu * if self.executable.toolchain.is_native { 1 } else { 4 };
        if self.tracing.is_off {
            Budget::quiet(cpu)
        } else {
            Budget { cpu: cpu * TRACE_COST, output_bytes: TRACED_OUTPUT }
        }
    }

    fn answer(&self, fate: &Fate) -> Answer {
        match fate {
            Fate::Replied(reply) => reply.answer(self.executable.dialect.base()),
            Fate::Died { ending: Ending::OutOfTime, printed }
                if self.tracing.is_off && printed.len() > FLOOD =>
            {
                Ending::TooMuchOutput.into()
            }
            // A loop prints without end too, if its trace cannot be switched off.
            Fate::Died { ending: Ending::TooMuchOutput, .. } if !self.tracing.is_off => Answer::Timeout,
            Fate::Died { ending, .. } => (*ending).into(),
        }
    }
}

impl Driver {
    pub fn new(submission: Arc<Submission>) -> Driver {
        let runner = |switches| Runner::new(Arc::clone(&submission.executable), switches);
        Driver {
            quiet: runner(&submission.tracing.quiet),
            loud: runner(&submission.tracing.loud),
            submission,
        }
    }

    fn gather<T: Clone>(
        &mut self,
        programs: &[&Program],
        patience: Patience,
        skipped: T,
        read: impl Fn(Answer, Fate) -> T,
    ) -> Vec<T> {
        let mut results = vec![skipped; programs.len()];
        let limits = (self.submission.budget(patience), patience.max_deaths);
        self.quiet.each(Request::Run, programs, limits, |place, fate| {
            results[place] = read(self.submission.answer(&fate), fate);
        });
        results
    }
}

impl Backend for Driver {
    fn run(&mut self, programs: &[&Program], patience: Patience) -> Vec<Answer> {
        self.gather(programs, patience, Answer::Skipped, |answer, _| answer)
    }

    fn run_with_bindings(
        &mut self,
        programs: &[&Program],
        patience: Patience,
    ) -> Vec<(Answer, Vec<Binding>)> {
        self.gather(programs, patience, (Answer::Skipped, Vec::new()), |answer, fate| match fate {
            Fate::Replied(reply) => (answer, reply.bindings()),
            Fate::Died { .. } => (answer, Vec::new()),
        })
    }

    fn inspect(&mut self, program: &Program) -> Inspection {
        let budget = Budget { cpu: Patience::NORMAL.cpu * 2, output_bytes: 4 * Inspection::TRACE_BYTES };
        let inspected = self.loud.one(Request::Inspect, program, budget, |fate| match &fate {
            Fate::Replied(reply) => Inspection {
                exception: reply.exception().map(|exception| exception.text()),
                raised_at: reply.exception().and_then(|exception| exception.line),
                bindings: reply.bindings(),
                ..Inspection::of(self.submission.answer(&fate)).with_trace(reply.printed)
            },
            Fate::Died { ending: Ending::OutOfTime | Ending::TooMuchOutput, printed } => {
                Inspection { trace_is_cut: true, ..Inspection::of(Answer::Timeout).with_trace(printed) }
            }
            Fate::Died { ending, printed } => Inspection::of((*ending).into()).with_trace(printed),
        });
        let mut inspection = inspected.unwrap_or_else(|| Inspection::of(Answer::Skipped));
        // The trace itself may be what took too long.
        if inspection.answer == Answer::Timeout {
            inspection.answer = self.run(&[program], Patience::NORMAL).remove(0);
        }
        inspection
    }

    fn print(&mut self, program: &Program) -> Printed {
        if self.submission.slice.print.is_none() {
            return Printed::Unavailable;
        }
        let printed = self.quiet.one(Request::Print, program, Budget::quiet(Patience::NORMAL.cpu), |fate| {
            let raised_at = match &fate {
                Fate::Replied(Reply { message: Message::Returned, printed }) => {
                    return Printed::Text(String::from_utf8_lossy(printed).into_owned());
                }
                Fate::Replied(reply) => reply.exception().and_then(|exception| exception.line),
                Fate::Died { .. } => None,
            };
            match self.submission.answer(&fate) {
                Answer::Unbuildable | Answer::Skipped => Printed::Unavailable,
                answer => Printed::Failed { answer, raised_at },
            }
        });
        printed.unwrap_or(Printed::Unavailable)
    }

    fn restart(&mut self) {
        self.quiet.session = None;
        self.loud.session = None;
    }
}
