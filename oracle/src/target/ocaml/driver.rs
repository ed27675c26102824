//! The engine of an OCaml file: turns the fates of programs into answers.

use std::borrow::Borrow;
use std::sync::Arc;
use std::time::Duration;

use small21_interp::Program;

use super::output::{Message, Reply};
use super::run::{Fate, ProgramBudget, Request, Supervisor};
use super::submission::Submission;
use crate::process::Ending;
use crate::target::{Answer, Backend, FrameEntry, Inspection, Printed, RunLimits, SourceLine};

/// Printing every state takes about this many times as long as running.
const TRACE_COST: u32 = 10;
const BYTECODE_COST: u32 = 8;
const TRACED_OUTPUT: usize = 512 << 20;
/// A quiet program that had printed this much when its time ran out was stuck printing.
const FLOOD: usize = 256 << 10;
const PRINTER_LIMITS: RunLimits = RunLimits::NORMAL.with_max_deaths(2);

/// One process with the trace off, and one with it on.
pub(crate) struct Driver {
    submission: Arc<Submission>,
    quiet: Supervisor,
    loud: Supervisor,
}

impl Submission {
    fn cpu(&self, limits: RunLimits) -> Duration {
        limits.cpu * if self.executable.toolchain.is_native { 1 } else { BYTECODE_COST }
    }

    /// `is_traced` if every state was being printed.
    fn answer(&self, fate: &Fate, is_traced: bool) -> Answer {
        match fate {
            Fate::Replied(reply) => reply.answer(self.analysis.dialect.base(), &self.analysis.file.source),
            Fate::Died { ending: Ending::OutOfTime, printed, .. } if !is_traced && printed.len() > FLOOD => {
                Ending::TooMuchOutput.into()
            }
            // A loop prints its trace without end.
            Fate::Died { ending: Ending::TooMuchOutput, .. } if is_traced => Answer::Timeout,
            Fate::Died { ending, .. } => (*ending).into(),
            Fate::MachineFault(cause) => Answer::MachineFault((*cause).to_owned()),
            Fate::Skipped => Answer::Skipped,
        }
    }

    fn raised_at(&self, fate: &Fate) -> Option<SourceLine> {
        let Fate::Replied(reply) = fate else { return None };
        reply.exception()?.raised_at(&self.analysis.file.source)
    }

    fn printed(&self, fate: &Fate) -> Printed {
        if let Fate::Replied(Reply { message: Message::Returned, printed, .. }) = fate {
            return Printed::Text(String::from_utf8_lossy(printed).into_owned());
        }
        match self.answer(fate, false) {
            Answer::Unbuildable | Answer::Skipped | Answer::MachineFault(_) => Printed::Unavailable,
            answer => Printed::Failed { answer, raised_at: self.raised_at(fate) },
        }
    }
}

impl Driver {
    pub fn new(submission: Arc<Submission>) -> Driver {
        let supervisor =
            |switches| Supervisor::new(Arc::clone(&submission.executable), &submission.reshaping, switches);
        Driver {
            quiet: supervisor(&submission.tracing.quiet),
            loud: supervisor(&submission.tracing.loud),
            submission,
        }
    }

    /// What `read` makes of each program's answer and fate.
    pub(super) fn run_each<T: Clone>(
        &mut self,
        programs: impl Iterator<Item = impl Borrow<Program>>,
        limits: RunLimits,
        wants_trace: bool,
        read: impl Fn(Answer, &Fate) -> T,
    ) -> Vec<T> {
        let (supervisor, submission) =
            (if wants_trace { &mut self.loud } else { &mut self.quiet }, &self.submission);
        let (is_traced, cpu) = (wants_trace || !submission.tracing.is_off, submission.cpu(limits));
        let budget = if is_traced {
            ProgramBudget { cpu: cpu * TRACE_COST, output_bytes: TRACED_OUTPUT }
        } else {
            ProgramBudget::quiet(cpu)
        };
        supervisor.map(Request::Run, programs, (budget, limits.max_deaths), |fate| {
            read(submission.answer(&fate, is_traced), &fate)
        })
    }

    /// What `read` makes of each program's text and fate.
    pub(super) fn print_each<T: Clone>(
        &mut self,
        programs: &[&Program],
        read: impl Fn(Printed, &Fate) -> T,
    ) -> Vec<T> {
        if self.submission.analysis.slice.print.is_none() {
            return vec![read(Printed::Unavailable, &Fate::Skipped); programs.len()];
        }
        let limits = (ProgramBudget::quiet(self.submission.cpu(PRINTER_LIMITS)), PRINTER_LIMITS.max_deaths);
        self.quiet.map(Request::Print, programs.iter().copied(), limits, |fate| {
            read(self.submission.printed(&fate), &fate)
        })
    }

    /// The branches that are taken before any program. `None` if the file does not load.
    pub(super) fn marks_of_loading(&mut self) -> Option<Vec<u8>> {
        self.quiet.stop();
        self.quiet.start().ok().map(|session| session.marks())
    }
}

impl Backend for Driver {
    fn run(&mut self, programs: &[&Program], limits: RunLimits) -> Vec<Answer> {
        self.run_each(programs.iter().copied(), limits, false, |answer, _| answer)
    }

    fn run_owned(&mut self, programs: &mut dyn Iterator<Item = Program>, limits: RunLimits) -> Vec<Answer> {
        self.run_each(programs, limits, false, |answer, _| answer)
    }

    fn run_traced(&mut self, programs: &[&Program], limits: RunLimits) -> Vec<Answer> {
        self.run_each(programs.iter().copied(), limits, true, |answer, _| answer)
    }

    fn run_with_bindings(
        &mut self,
        programs: &[&Program],
        limits: RunLimits,
    ) -> Vec<(Answer, Vec<FrameEntry>)> {
        self.run_each(programs.iter().copied(), limits, false, |answer, fate| match fate {
            Fate::Replied(reply) => (answer, reply.bindings()),
            _ => (answer, Vec::new()),
        })
    }

    fn inspect(&mut self, program: &Program) -> Inspection {
        let budget = ProgramBudget {
            cpu: self.submission.cpu(RunLimits::NORMAL) * 2,
            output_bytes: 4 * Inspection::TRACE_BYTES,
        };
        let mut inspection = self.loud.one(Request::Inspect, program, budget, |fate| {
            let bare = Inspection::of(self.submission.answer(&fate, true));
            match &fate {
                Fate::Replied(reply) => Inspection {
                    exception: reply
                        .exception()
                        .map(|exception| exception.text(&self.submission.analysis.file)),
                    raised_at: self.submission.raised_at(&fate),
                    bindings: reply.bindings(),
                    ..bare.with_trace(reply.printed)
                },
                Fate::Died { printed, .. } if bare.answer == Answer::Timeout => {
                    Inspection { trace_is_cut: true, ..bare.with_trace(printed) }
                }
                Fate::Died { printed, .. } => bare.with_trace(printed),
                _ => bare,
            }
        });
        // The trace itself may be what took too long.
        if inspection.answer == Answer::Timeout {
            inspection.answer = self.run(&[program], RunLimits::NORMAL).remove(0);
        }
        inspection
    }

    fn print_all(&mut self, programs: &[&Program]) -> Vec<Printed> {
        self.print_each(programs, |printed, _| printed)
    }

    fn restart(&mut self) {
        self.quiet.stop();
        self.loud.stop();
    }
}
