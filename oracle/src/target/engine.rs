//! Running programs on a target of any kind.

use small21_interp::Program;

use super::{Answer, FrameEntry, Inspection, Printed, RunLimits};

/// Runs programs on a target. It starts its process when needed, and again after each death.
pub struct Engine(pub(super) Box<dyn Backend>);

/// What each kind of target supplies.
pub(crate) trait Backend: Send {
    fn run(&mut self, programs: &[&Program], limits: RunLimits) -> Vec<Answer>;

    fn run_owned(&mut self, programs: &mut dyn Iterator<Item = Program>, limits: RunLimits) -> Vec<Answer> {
        let programs: Vec<_> = programs.collect();
        self.run(&programs.iter().collect::<Vec<_>>(), limits)
    }

    fn run_with_bindings(
        &mut self,
        programs: &[&Program],
        limits: RunLimits,
    ) -> Vec<(Answer, Vec<FrameEntry>)> {
        self.run(programs, limits).into_iter().map(|answer| (answer, Vec::new())).collect()
    }

    fn inspect(&mut self, program: &Program) -> Inspection {
        Inspection::of(self.run(&[program], RunLimits::CONFIRM).remove(0))
    }

    fn run_traced(&mut self, programs: &[&Program], limits: RunLimits) -> Vec<Answer> {
        self.run(programs, limits)
    }

    fn print_all(&mut self, programs: &[&Program]) -> Vec<Printed> {
        vec![Printed::Unavailable; programs.len()]
    }

    fn restart(&mut self) {}
}

impl Engine {
    /// One answer for each program, in order.
    pub fn run(&mut self, programs: &[&Program], limits: RunLimits) -> Vec<Answer> {
        self.0.run(programs, limits)
    }

    /// As [`Engine::run`], but free to drop each tree before the next is made: a batch of them spills the cache.
    pub fn run_owned(
        &mut self,
        mut programs: impl Iterator<Item = Program>,
        limits: RunLimits,
    ) -> Vec<Answer> {
        self.0.run_owned(&mut programs, limits)
    }

    pub fn run_one(&mut self, program: &Program, limits: RunLimits) -> Answer {
        self.run(&[program], limits).remove(0)
    }

    /// As [`Engine::run`], with the bindings of each last state, where the target shows them.
    pub fn run_with_bindings(
        &mut self,
        programs: &[&Program],
        limits: RunLimits,
    ) -> Vec<(Answer, Vec<FrameEntry>)> {
        self.0.run_with_bindings(programs, limits)
    }

    /// As [`Engine::run`], but the target prints every state, as it does for its author. The trace is not kept.
    /// A trace that fails may give an error as well as a crash, so compare the answer with that of a quiet run.
    /// [`Engine::inspect`] gives the line that raised. A timeout may only mean that the trace is long.
    pub fn run_traced(&mut self, programs: &[&Program], limits: RunLimits) -> Vec<Answer> {
        self.0.run_traced(programs, limits)
    }

    /// Runs one program with the trace on.
    pub fn inspect(&mut self, program: &Program) -> Inspection {
        self.0.inspect(program)
    }

    /// What the file's `printProg` makes of a program.
    pub fn print(&mut self, program: &Program) -> Printed {
        self.print_all(&[program]).remove(0)
    }

    /// As [`Engine::print`], for each program. After a few have killed the printer, the rest are `Unavailable`.
    pub fn print_all(&mut self, programs: &[&Program]) -> Vec<Printed> {
        self.0.print_all(programs)
    }

    /// Makes the next program run in a new process.
    pub fn restart(&mut self) {
        self.0.restart();
    }
}
