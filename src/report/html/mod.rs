//! One self-contained page: no script, and nothing that it must fetch.

mod class;
mod coverage;
mod extension;
mod finding;
mod target;
mod traces;

use maud::{DOCTYPE, Markup, PreEscaped, html};
use small21_oracle::summary::{Summary, TargetReport};

use super::{beside_verdict, students, text};

pub const FILE_NAME: &str = "report.html";

/// A second guard behind escaping: the browser runs and loads nothing.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";

pub fn render(summary: &Summary) -> String {
    let (title, content) = match summary.targets.as_slice() {
        [report] => (text::line(students::heading(report)), target::alone(report)),
        _ => ("The class".to_owned(), class::overview_and_targets(summary)),
    };
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) " · small21" }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                main {
                    p.brand { "small21 report" }
                    (content)
                }
                footer { "Written by small21 " (env!("CARGO_PKG_VERSION")) }
            }
        }
    };
    page.into_string()
}

fn badge(report: &TargetReport, is_in_class: bool) -> Markup {
    let is_hollow = is_in_class && beside_verdict::is_empty_pass(report);
    html! { span.badge.(report.verdict).hollow[is_hollow] { (beside_verdict::verdict(report, is_in_class)) } }
}

/// A sentence, in which backticks mark code.
fn prose(sentence: &str) -> Markup {
    let sentence = text::block(&text::clip(sentence, 4000));
    if sentence.matches('`').count() % 2 == 1 {
        return html! { (sentence) };
    }
    html! {
        @for (index, part) in sentence.split('`').enumerate() {
            @if index % 2 == 1 { code { (part) } } @else { (part) }
        }
    }
}
