//! Before a campaign: can the target be seen to succeed, and to fail?
//!
//! If not, its differences would say nothing about its semantics, and its agreements even less.

use small21_interp::{Outcome, Program, syntax};

use super::Unbound;
use crate::check::Runner;
use crate::process;
use crate::target::{Answer, RunLimits, Unusable};

/// Bodies in Small21 and in Small20. They are varied, so that one fault cannot spoil them all.
const SUCCEEDING: [[&str; 2]; 4] = [
    ["int x = 1;", "var int x = 1;"],
    ["bool x;", "var bool x;"],
    ["int[2] a; a[0] = 1;", "int array a[2]; a[0] = 1;"],
    ["", "final int k = 1;"],
];
const FAILING: [[&str; 2]; 5] = [
    ["int x = true;", "var int x = true;"],
    ["int x; x = y;", "var int x; x = y;"],
    ["int x; int y = x;", "var int x; var int y = x;"],
    ["int[1] a; a[1] = 0;", "int array a[1]; a[1] = 0;"],
    ["const int k = 1 + true;", "final int k = 1 + true;"],
];

pub(super) fn see_success_and_failure(runner: &mut Runner) -> Result<(), Unbound> {
    see(runner, &SUCCEEDING, "end a correct program", |outcome| matches!(outcome, Outcome::Ok(_)))?;
    see(runner, &FAILING, "refuse a faulty program", |outcome| matches!(outcome, Outcome::Error(_)))
}

fn see(
    runner: &mut Runner,
    bodies: &[[&str; 2]],
    what: &'static str,
    shows: fn(&Outcome) -> bool,
) -> Result<(), Unbound> {
    let dialect = runner.calibration.config.dialect;
    let mut first = None;
    for body in bodies {
        let text = format!("Program p {{ {} }}", body[usize::from(dialect.is_small20())]);
        let program: Program = syntax::parse(&text, dialect).expect("the probes parse in every dialect");
        match runner.engine.run_one(&program, RunLimits::NORMAL) {
            answer if answer.outcome().is_some_and(shows) => return Ok(()),
            Answer::Unbuildable => {}
            Answer::MachineFault(cause) => return Err(Unusable::Machine(cause).into()),
            Answer::Skipped if process::is_interrupted() => return Err(Unusable::Interrupted.into()),
            answer => _ = first.get_or_insert(Unbound::NeverSeen { what, program: text, answer }),
        }
    }
    // If no probe can be built, the campaign counts what can, and says what went untested.
    first.map_or(Ok(()), Err)
}
