//! One submission's part of the page.

use maud::{Markup, html};
use small21_oracle::summary::TargetReport;

use super::{badge, coverage, extension, finding, prose};
use crate::report::{beside_verdict, examples, students, text, wording};

pub fn alone(report: &TargetReport) -> Markup {
    html! {
        header { h1 { (title(report, students::heading(report), false)) } p.quiet { (subtitle(report)) } }
        (body(report, true))
    }
}

/// In a class the pictures start folded, or they would bury the findings.
pub fn in_class(report: &TargetReport, label: &str) -> Markup {
    html! {
        header {
            h2 { (title(report, label, true)) }
            p.quiet { span { (subtitle(report)) } a.back href="#class" { "Back to the class" } }
        }
        (body(report, false))
    }
}

fn title(report: &TargetReport, name: &str, is_in_class: bool) -> Markup {
    html! { span { (text::line(name)) } " " (badge(report, is_in_class || report.handed_in.is_from_a_class())) }
}

fn subtitle(report: &TargetReport) -> String {
    let parts = [report.handed_in.judged.as_deref().unwrap_or_default(), &report.dialect];
    text::line(&parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" · "))
}

fn body(report: &TargetReport, unfolded: bool) -> Markup {
    let fixed = report.fixed.iter().map(wording::sentence);
    html! {
        @if let Some(reason) = &report.reason { pre.reason.(report.verdict) { (text::block(reason)) } }
        dl.facts {
            @if let Some(status) = beside_verdict::feature_status(report) {
                dt { "Feature" }
                dd {
                    strong { (status) } ": " (beside_verdict::status_meaning(status))
                    ul { @for addition in &report.feature.understood { li { (prose(&addition.sentence)) } } }
                }
            }
            (listed("Claims", beside_verdict::claims(report).iter().map(String::as_str)))
            @if report.handed_in.has_other_files() {
                dt { "Handed in" } dd { (text::line(&report.handed_in.files.join(", "))) }
            }
            (listed("Choice", report.handed_in.choice.iter().map(String::as_str)))
            @for (label, fact) in wording::facts(report) { dt { (label) } dd { (prose(&fact)) } }
            @if !report.examples.is_empty() {
                dt { "Own tests" }
                dd {
                    (examples::heading(&report.examples))
                    ul { @for example in &report.examples.programs { li { (text::line(&examples::line(example))) } } }
                    @if let Some(gaps) = examples::gaps(&report.examples) { (gaps) }
                }
            }
            @if let Some(strength) = &report.strength {
                dt { "Strength" }
                dd {
                    (wording::strength(strength))
                    @for slip in &strength.survivors {
                        p.quiet { "Survived at " (text::line(&slip.place().to_string())) } (finding::change(slip))
                    }
                }
            }
            (listed("Now fixed", fixed))
            (listed("Warnings", report.warnings.iter().map(String::as_str)))
            (listed("Not checked", report.not_checked.iter().map(String::as_str)))
        }
        @for (found, number) in wording::own_findings(report).zip(1..) { (finding::card(found, number)) }
        @for claim in &report.claims { (finding::claim(claim)) }
        @for found in report.findings.iter().filter(|found| found.inherited) { (finding::inherited(found)) }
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
