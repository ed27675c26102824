//! How many cells a file's store has.

use small21_interp::machine::DEFAULT_STORE_SIZE;
use small21_interp::{Dialect, limits};

use super::probe::program;
use super::runner::{Fate, Runner};
use super::session::{Budget, Request};
use crate::target::ocaml::codegen::STORE_SIZE;
use crate::target::ocaml::source::Source;
use crate::target::{Answer, RunLimits};

/// The size that the file means its store to have. It is read rather than measured where possible,
/// so that a bound that is off by one stays a fault.
pub fn store_size(runner: &mut Runner, dialect: Dialect, constants: &[(&str, i64)]) -> usize {
    let sizes = constants.iter().filter_map(|&(name, value)| Some((name, usize::try_from(value).ok()?)));
    if let Some((_, size)) = sizes.clone().rfind(|(name, _)| *name == STORE_SIZE) {
        return size;
    }
    let Some(measured) = largest_array(runner, dialect) else { return DEFAULT_STORE_SIZE };
    let is_round = |size: &usize| size.is_multiple_of(10) || size.is_power_of_two();
    let candidates = [measured, DEFAULT_STORE_SIZE].into_iter().chain(sizes.map(|(_, size)| size));
    candidates.filter(is_round).find(|size| size.abs_diff(measured) <= 1).unwrap_or(measured)
}

/// Each trial ends in an error of its own after the allocation, so that no large store is printed.
fn largest_array(runner: &mut Runner, dialect: Dialect) -> Option<usize> {
    let mut allocate = |length: usize| {
        let array = if dialect.is_small20() {
            format!("int array a[{length}];")
        } else {
            format!("int[{length}] a;")
        };
        let failing = if dialect.is_small20() { "var int x = true;" } else { "int x = true;" };
        let program = program(&format!("{array} {failing}"), dialect);
        runner.one(Request::Run, &program, Budget::quiet(RunLimits::CONFIRM.cpu), |fate| match fate {
            Fate::Replied(reply) => reply.answer(dialect.base(), &Source::default()),
            Fate::Died { ending, .. } => ending.into(),
            Fate::Skipped => Answer::Skipped,
        })
    };
    let fitting = Some(allocate(1)).filter(|answer| matches!(answer, Answer::Ended { .. }))?;
    let mut fits = |length| {
        Some(allocate(length)).filter(|answer| answer.outcome().is_some()).map(|answer| answer == fitting)
    };
    let (mut low, mut high) = (1, 2);
    while fits(high)? {
        (low, high) = (high, Some(high * 2).filter(|_| high <= limits::STORE_CELLS)?);
    }
    while high - low > 1 {
        let middle = low.midpoint(high);
        *(if fits(middle)? { &mut low } else { &mut high }) = middle;
    }
    Some(low)
}
