//! The report on several targets: a few lines on each that needs attention, then a table.

use std::collections::BTreeMap;

use small21_oracle::summary::{Summary, TargetReport};
use textwrap::core::display_width;

use super::screen::{BAD, BOLD, DIM, DOUBT, GOOD, PLAIN, Screen, list, verdict_style};
use super::target::{headline, sentences};
use crate::report::shared::{self, Shared};
use crate::report::{beside_verdict, students, text, wording};

const LONGEST_CELL: usize = 44;

pub fn remarks(screen: &mut Screen, summary: &Summary) {
    if let Some(reason) = common_reason(summary) {
        return screen.field(DOUBT, "Every file", reason);
    }
    for (report, label) in summary.targets.iter().zip(students::labels(&summary.targets)) {
        let left_open = wording::left_open(report);
        let findings = sentences(wording::own_findings(report));
        let warnings: Vec<_> =
            report.warnings.iter().filter(|text| !is_common(summary, text)).cloned().collect();
        let (choice, claims) = (&report.handed_in.choice, beside_verdict::claims(report));
        let has_doubts = report.reason.is_some() || left_open.is_some() || choice.is_some();
        let has_claims = report.claims.iter().any(|claim| !claim.accepted);
        if findings.is_empty() && report.fixed.is_empty() && warnings.is_empty() && !has_doubts && !has_claims
        {
            continue;
        }
        let has_namesake = label != students::name(report);
        headline(screen, report, if has_namesake { &label } else { students::heading(report) }, true);
        if let Some(reason) = &report.reason {
            screen.prose(PLAIN, &text::clip(reason, 600));
        }
        list(screen, BAD, "Finding", &findings);
        if !findings.is_empty() {
            list(screen, DOUBT, "Incomplete", &wording::doubts(report).map(String::from).collect::<Vec<_>>());
        }
        list(screen, DOUBT, "Claim", &claims);
        list(screen, DOUBT, "Choice", choice.as_slice());
        list(screen, GOOD, "Now fixed", &sentences(&report.fixed));
        list(screen, DOUBT, "Warning", &warnings);
        list(screen, DIM, "Not checked", left_open.as_slice());
        screen.gap();
    }
    whole_class(screen, summary);
}

/// What is worth reading once, and not under every name.
fn whole_class(screen: &mut Screen, summary: &Summary) {
    let warnings = driven(summary).next().into_iter().flat_map(|report| &report.warnings);
    let common: Vec<_> = warnings.filter(|text| is_common(summary, text)).cloned().collect();
    list(screen, DOUBT, "Every file", &common);
    let mut heirs = BTreeMap::<_, u64>::new();
    summary
        .targets
        .iter()
        .flat_map(beside_verdict::inherited)
        .for_each(|fault| *heirs.entry(fault).or_default() += 1);
    let inherited =
        heirs.iter().map(|(fault, &files)| format!("in {}: {fault}", wording::counted(files, "file")));
    list(screen, DOUBT, "Inherited", &inherited.collect::<Vec<_>>());
    let shared = Shared::in_class(&summary.targets);
    let shared: Vec<_> =
        shared.sentences().map(|sentence| format!("{sentence}\n{}", shared::ADVICE)).collect();
    list(screen, DOUBT, "Shared", &shared);
}

/// Why no file could be run, if that is the same for all, as when OCaml is missing.
fn common_reason(summary: &Summary) -> Option<&str> {
    let reason = summary.targets.first()?.reason.as_deref();
    let is_shared = |report: &TargetReport| report.programs == 0 && report.reason.as_deref() == reason;
    reason.filter(|_| summary.targets.iter().all(is_shared))
}

fn driven(summary: &Summary) -> impl Iterator<Item = &TargetReport> {
    summary.targets.iter().filter(|report| report.programs > 0)
}

/// A warning about the machine comes with every file, and is worth reading once.
fn is_common(summary: &Summary, warning: &String) -> bool {
    driven(summary).nth(1).is_some() && driven(summary).all(|report| report.warnings.contains(warning))
}

pub fn table(screen: &mut Screen, summary: &Summary) {
    let counts =
        beside_verdict::verdict_counts(summary).map(|(verdict, n, remark)| format!("{n} {verdict}{remark}"));
    let total = wording::counted(summary.targets.len() as u64, "student");
    screen.line(&[(BOLD, &total), (PLAIN, &format!(": {}", counts.collect::<Vec<_>>().join(", ")))]);
    screen.gap();

    // A path in Moodle's download would fill the line, and only repeats her name.
    let shows_paths = summary.targets.iter().all(|report| display_width(&report.target) <= LONGEST_CELL);
    let row = |(report, label): (&TargetReport, String)| {
        let is_empty_pass = beside_verdict::is_empty_pass(report);
        let path = Some(&report.target).filter(|path| shows_paths && **path != label);
        let additions = report.feature.understood.iter().map(|addition| addition.sentence.as_str());
        [
            (PLAIN, label.clone()),
            (
                if is_empty_pass { DOUBT } else { verdict_style(report.verdict) },
                beside_verdict::verdict(report, true),
            ),
            (
                PLAIN,
                beside_verdict::feature_status(report).map(|status| status.to_string()).unwrap_or_default(),
            ),
            (PLAIN, wording::findings_cell(report)),
            (DOUBT, text::clip(&beside_verdict::claims_in_brief(report), LONGEST_CELL)),
            (PLAIN, path.cloned().unwrap_or_default()),
            (DIM, text::clip(&additions.collect::<Vec<_>>().join(" "), LONGEST_CELL)),
        ]
    };
    let rows = summary.targets.iter().zip(students::labels(&summary.targets)).map(row);
    screen.table(["student", "verdict", "feature", "findings", "claims", "file", "adds"], rows.collect());
}
