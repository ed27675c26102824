//! The class at a glance.

use maud::{Markup, html};
use small21_oracle::summary::{Summary, TargetReport};

use super::{badge, prose, target};
use crate::report::shared::{self, Shared};
use crate::report::{beside_verdict, students, text, wording};

pub fn overview_and_targets(summary: &Summary) -> Markup {
    let compared = summary.targets.iter().map(|report| report.compared).sum();
    let (labels, shared) = (students::labels(&summary.targets), Shared::in_class(&summary.targets));
    let numbered = || summary.targets.iter().zip(&labels).zip(1..);
    html! {
        header {
            h1 { (wording::counted(summary.targets.len() as u64, "student")) }
            p.quiet { (wording::counted(compared, "program")) " compared" }
        }
        div.shares aria-hidden="true" {
            @for (verdict, count, _) in beside_verdict::verdict_counts(summary) {
                span.(verdict) style={ "flex-grow:" (count) } {}
            }
        }
        ul.legend {
            @for (verdict, count, remark) in beside_verdict::verdict_counts(summary) {
                li.(verdict) { strong { (count) } " " (verdict) (remark) }
            }
        }
        @for (sentence, (finding, _)) in shared.sentences().zip(&shared.faults) {
            aside.card.shared.inconclusive {
                p { (prose(&sentence)) }
                pre { (text::block(&finding.program)) }
                p.quiet { (shared::ADVICE) }
            }
        }
        table #class {
            thead { tr {
                th { "Student" } th { "Verdict and feature" } th.number { "Findings" }
                th.number { "Inherited" }
            } }
            tbody { @for ((report, label), number) in numbered() { (row(report, label, number, &shared)) } }
        }
        @for ((report, label), number) in numbered() {
            section.target id={ "target-" (number) } { (target::in_class(report, label)) }
        }
    }
}

fn row(report: &TargetReport, label: &str, number: usize, shared: &Shared) -> Markup {
    let finding = wording::own_findings(report).next().map(|finding| {
        let whose = if shared.sharers_of(finding).is_some() { "Probably the course's: " } else { "" };
        format!("{whose}{}", wording::sentence(finding))
    });
    let left_open = wording::left_open(report).map(|what| format!("Not checked: {what}"));
    let gist = finding.or(report.reason.clone()).or(left_open);
    let feature = beside_verdict::feature_sentences(report).join(" ");
    let (own, inherited) = wording::finding_counts(report);
    html! {
        tr {
            td {
                a href={ "#target-" (number) } { (text::line(label)) }
                @for line in [Some(&feature), gist.as_ref(), report.handed_in.choice.as_ref()].into_iter().flatten() {
                    div.gist { (prose(&text::clip(line, 160))) }
                }
                @for claim in beside_verdict::claims(report) { div.gist.claim { "Claim " (text::line(&claim)) } }
            }
            td.standing {
                (badge(report, true))
                @if let Some(status) = beside_verdict::feature_status(report) {
                    div.gist title=(beside_verdict::status_meaning(status)) { "feature: " (status) }
                }
            }
            td.number data-label="findings" { (own) }
            td.number data-label="inherited" title=(text::line(&beside_verdict::inherited(report).join("; "))) { (inherited) }
        }
    }
}
