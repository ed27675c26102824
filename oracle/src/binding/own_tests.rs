//! The programs among a student's own tests.

use small21_interp::term::respell_names;
use small21_interp::{Case, Program};

use crate::target::{RunLimits, Target};

/// Each program that the tree can hold, with its variable's name or its line. For the others, why not.
pub(super) fn programs(target: &Target) -> Vec<(String, Result<Program, String>)> {
    let (lifter, dialect) = (target.profile().lifter(), target.profile().dialect);
    let lift = |term| {
        let mut program = lifter.program(&term).map_err(|error| error.to_string())?;
        respell_names(&mut program, dialect);
        Ok(program)
    };
    target.test_programs().into_iter().map(|(name, term)| (name, lift(term))).collect()
}

/// Each test program as a case that expects what the file gives today, or why it makes none.
pub fn cases_from_tests(target: &Target) -> Vec<(String, Result<Case, String>)> {
    let (profile, mut engine) = (target.profile(), target.engine());
    let mut case = |program: Program| {
        let answer = engine.run_one(&program, RunLimits::CONFIRM);
        let expect = Some(answer.outcome().cloned().ok_or_else(|| format!("it has no outcome ({answer})"))?);
        Ok(Case { expect, store_size: profile.store_size, ..Case::new(program, profile.dialect) })
    };
    programs(target).into_iter().map(|(name, program)| (name, program.and_then(&mut case))).collect()
}
