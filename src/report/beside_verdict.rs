//! What stands beside a verdict wherever one is shown, since the bare word would promise too much.

use small21_oracle::summary::{Claim, FeatureStatus, Summary, TargetReport, Verdict};

use super::wording::{self, counted};

pub const ADDS_NOTHING: &str = "It adds no construct to the language, so it may be the course's own file.";

/// Nothing for a file that was never run, of whose feature nothing is known.
pub fn feature_status(report: &TargetReport) -> Option<FeatureStatus> {
    (report.verdict != Verdict::Unusable && report.programs > 0).then_some(report.feature.status)
}

pub fn status_meaning(status: FeatureStatus) -> &'static str {
    match status {
        FeatureStatus::Verified => "every addition was compared with its meaning",
        FeatureStatus::Partly => "some additions were checked only by laws, not against a meaning",
        FeatureStatus::Unchecked => "some additions never ran",
        FeatureStatus::None => "the file adds no construct",
    }
}

/// What her additions were taken to be, or that there are none.
pub fn feature_sentences(report: &TargetReport) -> Vec<&str> {
    match feature_status(report) {
        Some(FeatureStatus::None) => vec![ADDS_NOTHING],
        _ => report.feature.understood.iter().map(|addition| addition.sentence.as_str()).collect(),
    }
}

/// The course's untouched file passes too, which in a class must not look like work done.
pub fn is_empty_pass(report: &TargetReport) -> bool {
    report.verdict == Verdict::Pass && feature_status(report) == Some(FeatureStatus::None)
}

pub fn verdict(report: &TargetReport, is_in_class: bool) -> String {
    format!("{}{}", report.verdict, if is_in_class && is_empty_pass(report) { " (adds nothing)" } else { "" })
}

/// `not accepted: --changed or, in 732 programs`.
pub fn claim(claim: &Claim) -> String {
    let standing = if claim.accepted { "accepted" } else { "not accepted" };
    format!("{standing}: {}, in {}", claim.option, counted(claim.programs, "program"))
}

pub fn claims(report: &TargetReport) -> Vec<String> {
    report.claims.iter().map(claim).collect()
}

/// For a narrow column: `--changed or (not accepted)`.
pub fn claims_in_brief(report: &TargetReport) -> String {
    let brief =
        |claim: &Claim| format!("{}{}", claim.option, if claim.accepted { "" } else { " (not accepted)" });
    report.claims.iter().map(brief).collect::<Vec<_>>().join(", ")
}

pub fn how_to_accept(claim: &Claim) -> String {
    format!(
        "To accept it, give --trust-options-file, or {} on the command line or in the roster.",
        claim.option
    )
}

/// The faults that she has from the course's file.
pub fn inherited(report: &TargetReport) -> Vec<&str> {
    let inherited = report.findings.iter().filter(|finding| finding.inherited);
    inherited.map(wording::sentence).collect()
}

/// The verdicts that occur, each with its number of targets and what must be added to that.
pub fn verdict_counts(summary: &Summary) -> impl Iterator<Item = (Verdict, usize, String)> {
    let count = |verdict| {
        let reports = summary.targets.iter().filter(|report| report.verdict == verdict);
        let remark = match reports.clone().filter(|report| is_empty_pass(report)).count() {
            0 => String::new(),
            1 => " (1 adds nothing)".to_owned(),
            empty => format!(" ({empty} add nothing)"),
        };
        (verdict, reports.count(), remark)
    };
    let counts = [Verdict::Pass, Verdict::Fail, Verdict::Inconclusive, Verdict::Unusable].map(count);
    counts.into_iter().filter(|(_, count, _)| *count > 0)
}
