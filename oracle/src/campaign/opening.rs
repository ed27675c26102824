//! The report with which a campaign starts: what is known before any case, and what an earlier run left.

use itertools::Itertools;
use small21_interp::Case;
use small21_interp::machine::Rule;

use super::counts::Counts;
use super::settings::Settings;
use super::{assigned, reach};
use crate::check::{Excuse, Judgement};
use crate::summary::{Claim, Replacement, TargetReport};
use crate::target::INSTALL_ADVICE;
use crate::target::{Profile, Rewriting, RunLimits, Target};
use crate::triage::Triage;

pub(super) fn blank_report(target: &Target, settings: &Settings, is_rust_alone: bool) -> TargetReport {
    let (profile, terms) = (target.profile(), &settings.terms);
    let claim = |excuse: &Excuse| Claim {
        option: excuse.to_string(),
        accepted: terms.excuses.contains(excuse),
        ..Claim::default()
    };
    let mut report = TargetReport {
        target: target.name().to_owned(),
        dialect: profile.dialect.to_string(),
        claims: terms.excuses.iter().chain(&terms.claimed).unique().map(claim).collect(),
        tally: Counts::blank_tally(profile.dialect),
        run: settings.run_info(Some(target)),
        ..TargetReport::default()
    };
    // A rule that never applies without a changed one cannot be asked for either.
    let is_changed = |rule| terms.excuses.contains(&Excuse::ChangedRule(rule));
    let needed = Rule::constructs(profile.dialect).into_iter();
    let needed = needed.filter(|&rule| !is_changed(rule) && !rule.prerequisites().iter().any(is_changed));
    report.run.needs_rules = needed.map(|rule| rule.to_string()).collect();
    let changed =
        terms.excuses.iter().filter(|it| matches!(it, Excuse::ChangedRule(_) | Excuse::LiftedError(_)));
    report
        .not_checked
        .extend(changed.map(|excuse| format!("anything but crashes, in programs under {excuse}")));
    if is_rust_alone {
        report.not_checked.push(format!("any OCaml interpreter: no OCaml was compared. {INSTALL_ADVICE}"));
    }
    describe(profile, &mut report);
    terms.solution.iter().for_each(|solution| hold_against(solution, profile, &mut report));
    report
}

fn describe(profile: &Profile, report: &mut TargetReport) {
    let unknown = profile.unknown.iter().filter(|constructor| !constructor.is_internal());
    report.unknown_constructors = unknown.map(|constructor| constructor.name.to_string()).collect();
    let replacement = |Rewriting { constructor, course, file }| Replacement {
        constructor: constructor.to_string(),
        course,
        file,
    };
    report.replacements = profile.reshaping.rewritings().into_iter().map(replacement).collect();
    report.warnings.extend(profile.warnings.iter().map(ToString::to_string));
    let unconfined = profile.confinement.filter(|confinement| !confinement.is_full());
    report.warnings.extend(unconfined.map(|confinement| format!("the interpreter was {confinement}")));
    for (constructors, what) in [(&profile.missing, "is missing"), (&profile.reshaped, "has another shape")] {
        for name in constructors.iter().map(|constructor| constructor.name()) {
            report
                .run
                .doubts
                .push(format!("the constructor {name} {what}, so programs with it went untested"));
            report.not_checked.push(format!("programs with {name}"));
        }
    }
}

/// Only one of the two files can be right about what the feature's constructors are.
fn hold_against(solution: &Target, profile: &Profile, report: &mut TargetReport) {
    let (name, theirs) = (solution.name(), solution.profile());
    let (not_there, not_here) = (profile.lacking_in(theirs), theirs.lacking_in(profile));
    if !not_there.is_empty() {
        let lacking = not_there.iter().join(", ");
        report.run.doubts.push(format!(
            "the solution {name} lacks this file's feature: it has no {lacking} with the same operands. That is \
             a mistake in --solution, not in the file"
        ));
    } else if !not_here.is_empty() {
        report
            .run
            .doubts
            .push(format!("the file lacks {}, which the solution has", not_here.iter().join(", ")));
    }
}

pub(super) fn report(
    mut report: TargetReport,
    earlier: Option<TargetReport>,
    triage: &mut Triage,
) -> TargetReport {
    report.add_extension(&reach::nothing_reached(triage));
    triage.design_notes().into_iter().for_each(|note| report.record(note));
    assigned::hold_to_features(&triage.comparator, &mut report);
    let Some(mut earlier) = earlier else { return report };
    let (before, now) = (&earlier.run, &report.run);
    if !before.finished
        && (&before.fingerprint, before.shard, before.count) == (&now.fingerprint, now.shard, now.count)
        && let Some(checkpoint) = earlier.run.checkpoint.take()
    {
        triage.resume(checkpoint.clone());
        earlier.run.checkpoint = Some(checkpoint);
        return earlier;
    }
    let dialect = triage.comparator.rust_side.config.dialect;
    for finding in earlier.findings {
        let saved = Case::parse(&finding.case).ok().filter(|case| case.program.is_expressible_in(dialect));
        let Some(case) = saved.and_then(|saved| triage.comparator.restore(&saved).ok()?.pop()) else {
            continue;
        };
        match triage.comparator.rule_on_one(&case, RunLimits::NORMAL).judgement {
            Judgement::Holds => report.fixed.push(finding),
            // A broken property is left to the campaign: the law or the options may have changed.
            Judgement::Fails(_) if case.expected.is_some() => {
                triage.retry(case, finding.first_seen, &mut report)
            }
            _ => {}
        }
    }
    report
}
