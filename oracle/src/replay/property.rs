//! Cases with a `// property:` header in place of `expect`.

use small21_interp::Case;
use strum::VariantNames;

use super::Judgement;
use crate::learn::{Claim, Gauge, Invariant, Property, Ruling};
use crate::target::{Engine, RunLimits, Target};

/// Checks the property, and that the target survives the case's programs, which every property asks for.
pub(crate) fn judge_property(case: &Case, target: Option<(&Target, &mut Engine)>) -> Judgement {
    let Some((target, engine)) = target else {
        return Judgement::Skipped("a property is checked on a target: give one with --against".to_owned());
    };
    let name = case.property.as_deref().unwrap_or_default();
    let Ok(property) = name.parse() else {
        return Judgement::failed(
            "the property",
            format!("`law NAME` or one of {}", Invariant::VARIANTS.join(", ")),
            name,
        );
    };
    let profile = target.profile();
    let gauge = Gauge::new(profile.config(), engine);
    let claim = Claim { property, program: case.program.clone(), twin: case.twin.clone() };
    let survives = |program: &small21_interp::Program| Claim {
        property: Property::Invariant(Invariant::NoCrash),
        program: program.clone(),
        twin: None,
    };
    let survivals: Vec<_> = claim.programs().into_iter().map(survives).collect();
    for claim in survivals.iter().chain([&claim]) {
        match gauge.judge(claim, engine, RunLimits::CONFIRM) {
            Ruling::Holds => {}
            Ruling::Broken(breach) => {
                return Judgement::failed(
                    &format!("the property `{}`", claim.property),
                    breach.expected,
                    breach.actual,
                );
            }
            Ruling::Undecided(why) => return Judgement::Skipped(why.to_owned()),
        }
    }
    Judgement::Passed
}
