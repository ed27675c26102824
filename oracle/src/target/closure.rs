//! An interpreter in this process. Nothing can limit it, so it must end by itself.

use std::panic::{AssertUnwindSafe, catch_unwind};

use small21_interp::{Case, Dialect, Program};

use super::{Answer, Backend, Crash, Interpreter, RunLimits};

#[derive(Clone)]
pub(super) struct Closure {
    pub interpreter: Interpreter,
    pub dialect: Dialect,
}

impl Closure {
    fn answer(&self, program: &Program) -> Answer {
        let case = Case::new(program.clone(), self.dialect);
        catch_unwind(AssertUnwindSafe(|| (self.interpreter)(&case).into())).unwrap_or_else(|panic| {
            let formatted = panic.downcast_ref::<String>().map(String::as_str);
            let message = formatted.or(panic.downcast_ref::<&str>().copied());
            Answer::Crash(Crash::Panicked(message.map(str::to_owned)))
        })
    }
}

impl Backend for Closure {
    fn run(&mut self, programs: &[&Program], _: RunLimits) -> Vec<Answer> {
        programs.iter().map(|program| self.answer(program)).collect()
    }
}
