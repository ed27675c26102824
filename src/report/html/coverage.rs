//! A picture of the constructs and errors that the compared programs exercised.

use std::collections::BTreeMap;

use indicatif::HumanCount;
use maud::{Markup, html};
use small21_interp::Error;
use small21_interp::machine::Rule;
use small21_oracle::summary::Tally;

use crate::report::text;

pub fn picture(tally: &Tally) -> Markup {
    html! {
        p.quiet { "How many of the compared programs used each rule, or ended in each error." }
        (bars("Constructs and rules", &tally.rules, |name| name.parse().ok().map(Rule::statement)))
        (bars("Errors", &tally.errors, |name| name.parse().ok().map(Error::meaning)))
    }
}

fn bars(title: &str, counts: &BTreeMap<String, u64>, meaning: fn(&str) -> Option<&'static str>) -> Markup {
    let most = counts.values().copied().max().unwrap_or_default().max(1);
    let percent = |count: u64| (100.0 * count as f64 / most as f64).ceil();
    html! {
        h4 { (title) }
        ul.bars {
            @for (name, &count) in counts {
                li.missed[count == 0] title=[meaning(name)] style={ "--share:" (percent(count)) "%" } {
                    span { (text::line(name)) }
                    span.number { @if count == 0 { "never" } @else { (HumanCount(count)) } }
                }
            }
        }
    }
}
