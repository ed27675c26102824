//! Cases with a `// property:` header in place of `expect`.

use small21_interp::Case;

use super::Judgement;
use crate::engine::{Answer, Engine, Patience, Target};

/// Checks that the target survives the case's programs, which every property asks for.
pub(super) fn judge_property(case: &Case, target: Option<(&Target, &mut Engine)>) -> Judgement {
    let Some((_, engine)) = target else {
        return Judgement::Skipped("a property is checked on a target: give one with --against".to_owned());
    };
    let programs: Vec<_> = std::iter::once(&case.program).chain(&case.twin).collect();
    let answers = engine.run(&programs, Patience::CONFIRM);
    match answers.iter().find(|answer| matches!(answer, Answer::Crash(_))) {
        Some(crash) => Judgement::failed("the outcome", "no crash", crash),
        None => Judgement::Skipped(format!(
            "the property `{}` is unknown",
            case.property.as_deref().unwrap_or_default()
        )),
    }
}
