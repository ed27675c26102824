//! `--strength`: plants slips in the student's code, and counts those that the checks catch.

use itertools::Itertools;
use small21_gen::{Choices, with_seeded_bytes};

use crate::check::{Calibration, Comparator, TestCase};
use crate::process;
use crate::summary::{Fix, Strength};
use crate::target::{Edit, RunLimits};
use crate::triage::Triage;

const MOST_SLIPS: usize = 24;
/// The slips are drawn from the likeliest edits, so that they are such as people make.
const LIKELIEST: usize = 4 * MOST_SLIPS;
const BATCH: usize = 256;

/// Each slip meets the first `count` cases of the run. The error tells why none can be planted.
pub(super) fn measure(triage: &mut Triage, seed: u64, count: u64) -> Result<Strength, String> {
    let lines = triage.student_lines()?;
    let variants =
        triage.comparator.runner.target.variants(&lines, 10 * LIKELIEST).map_err(|it| it.to_string())?;
    let pool = variants.edits().iter().enumerate().filter(|(_, edit)| !is_in_a_message(edit));
    let mut pool = pool.take(LIKELIEST).collect_vec();
    let drawn = with_seeded_bytes(seed, u64::MAX, |bytes| {
        let mut draw = || (!pool.is_empty()).then(|| pool.remove(bytes.below(pool.len())));
        std::iter::from_fn(&mut draw).take(MOST_SLIPS).sorted_by_key(|(_, edit)| edit.line).collect_vec()
    });
    if drawn.is_empty() {
        return Err("no line was found that is the student's own".to_owned());
    }
    let mut alive = drawn
        .iter()
        .map(|&(number, edit)| (edit, triage.comparator.on(variants.with_edit(number))))
        .collect_vec();
    for numbers in &(0..count).chunks(BATCH) {
        let cases = numbers.map(|number| triage.cases.case(number).case).collect_vec();
        alive.retain_mut(|(_, edited)| !is_caught(&cases, edited, &mut triage.comparator));
        if alive.is_empty() || process::is_interrupted() {
            break;
        }
    }
    let survivors = alive.into_iter().map(|(edit, _)| Fix::from(edit.clone())).collect_vec();
    Ok(Strength { planted: drawn.len(), caught: drawn.len() - survivors.len(), survivors })
}

/// The wording and the codes of a feature's own errors are free, so a change there is no slip.
fn is_in_a_message(edit: &Edit) -> bool {
    let same = edit.before.bytes().zip(edit.after.bytes()).take_while(|(old, new)| old == new).count();
    ["raise", "failwith"].into_iter().any(|word| edit.before.rfind(word).is_some_and(|at| at < same))
}

/// A case that the file fails as it is catches nothing.
fn is_caught(cases: &[TestCase], edited: &mut Comparator, original: &mut Comparator) -> bool {
    let rulings = edited.rule_on(cases, Calibration::LIMITS.with_max_deaths(2));
    cases.iter().zip(rulings).filter(|(_, ruling)| ruling.judgement.difference().is_some()).any(
        |(case, _)| {
            let fails = |comparator: &mut Comparator| {
                comparator.rule_on_one(case, RunLimits::BRIEF).judgement.difference().is_some()
            };
            !fails(original) && fails(edited)
        },
    )
}
