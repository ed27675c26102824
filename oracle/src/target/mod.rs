//! The interpreters under test: an OCaml file, a command, or a Rust closure.
//!
//! A [`Target`] is opened once and shared. Each worker thread takes an [`Engine`] from it.

mod answer;
mod closure;
mod command;
mod crash;
pub mod ocaml;
mod open;
mod profile;
mod spec;

pub use answer::{Answer, Binding, Inspection, Printed, RunLimits};
pub use crash::Crash;
pub use open::Target;
pub use profile::{Profile, UnknownConstructor, Unusable, Warning};
use small21_interp::Program;
pub use spec::{Interpreter, OpenOptions, Spec};

/// Runs programs on a target. It starts its process when needed, and again after each death.
pub struct Engine(Box<dyn Backend>);

/// What each kind of target supplies.
pub(crate) trait Backend: Send {
    fn run(&mut self, programs: &[&Program], limits: RunLimits) -> Vec<Answer>;

    fn run_owned(&mut self, programs: &mut dyn Iterator<Item = Program>, limits: RunLimits) -> Vec<Answer> {
        let programs: Vec<_> = programs.collect();
        self.run(&programs.iter().collect::<Vec<_>>(), limits)
    }

    fn run_with_bindings(&mut self, programs: &[&Program], limits: RunLimits) -> Vec<(Answer, Vec<Binding>)> {
        self.run(programs, limits).into_iter().map(|answer| (answer, Vec::new())).collect()
    }

    fn inspect(&mut self, program: &Program) -> Inspection {
        Inspection::of(self.run(&[program], RunLimits::CONFIRM).remove(0))
    }

    fn print(&mut self, _program: &Program) -> Printed {
        Printed::Unavailable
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
    ) -> Vec<(Answer, Vec<Binding>)> {
        self.0.run_with_bindings(programs, limits)
    }

    /// Runs one program with the trace on.
    pub fn inspect(&mut self, program: &Program) -> Inspection {
        self.0.inspect(program)
    }

    /// What the file's `printProg` makes of a program.
    pub fn print(&mut self, program: &Program) -> Printed {
        self.0.print(program)
    }

    /// Makes the next program run in a new process.
    pub fn restart(&mut self) {
        self.0.restart();
    }
}
