//! One submission's part of the page.

use maud::{Markup, html};
use small21_oracle::summary::TargetReport;

use super::{badge, coverage, extension, finding, prose};
use crate::report::{text, wording};

pub fn alone(report: &TargetReport) -> Markup {
    html! {
        header { h1 { (title(report)) } p.quiet { (text::line(&report.dialect)) } }
        (body(report, true))
    }
}

/// In a class the pictures start folded, or they would bury the findings.
pub fn in_class(report: &TargetReport) -> Markup {
    html! {
        header {
            h2 { (title(report)) }
            p.quiet { (text::line(&report.dialect)) a.back href="#class" { "Back to the class" } }
        }
        (body(report, false))
    }
}

fn title(report: &TargetReport) -> Markup {
    html! { span { (text::line(&report.target)) } " " (badge(report.verdict)) }
}

fn body(report: &TargetReport, unfolded: bool) -> Markup {
    let fixed = report.fixed.iter().map(wording::sentence);
    html! {
        @if let Some(reason) = &report.reason { pre.reason.(report.verdict) { (text::block(reason)) } }
        dl.facts {
            @for (label, fact) in wording::facts(report) { dt { (label) } dd { (prose(&fact)) } }
            (listed("Now fixed", fixed))
            (listed("Warnings", report.warnings.iter().map(String::as_str)))
            (listed("Not checked", report.not_checked.iter().map(String::as_str)))
        }
        @for (found, number) in report.findings.iter().zip(1..) { (finding::card(found, number)) }
        @for (note, number) in report.notes.iter().zip(1..) { (finding::note(note, number)) }
        @if !report.extension.is_empty() {
            details.coverage open[unfolded] {
                summary { "The new constructs" }
                (extension::section(&report.extension))
            }
        }
        @if report.compared > 0 {
            details.coverage open[unfolded] {
                summary { "What was exercised" }
                (coverage::picture(&report.tally))
            }
        }
    }
}

fn listed<'t>(label: &str, items: impl ExactSizeIterator<Item = &'t str>) -> Markup {
    html! {
        @if items.len() > 0 {
            dt { (label) }
            dd { ul { @for item in items { li { (prose(item)) } } } }
        }
    }
}
