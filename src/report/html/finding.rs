//! A finding or a note, as a card.

use maud::{Markup, html};
use small21_oracle::summary::{Claim, Finding, Fix, Raise};

use super::{prose, traces};
use crate::report::{beside_verdict, text, wording};

pub fn card(finding: &Finding, number: usize) -> Markup {
    html! {
        article.card.fail {
            p.eyebrow {
                strong { "Finding " (number) }
                " · " (wording::kind_title(finding.kind)) " · " (wording::frequency(finding))
            }
            h3 { (prose(wording::sentence(finding))) }
            (evidence(finding))
        }
    }
}

/// The smallest difference that a claim would excuse, so that its reader can decide whether to accept it.
pub fn claim(claim: &Claim) -> Markup {
    html! {
        @if let Some(example) = &claim.example {
            article.card.inconclusive {
                p.eyebrow { strong { "Claim" } " · " (text::line(&beside_verdict::claim(claim))) }
                h3 { (prose(wording::sentence(example))) }
                p { (text::line(&beside_verdict::how_to_accept(claim))) }
                (evidence(example))
            }
        }
    }
}

pub fn inherited(finding: &Finding) -> Markup {
    html! {
        details.card.inconclusive {
            summary { "Inherited: " span.light { (prose(wording::sentence(finding))) " " (wording::INHERITED) } }
            (evidence(finding))
        }
    }
}

pub fn note(note: &Finding, number: usize) -> Markup {
    html! {
        details.card.inconclusive {
            summary { "Note " (number) ": " span.light { (prose(wording::sentence(note))) } }
            @if let Some(reason) = &note.reason { p { "This is not a failure: " (prose(reason)) } }
            (evidence(note))
        }
    }
}

fn evidence(finding: &Finding) -> Markup {
    let (expected, actual) = traces::marked(&finding.expected, &finding.actual);
    html! {
        @if let Some(rule) = &finding.rule { p.quiet { "The rule: " (prose(rule)) } }
        div.pair {
            @match wording::programs(finding) {
                [first, second] => {
                    div { h4 { "First program" } pre { (text::block(first)) } }
                    div { h4 { "Second program" } pre { (text::block(second)) } }
                }
                programs => div { h4 { "Program" } pre { (text::block(&programs.concat())) } },
            }
            div {
                h4 { "Expected" } pre.expected { (expected) }
                h4 { "Actual" } pre.actual { (actual) }
            }
        }
        @if let Some(raise) = &finding.raised { (raised(raise)) }
        @if let Some(fix) = &finding.fix { h4 { (text::line(&wording::fix(fix))) } (change(fix)) }
        @for (rank, suspect) in finding.suspects.iter().enumerate() {
            h4 { @if rank == 0 { "The fault is likeliest in " } @else { "Or in " } (prose(&wording::stretch(suspect))) }
            pre {
                @for (number, line) in wording::numbered_source(suspect) {
                    span.quiet { (format!("{number:>5}  ")) } (text::line(&line)) "\n"
                }
            }
        }
        (traces::side_by_side(finding))
        (to_copy("To see it, start OCaml with the interpreter alone", finding.toplevel.as_deref()))
        (to_copy("Paste this into the toplevel", finding.ocaml.as_deref()))
        (to_copy("To replay it", finding.replay.as_deref()))
        (to_copy("If this is on purpose, run again with", finding.excuse.as_deref()))
    }
}

pub fn change(fix: &Fix) -> Markup {
    let (before, after) = traces::marked(fix.before.trim(), fix.after.trim());
    html! { pre.actual { "- " (before) } pre.expected { "+ " (after) } }
}

fn raised(raise: &Raise) -> Markup {
    html! {
        h4 { "Raised" @if let Some(line) = raise.place() { " at " (text::block(&line.to_string())) } }
        pre {
            @if let Some(source) = &raise.source { (text::block(&text::clip(source.trim(), 1000))) "\n" }
            span.quiet { "Exception: " (text::block(&text::clip(&raise.exception, 1000))) }
        }
    }
}

fn to_copy(title: &str, code: Option<&str>) -> Markup {
    html! { @if let Some(code) = code { h4 { (title) } pre.copy { (text::block(code)) } } }
}
