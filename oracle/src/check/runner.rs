//! One thread's hold on one target.

use std::sync::Arc;

use small21_interp::machine::Config;
use small21_interp::{Name, Program};

use super::TestCase;
use super::calibration::{Calibration, End};
use super::execution::Execution;
use crate::target::{Engine, Target};

pub struct Runner {
    pub target: Arc<Target>,
    pub engine: Engine,
    pub calibration: Arc<Calibration>,
    /// The runner of `--solution`.
    pub solution: Option<Box<Runner>>,
}

impl Runner {
    pub fn new(target: Arc<Target>, config: Config) -> Runner {
        let mut engine = target.engine();
        let config = Config { store_size: target.profile().store_size, ..config };
        let calibration = Arc::new(Calibration::new(config, target.profile(), &mut engine));
        Runner { target, engine, calibration, solution: None }
    }

    /// The same, with processes of its own.
    pub fn fork(&self) -> Runner {
        Runner {
            target: Arc::clone(&self.target),
            engine: self.target.engine(),
            calibration: Arc::clone(&self.calibration),
            solution: self.solution.as_ref().map(|solution| Box::new(solution.fork())),
        }
    }

    pub fn end(&self, execution: &Execution) -> End {
        self.calibration.end(&execution.answer)
    }

    /// Runs a program that may have unknown constructs.
    pub fn end_of(&mut self, program: &Program) -> End {
        self.calibration.end(&self.engine.run_one(program, Calibration::LIMITS))
    }

    /// The file's unknown constructors that a program has, without the helpers that only hold them.
    pub fn unknown_names(&self, program: &Program) -> Vec<Name> {
        self.only_unknown(program.unknown_names())
    }

    /// The same, for a case that is not written in the file's own constructors.
    pub fn unknown_names_of(&self, case: &TestCase) -> Vec<Name> {
        self.only_unknown(case.check.constructors(&case.program))
    }

    fn only_unknown(&self, mut names: Vec<Name>) -> Vec<Name> {
        names.retain(|name| self.target.profile().is_unknown(*name));
        names
    }
}
