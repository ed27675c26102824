//! The class at a glance.

use indicatif::HumanCount;
use maud::{Markup, html};
use small21_oracle::summary::{Summary, TargetReport};

use super::{badge, prose, target};
use crate::report::{text, wording};

pub fn overview_and_targets(summary: &Summary) -> Markup {
    let compared = summary.targets.iter().map(|report| report.compared).sum();
    html! {
        header {
            h1 { (wording::counted(summary.targets.len() as u64, "submission")) }
            p.quiet { (wording::counted(compared, "program")) " compared" }
        }
        div.shares aria-hidden="true" {
            @for (verdict, count) in wording::verdict_counts(summary) {
                span.(verdict) style={ "flex-grow:" (count) } {}
            }
        }
        ul.legend {
            @for (verdict, count) in wording::verdict_counts(summary) {
                li.(verdict) { strong { (count) } " " (verdict) }
            }
        }
        table #class {
            thead { tr {
                th { "File" } th.optional { "Dialect" } th { "Verdict" }
                th.number { "Findings" } th.number.optional { "Compared" }
            } }
            tbody { @for (report, number) in summary.targets.iter().zip(1..) { (row(report, number)) } }
        }
        @for (report, number) in summary.targets.iter().zip(1..) {
            section.target id={ "target-" (number) } { (target::in_class(report)) }
        }
    }
}

fn row(report: &TargetReport, number: usize) -> Markup {
    let gist = wording::own_findings(report).next().map(wording::sentence).or(report.reason.as_deref());
    let left_open = wording::left_open(report).map(|what| format!("Not checked: {what}"));
    html! {
        tr {
            td {
                a href={ "#target-" (number) } { (text::line(&report.target)) }
                @if let Some(gist) = gist.or(left_open.as_deref()) { div.gist { (prose(&text::clip(gist, 140))) } }
            }
            td.optional { (text::line(&report.dialect)) }
            td { (badge(report.verdict)) }
            td.number { (wording::findings_cell(report)) }
            td.number.optional { (HumanCount(report.compared)) }
        }
    }
}
