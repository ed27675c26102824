//! What `--feature` asks of a file, and when a report should suggest it.

use small21_interp::catalogue::{self, FAMILIES};
use small21_interp::machine::{self, Config};
use small21_interp::{Case, Change, Dialect, Outcome};

use crate::check::{CHANGED_RULES, Comparator, DifferenceKind, Excuse, Feature, Property};
use crate::summary::{Finding, Key, TargetReport};

/// A changed rule needs no finding here: the campaign shows where the file lacks it.
pub(super) fn hold_to_features(comparator: &Comparator, report: &mut TargetReport) {
    let dialect = comparator.rust_side.config.dialect;
    let spellings = comparator.meaning.iter().flat_map(|meaning| &meaning.spellings.0);
    for &feature in &comparator.features {
        let is_there = match feature {
            Feature::Published(extension) => dialect.has(extension),
            Feature::ChangedRule(change) if !dialect.is_changed_by(change) => {
                report.run.doubts.push(format!("--feature {change} has no meaning in {dialect}"));
                true
            }
            Feature::ChangedRule(_) => true,
            _ if comparator.accepts(Excuse::SwitchedOff(Property::Meaning)) => true,
            _ => spellings.clone().any(|spelling| feature.covers(spelling.construct)),
        };
        if !is_there {
            report.record(lack_of(feature, dialect));
        }
    }
}

fn lack_of(feature: Feature, dialect: Dialect) -> Finding {
    let mut trials = FAMILIES.iter().flat_map(|family| &family.trials);
    let trial = trials.find(|it| catalogue::construct(it.construct).is_some_and(|it| feature.covers(it)));
    let program = trial.and_then(|trial| catalogue::complete(&trial.programs[0], dialect).ok());
    let case =
        program.as_ref().map(|program| Case::new(program.clone(), dialect).to_string()).unwrap_or_default();
    Finding {
        kind: DifferenceKind::Property,
        sentence: format!(
            "The file lacks the feature {feature}: none of its constructors does that in the simplest programs."
        ),
        rule: Some(format!("`small21 features {feature}` says what is asked for.")),
        readable: program.iter().map(catalogue::in_notation).collect(),
        program: program.map(|program| program.to_string()).unwrap_or_default(),
        case,
        expected: format!("the feature {feature}"),
        actual: "no such feature".to_owned(),
        first_seen: 1,
        keys: vec![Key::own(format_args!("lacks {feature}"))],
        ..Finding::default()
    }
}

/// Where one changed rule would give just what the file gives in every finding.
pub(super) fn suggest_changed_rule(comparator: &Comparator, report: &mut TargetReport) {
    let explains = |change: Change, finding: &Finding| {
        let case = Case::parse(&finding.case).ok().filter(|case| case.property.is_none())?;
        let config = Config {
            dialect: comparator.rust_side.config.dialect.changed_by(change)?,
            ..comparator.rust_side.config
        };
        let changed =
            machine::run(&case.program, config).into_outcome(config.dialect, comparator.rust_side.codes);
        changed.agrees_with(&finding.actual.parse::<Outcome>().ok()?).then_some(())
    };
    let own = || report.findings.iter().filter(|finding| !finding.inherited);
    let fitting =
        CHANGED_RULES.iter().find(|&change| own().all(|finding| explains(change, finding).is_some()));
    let Some(change) = fitting.filter(|_| own().next().is_some()) else { return };
    for finding in report.findings.iter_mut().filter(|finding| !finding.inherited) {
        finding.excuse = Some(format!("--feature {change}"));
    }
}
