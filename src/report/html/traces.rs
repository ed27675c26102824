//! The two traces side by side, around the step at which they part.

use maud::{Markup, html};
use similar::{Algorithm, DiffTag, capture_diff_slices};
use small21_oracle::summary::{Finding, Traces};

use super::prose;
use crate::report::{text, wording};

const STEPS_AROUND: usize = 6;
const STATE_WIDTH: usize = 600;

pub fn side_by_side(finding: &Finding) -> Markup {
    let parting = finding.divergence.as_ref();
    html! {
        @if parting.is_some() || finding.traces.is_some() { h4 { "Traces" } }
        @if let Some(parting) = parting { p { (prose(&wording::parting(parting))) } }
        @if let Some(traces) = &finding.traces {
            (table(traces, parting.map(|parting| parting.step)))
        } @else if let Some(parting) = parting {
            pre { (text::block(&parting.diff)) }
        }
    }
}

fn table(traces: &Traces, parting: Option<usize>) -> Markup {
    let steps = traces.expected.len().max(traces.actual.len());
    let centre = parting.unwrap_or(steps).min(steps);
    let shown = centre.saturating_sub(STEPS_AROUND)..steps.min(centre + STEPS_AROUND + 1);
    let states = |step: usize| {
        let [expected, actual] =
            [&traces.expected, &traces.actual].map(|side| side.get(step).map_or("", String::as_str));
        let unmarked = |state| html! { (text::block(&text::clip(state, STATE_WIDTH))) };
        // Before they part, the sides differ only in how they print.
        if step < centre { (unmarked(expected), unmarked(actual)) } else { marked(expected, actual) }
    };
    html! {
        table.traces {
            thead { tr { th { "Step" } th { "Expected" } th { "Actual" } } }
            tbody {
                (left_out(shown.start, "earlier step"))
                @for step in shown.clone() {
                    @let (expected, actual) = states(step);
                    tr.parting[parting == Some(step)] {
                        th { (step + 1) } td.expected { (expected) } td.actual { (actual) }
                    }
                }
                (left_out(steps - shown.end, "later step"))
            }
        }
    }
}

fn left_out(steps: usize, noun: &str) -> Markup {
    html! { @if steps > 0 { tr.gap { td colspan="3" { (wording::counted(steps as u64, noun)) } } } }
}

/// Both texts, with the words in which they differ marked.
pub fn marked(expected: &str, actual: &str) -> (Markup, Markup) {
    let (expected, actual) = text::contrast(expected, actual, STATE_WIDTH);
    let (expected, actual) = (text::block(&expected), text::block(&actual));
    let (expected, actual) = (words(&expected), words(&actual));
    let changes = capture_diff_slices(Algorithm::Myers, &expected, &actual);
    let side = |words: &[&str], range: fn(&similar::DiffOp) -> std::ops::Range<usize>| {
        html! {
            @for change in &changes {
                @let part = words[range(change)].concat();
                @if change.tag() == DiffTag::Equal || part.is_empty() { (part) } @else { mark { (part) } }
            }
        }
    };
    (side(&expected, similar::DiffOp::old_range), side(&actual, similar::DiffOp::new_range))
}

/// Cuts at the punctuation of stores and frames, so that a cell is marked whole.
fn words(state: &str) -> Vec<&str> {
    let is_separator = |c: char| c.is_whitespace() || ",;[]{}()".contains(c);
    let pieces = state.split_inclusive(is_separator).flat_map(|piece| {
        let (word, separator) = piece.split_at(piece.trim_end_matches(is_separator).len());
        [word, separator]
    });
    pieces.filter(|piece| !piece.is_empty()).collect()
}
