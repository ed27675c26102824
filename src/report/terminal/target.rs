//! The report on one target. The verdict comes last, where the eye rests when a command ends.

use small21_oracle::summary::{FeatureStatus, Finding, TargetReport, Verdict};

use super::screen::{BAD, BOLD, DIM, DOUBT, GOOD, PLAIN, Screen, list, verdict_style};
use super::{extension, finding, location};
use crate::report::{beside_verdict, examples, students, text, wording};

const FINDINGS_IN_FULL: usize = 5;

pub fn describe(screen: &mut Screen, report: &TargetReport) {
    for inherited in report.findings.iter().filter(|finding| finding.inherited).take(FINDINGS_IN_FULL) {
        screen.line(&[(DOUBT.bold(), "Inherited"), (DIM, &format!(" ({})", wording::frequency(inherited)))]);
        finding::in_brief(screen, inherited, wording::INHERITED);
    }
    for (claim, example) in report.claims.iter().filter_map(|claim| Some((claim, claim.example.as_ref()?))) {
        screen.line(&[(DOUBT.bold(), &format!("Claim {}", beside_verdict::claim(claim)))]);
        finding::in_brief(screen, example, &beside_verdict::how_to_accept(claim));
    }
    let own: Vec<_> = wording::own_findings(report).collect();
    let (in_full, others) = own.split_at(own.len().min(FINDINGS_IN_FULL));
    for (finding, number) in in_full.iter().zip(1..) {
        let title = format!("Finding {number} of {}: {}", own.len(), wording::kind_title(finding.kind));
        screen.line(&[(BAD.bold(), &title), (DIM, &format!(" ({})", wording::frequency(finding)))]);
        finding::describe(screen, finding);
        screen.gap();
    }
    headline(screen, report, students::heading(report), report.handed_in.is_from_a_class());
    if let Some(reason) = &report.reason {
        screen.prose(PLAIN, reason);
    }
    // The reference and a command are nobody's work, so that they add nothing is no news.
    let is_news = |status: &FeatureStatus| *status != FeatureStatus::None || report.student.is_some();
    if let Some(status) = beside_verdict::feature_status(report).filter(is_news) {
        screen.field(DIM, "Feature", &format!("{status}: {}", beside_verdict::status_meaning(status)));
        list(
            screen,
            DIM,
            "",
            &Vec::from_iter(report.feature.understood.iter().map(|it| it.sentence.clone())),
        );
    }
    list(screen, DOUBT, "Claim", &beside_verdict::claims(report));
    list(screen, DOUBT, "Choice", report.handed_in.choice.as_slice());
    for (label, fact) in wording::facts(report) {
        screen.field(DIM, label, &fact);
    }
    let (reached, _) = wording::reached_and_missed(&report.tally.errors);
    if report.verdict != Verdict::Fail && !reached.is_empty() {
        screen.field(DIM, "Reached", &reached.join(", "));
    }
    extension::describe(screen, &report.extension);
    if !report.examples.is_empty() {
        screen.field(DIM, "Your tests", &examples::heading(&report.examples));
        report.examples.programs.iter().for_each(|example| screen.field(DIM, "", &examples::line(example)));
        list(screen, DIM, "", examples::gaps(&report.examples).as_slice());
    }
    report.strength.iter().for_each(|strength| location::strength(screen, strength));
    list(screen, BAD, "Also found", &sentences(others.iter().copied()));
    list(screen, GOOD, "Now fixed", &sentences(&report.fixed));
    list(screen, DOUBT, "Note", &report.notes.iter().map(note).collect::<Vec<_>>());
    list(screen, DOUBT, "Warning", &report.warnings);
    list(screen, DIM, "Not checked", &report.not_checked);
}

pub fn headline(screen: &mut Screen, report: &TargetReport, name: &str, is_in_class: bool) {
    let dialect = if report.dialect.is_empty() { String::new() } else { format!(" ({})", report.dialect) };
    let findings = match wording::finding_counts(report) {
        (0, 0) => String::new(),
        (own, 0) => format!(", {}", wording::counted(own, "finding")),
        (0, inherited) => format!(", {}", wording::counted(inherited, "inherited fault")),
        (own, inherited) => {
            format!(", {} of its own and {inherited} inherited", wording::counted(own, "finding"))
        }
    };
    screen.line(&[
        (BOLD, name),
        (PLAIN, &format!("{dialect}: ")),
        (verdict_style(report.verdict), &beside_verdict::verdict(report, is_in_class)),
        (PLAIN, &findings),
    ]);
}

pub fn sentences<'f>(findings: impl IntoIterator<Item = &'f Finding>) -> Vec<String> {
    findings.into_iter().map(|finding| text::clip(wording::sentence(finding), 240)).collect()
}

fn note(note: &Finding) -> String {
    let reason = note.reason.as_ref().map(|reason| format!(" ({reason})")).unwrap_or_default();
    format!("{}{reason}", wording::sentence(note))
}
