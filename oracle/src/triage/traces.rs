//! Finds the first step at which the two sides part.
//!
//! Students respace the trace, leave debugging prints in it and fold lists with extra empty steps.
//! So states are compared by their stores and frames alone, and repeats of a state are dropped.

use similar::TextDiff;
use small21_interp::machine::{self, Config, Trace};
use small21_interp::{Case, Program};

use crate::check::Difference;
use crate::summary::{Divergence, Traces};
use crate::target::ocaml::{PrintedState, states_in};
use crate::target::{Answer, Inspection};

/// How many states are kept after the one that differs, and how long each may be.
const CONTEXT: usize = 12;
const LONGEST_STATE: usize = 1500;

struct Entry {
    /// Nothing for the outcome, which ends each side's list.
    state: Option<PrintedState>,
    text: String,
    statement: Option<String>,
}

pub(super) fn compare(
    program: &Program,
    config: Config,
    difference: &Difference,
    inspection: &Inspection,
) -> Option<(Divergence, Traces)> {
    let theirs: Vec<_> = states_in(&inspection.trace).into_iter().map(|state| (state, None)).collect();
    let mut trace = Trace::with_steps();
    machine::observe(program, config, &mut trace);
    let mut ours: Vec<_> = trace
        .steps
        .iter()
        .filter_map(|step| Some((states_in(&trace.text[step.state.clone()]).pop()?, step.statement.clone())))
        .collect();
    // A target that shows only its last state can still be compared there.
    if theirs.len() <= 1
        && ours.len() > 1
        && matches!(inspection.answer, Answer::Ended { frames: Some(_), .. })
    {
        ours.drain(..ours.len() - 1);
    }
    let ours = entries(ours, difference.expected.clone(), failing_construct(program, config));
    let theirs = entries(theirs, difference.actual.clone(), None);
    let parts = |(ours, theirs): (&Entry, &Entry)| match (&ours.state, &theirs.state) {
        (Some(ours), Some(theirs)) => !ours.is_like(theirs),
        _ => ours.text != theirs.text,
    };
    let step = ours.iter().zip(&theirs).position(parts)?;
    let (expected, actual) = (format!("{}\n", ours[step].text), format!("{}\n", theirs[step].text));
    let changes = TextDiff::from_lines(&expected, &actual);
    let diff = changes.iter_all_changes().map(|change| format!("{}{change}", change.tag())).collect();
    // Where only the target takes one more step, it belongs to the statement before.
    let statement = ours[..=step].iter().rev().find_map(|entry| entry.statement.clone());

    let window = |entries: &[Entry]| {
        let (outcome, states) = entries.split_last()?;
        Some(states.iter().take(step + CONTEXT).chain([outcome]).map(|entry| entry.text.clone()).collect())
    };
    Some((
        Divergence { step, statement, diff },
        Traces { expected: window(&ours)?, actual: window(&theirs)? },
    ))
}

fn entries(
    mut states: Vec<(PrintedState, Option<String>)>,
    outcome: String,
    failing: Option<String>,
) -> Vec<Entry> {
    states.dedup_by(|later, earlier| later.0.is_like(&earlier.0));
    let entries = states.into_iter().map(|(state, statement)| Entry {
        text: shortened(&state.text),
        state: Some(state),
        statement,
    });
    entries.chain([Entry { state: None, text: shortened(&outcome), statement: failing }]).collect()
}

/// A long state keeps its end, where the newest cells are.
fn shortened(text: &str) -> String {
    if text.len() <= LONGEST_STATE {
        return text.to_owned();
    }
    let (head, tail) = (
        text.floor_char_boundary(LONGEST_STATE / 3),
        text.ceil_char_boundary(text.len() - LONGEST_STATE / 3),
    );
    format!("{} … {}", &text[..head], &text[tail..])
}

/// The line on which the Rust side fails. Only a parsed program knows where its nodes stand.
fn failing_construct(program: &Program, config: Config) -> Option<String> {
    let text = program.to_string();
    let fault = machine::run(&Case::parse_in(&text, config.dialect).ok()?.program, config).fault()?;
    let line = small21_interp::syntax::line_and_column(&text, fault.span).0;
    text.lines().nth(line - 1).map(|line| line.trim().to_owned())
}
