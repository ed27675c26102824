//! The programs among a student's own tests.

use small21_interp::term::respell_names;
use small21_interp::{Case, Program};

use crate::target::{RunLimits, Target, Unusable};

/// For each test, its variable's name or its line, and what it makes or why it makes none.
type PerTest<T> = Vec<(String, Result<T, String>)>;

/// The programs that the tree can hold.
pub(super) fn programs(target: &Target) -> Result<PerTest<Program>, Unusable> {
    let (lifter, dialect) = (target.profile().lifter(), target.profile().dialect);
    let lift = |term| {
        let mut program = lifter.program(&term).map_err(|error| error.to_string())?;
        respell_names(&mut program, dialect);
        Ok(program)
    };
    Ok(target.test_programs()?.into_iter().map(|(name, term)| (name, lift(term))).collect())
}

/// Each test program as a case that expects what the file gives today, or why it makes none.
pub fn cases_from_tests(target: &Target) -> Result<PerTest<Case>, Unusable> {
    let (profile, mut engine) = (target.profile(), target.engine());
    let mut case = |program: Program| {
        let answer = engine.run_one(&program, RunLimits::CONFIRM);
        let expect = Some(answer.outcome().cloned().ok_or_else(|| format!("it has no outcome ({answer})"))?);
        Ok(Case { expect, store_size: profile.store_size, ..Case::new(program, profile.dialect) })
    };
    Ok(programs(target)?.into_iter().map(|(name, program)| (name, program.and_then(&mut case))).collect())
}
