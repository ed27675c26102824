//! How many cells a file's store has.

use small21_interp::machine::DEFAULT_STORE_SIZE;
use small21_interp::{Dialect, limits};

use super::probe::program;
use super::session::ProgramBudget;
use super::supervisor::{Fate, Supervisor};
use crate::target::ocaml::codegen::STORE_SIZE;
use crate::target::ocaml::source::Source;
use crate::target::{RunLimits, Unusable};

/// The size that the file means its store to have. It is read rather than measured where possible,
/// so that a bound that is off by one stays a fault.
pub fn store_size(
    supervisor: &mut Supervisor,
    dialect: Dialect,
    constants: &[(&str, i64)],
) -> Result<usize, Unusable> {
    let sizes = constants.iter().filter_map(|&(name, value)| Some((name, usize::try_from(value).ok()?)));
    if let Some((_, size)) = sizes.clone().rfind(|(name, _)| *name == STORE_SIZE) {
        return Ok(size);
    }
    let Some(measured) = largest_array(supervisor, dialect)? else { return Ok(DEFAULT_STORE_SIZE) };
    log::debug!("the file has no `{STORE_SIZE}`, and its largest array has {measured} cells");
    let is_round = |size: &usize| size.is_multiple_of(10) || size.is_power_of_two();
    let candidates = [measured, DEFAULT_STORE_SIZE].into_iter().chain(sizes.map(|(_, size)| size));
    Ok(candidates.filter(is_round).find(|size| size.abs_diff(measured) <= 1).unwrap_or(measured))
}

/// Each trial ends in an error of its own after the allocation, so that no large store is printed.
fn largest_array(supervisor: &mut Supervisor, dialect: Dialect) -> Result<Option<usize>, Unusable> {
    let mut allocate = |length: usize| {
        let array = if dialect.is_small20() {
            format!("int array a[{length}];")
        } else {
            format!("int[{length}] a;")
        };
        let failing = if dialect.is_small20() { "var int x = true;" } else { "int x = true;" };
        let program = program(&format!("{array} {failing}"), dialect);
        supervisor.trial(&program, ProgramBudget::quiet(RunLimits::CONFIRM.cpu), |fate| match fate {
            Fate::Replied(reply) => reply.answer(dialect.base(), &Source::default()).outcome().cloned(),
            _ => None,
        })
    };
    let Some(fitting) = allocate(1)? else { return Ok(None) };
    // The largest length that is known to fit, and the smallest that is known not to.
    let (mut low, mut high) = (1_usize, None);
    while high != Some(low + 1) {
        let length = high.map_or(2 * low, |high| low.midpoint(high));
        match allocate(length)? {
            Some(outcome) if outcome != fitting => high = Some(length),
            Some(_) if length <= limits::STORE_CELLS => low = length,
            _ => return Ok(None),
        }
    }
    Ok(Some(low))
}
