//! The engine of an OCaml file: turns the fates of programs into answers.

use std::borrow::Borrow;
use std::sync::Arc;
use std::time::Duration;

use small21_interp::Program;

use super::Submission;
use super::reply::{Message, Reply};
use super::runner::{Fate, Runner};
use super::session::{Budget, Request};
use crate::process::Ending;
use crate::target::{Answer, Backend, Binding, Inspection, Printed, RunLimits};

/// Printing every state takes about this many times as long as running.
const TRACE_COST: u32 = 10;
const BYTECODE_COST: u32 = 8;
const TRACED_OUTPUT: usize = 512 << 20;
/// A quiet program that had printed this much when its time ran out was stuck printing.
const FLOOD: usize = 256 << 10;

/// One process with the trace off, and one with it on for inspections.
pub(crate) struct Driver {
    submission: Arc<Submission>,
    quiet: Runner,
    loud: Runner,
}

impl Submission {
    fn cpu(&self, limits: RunLimits) -> Duration {
        limits.cpu * if self.executable.toolchain.is_native { 1 } else { BYTECODE_COST }
    }

    pub(super) fn budget(&self, limits: RunLimits) -> Budget {
        let cpu = self.cpu(limits);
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

    fn gather<T: Clone, P: Borrow<Program>>(
        &mut self,
        programs: impl Iterator<Item = P>,
        limits: RunLimits,
        skipped: T,
        read: impl Fn(Answer, Fate) -> T,
    ) -> Vec<T> {
        let mut results = vec![skipped; self.quiet.load(programs)];
        let limits = (self.submission.budget(limits), limits.max_deaths);
        self.quiet.each_loaded(Request::Run, limits, |place, fate| {
            results[place] = read(self.submission.answer(&fate), fate);
        });
        results
    }
}

impl Backend for Driver {
    fn run(&mut self, programs: &[&Program], limits: RunLimits) -> Vec<Answer> {
        self.gather(programs.iter().copied(), limits, Answer::Skipped, |answer, _| answer)
    }

    fn run_owned(&mut self, programs: &mut dyn Iterator<Item = Program>, limits: RunLimits) -> Vec<Answer> {
        self.gather(programs, limits, Answer::Skipped, |answer, _| answer)
    }

    fn run_with_bindings(&mut self, programs: &[&Program], limits: RunLimits) -> Vec<(Answer, Vec<Binding>)> {
        self.gather(
            programs.iter().copied(),
            limits,
            (Answer::Skipped, Vec::new()),
            |answer, fate| match fate {
                Fate::Replied(reply) => (answer, reply.bindings()),
                Fate::Died { .. } => (answer, Vec::new()),
            },
        )
    }

    fn inspect(&mut self, program: &Program) -> Inspection {
        let budget = Budget {
            cpu: self.submission.cpu(RunLimits::NORMAL) * 2,
            output_bytes: 4 * Inspection::TRACE_BYTES,
        };
        let inspected = self.loud.one(Request::Inspect, program, budget, |fate| match &fate {
            Fate::Replied(reply) => Inspection {
                exception: reply.exception().map(|exception| exception.text()),
                raised_at: reply
                    .exception()
                    .and_then(|exception| exception.line_in(&self.submission.file.source)),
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
            inspection.answer = self.run(&[program], RunLimits::NORMAL).remove(0);
        }
        inspection
    }

    fn print(&mut self, program: &Program) -> Printed {
        if self.submission.slice.print.is_none() {
            return Printed::Unavailable;
        }
        let printed = self.quiet.one(
            Request::Print,
            program,
            Budget::quiet(self.submission.cpu(RunLimits::NORMAL)),
            |fate| {
                let raised_at = match &fate {
                    Fate::Replied(Reply { message: Message::Returned, printed }) => {
                        return Printed::Text(String::from_utf8_lossy(printed).into_owned());
                    }
                    Fate::Replied(reply) => reply
                        .exception()
                        .and_then(|exception| exception.line_in(&self.submission.file.source)),
                    Fate::Died { .. } => None,
                };
                match self.submission.answer(&fate) {
                    Answer::Unbuildable | Answer::Skipped => Printed::Unavailable,
                    answer => Printed::Failed { answer, raised_at },
                }
            },
        );
        printed.unwrap_or(Printed::Unavailable)
    }

    fn restart(&mut self) {
        self.quiet.stop();
        self.loud.stop();
    }
}
