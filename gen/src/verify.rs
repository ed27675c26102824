//! The checks that need no second interpreter: the generator's promise, and printing then parsing.

use small21_interp::machine::{self, Config, Coverage, Run, Stop};
use small21_interp::{Case, Error, Program};

use crate::{Generated, Promise};

impl Generated {
    /// Says what is wrong, if the machine, the printer, the parser or the generator is.
    pub fn verify(&self, config: Config) -> Result<(), String> {
        let (run, coverage) = machine::cover(&self.program, config);
        self.promise.verify(&run, coverage)?;
        round_trip(&self.program, config)
    }
}

impl Promise {
    pub fn verify(self, run: &Run, coverage: Coverage) -> Result<(), String> {
        let ending = match run.stop {
            None => "ok",
            // No promise covers the size of the store or the work limit.
            Some(Stop::Limit) => return Ok(()),
            Some(Stop::Fault(fault)) if fault.error == Error::StoreFull => return Ok(()),
            Some(Stop::Fault(fault)) => fault.error.into(),
            Some(Stop::Unspecified(_)) => "unspecified",
        };
        let promised = match self {
            Promise::Nothing => return Ok(()),
            Promise::Planted(error) if coverage.reached_mark => error.into(),
            Promise::Planted(_) | Promise::WellTyped => "ok",
        };
        if ending == promised {
            Ok(())
        } else {
            Err(format!("it was built to end in {promised}, but ends in {ending}"))
        }
    }
}

fn round_trip(program: &Program, config: Config) -> Result<(), String> {
    let text = Case::new(program.clone(), config.dialect).to_string();
    match Case::parse(&text) {
        Ok(case) if case.program == *program => Ok(()),
        Ok(_) => Err("its text parses to another tree".to_owned()),
        Err(error) => Err(format!("its text does not parse: {error}")),
    }
}
