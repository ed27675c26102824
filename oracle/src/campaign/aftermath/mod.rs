//! What follows a finished campaign on an OCaml file. An interruption here costs only what was still to come.

mod examples;
mod mending;
mod strength;

use small21_interp::Case;

use super::Campaign;
use super::settings::{Budget, Settings};
use crate::check::Property;
use crate::process;
use crate::summary::{Finding, Suspect, TargetReport, Verdict};
use crate::target::Branch;
use crate::triage::Triage;

/// Only the simplest findings get suspects. The others have them once those are mended.
const MOST_LOCATED: usize = 12;

impl Campaign {
    pub(super) fn follow_up(
        &self,
        report: &mut TargetReport,
        triage: &mut Triage,
        mut watch: impl FnMut(&TargetReport),
    ) {
        let Settings { aftermath, seed, .. } = self.settings;
        if aftermath.runs_examples {
            let before = report.clone();
            examples::run(&self.settings.test_files, triage, report);
            if process::is_interrupted() {
                return *report = before;
            }
        }
        let likeliest = if aftermath.locates { locate(triage, report) } else { Vec::new() };
        if aftermath.mends && report.verdict == Verdict::Fail {
            watch(report);
            self.mend(triage, report);
        }
        join_by_branch(&likeliest, report);
        if aftermath.measures_strength {
            let count = report.run.next_case.min(Budget::DEFAULT.count.unwrap_or_default());
            match strength::measure(triage, seed, count) {
                Ok(strength) => report.strength = Some(strength).filter(|_| !process::is_interrupted()),
                Err(cause) => report.warnings.push(format!("--strength planted no slip: {cause}")),
            }
        }
    }
}

/// Gives each finding's case, with its likeliest branch.
fn locate(triage: &mut Triage, report: &mut TargetReport) -> Vec<(String, Branch)> {
    let mut likeliest = Vec::new();
    for finding in report.findings.iter_mut().filter(|finding| !finding.inherited).take(MOST_LOCATED) {
        match triage.locate(finding) {
            Ok(branch) => likeliest.extend(branch.map(|branch| (finding.case.clone(), branch))),
            Err(cause) => {
                report.warnings.push(format!("the findings have no suspects. {cause}"));
                break;
            }
        }
    }
    if !report.unknown_constructors.is_empty() {
        report.extension.unreached_lines = triage.unreached_student_lines();
    }
    likeliest
}

/// Where no fix has told them apart, two findings that point at the very same branch are taken for one fault.
/// So are two of a textbook feature that share a likely stretch: its constructors often share a function.
fn join_by_branch(likeliest: &[(String, Branch)], report: &mut TargetReport) {
    let branch_of = |finding: &Finding| {
        likeliest
            .iter()
            .find(|(case, _)| *case == finding.case && finding.fix.is_none())
            .map(|(_, branch)| branch)
    };
    for finding in std::mem::take(&mut report.findings) {
        let is_same_branch =
            |other: &Finding| branch_of(other).is_some() && branch_of(other) == branch_of(&finding);
        let alike = report.findings.iter_mut().find_map(|other| {
            let shared = shared_suspect(other, &finding);
            (shared.is_some() || is_same_branch(other)).then_some((other, shared))
        });
        match alike {
            Some((other, shared)) => {
                *other = std::mem::take(other).joined_with(finding);
                other.suspects.sort_by_key(|it| !shared.as_ref().is_some_and(|shared| shared.overlaps(it)));
            }
            None => report.findings.push(finding),
        }
    }
}

fn shared_suspect(one: &Finding, other: &Finding) -> Option<Suspect> {
    let is_of_a_meaning = |it: &Finding| {
        let property = Case::parse(&it.case).ok().and_then(|case| case.property);
        it.fix.is_none() && property == Some(Property::Meaning.to_string())
    };
    let shared =
        one.suspects.iter().take(2).find(|it| other.suspects.iter().take(2).any(|own| own.overlaps(it)));
    shared.filter(|_| is_of_a_meaning(one) && is_of_a_meaning(other)).cloned()
}
