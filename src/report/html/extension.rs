//! What was learned of the new constructors, and how often each typing and law really ran.

use indicatif::HumanCount;
use maud::{Markup, html};
use small21_oracle::summary::extension::Extension;

use crate::report::{extension as wording, text};

pub fn section(extension: &Extension) -> Markup {
    html! {
        dl.facts {
            @for constructor in &extension.constructors {
                dt { (text::line(&constructor.name)) }
                dd {
                    (text::line(&wording::heading(constructor)))
                    ul {
                        @for (typing, runs) in wording::runs(constructor) {
                            li { code { (text::line(typing)) } ": " (HumanCount(runs)) " ran ok" }
                        }
                    }
                }
            }
            @for law in &extension.laws { dt { "Law " (text::line(&law.name)) } dd { (wording::law(law)) } }
            @for (label, fact) in wording::facts(extension) { dt { (label) } dd { (text::line(&fact)) } }
        }
    }
}
