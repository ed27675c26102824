//! The programs among a student's own tests.

use small21_interp::term::respell_names;
use small21_interp::{Case, Program};

use crate::target::{RunLimits, SourceLine, Target, Unusable};

pub struct OwnTest {
    /// Its variable's name, or else its line.
    pub name: String,
    pub line: SourceLine,
    /// The error tells why the tree cannot hold it.
    pub program: Result<Program, String>,
}

pub fn own_tests(target: &Target) -> Result<Vec<OwnTest>, Unusable> {
    let (lifter, dialect) = (target.profile().lifter(), target.profile().dialect);
    let lift = |term| {
        let mut program =
            lifter.program(&target.profile().reshaping.lift(&term)).map_err(|error| error.to_string())?;
        respell_names(&mut program, dialect);
        Ok(program)
    };
    let tests = target.test_programs()?.into_iter();
    Ok(tests.map(|test| OwnTest { name: test.name, line: test.line, program: lift(test.term) }).collect())
}

/// For each test, its name, and what it makes or why it makes none.
type PerTest<T> = Vec<(String, Result<T, String>)>;

/// Each test program as a case that expects what the file gives today, or why it makes none.
pub fn cases_from_tests(target: &Target) -> Result<PerTest<Case>, Unusable> {
    let (profile, mut engine) = (target.profile(), target.engine());
    let mut case = |program: Program| {
        let answer = engine.run_one(&program, RunLimits::CONFIRM);
        let expect = Some(answer.outcome().cloned().ok_or_else(|| format!("it has no outcome ({answer})"))?);
        Ok(Case { expect, store_size: profile.store_size, ..Case::new(program, profile.dialect) })
    };
    Ok(own_tests(target)?.into_iter().map(|test| (test.name, test.program.and_then(&mut case))).collect())
}
