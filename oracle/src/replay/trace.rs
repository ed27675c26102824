//! Compares a recorded trace with one that was just printed.

use small21_interp::as_typed;

use super::Replayed;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Strictness {
    /// Every line as it is, whatever its ending.
    Lines,
    /// Every state, whatever its spacing and whatever is printed between states.
    States,
    /// The store of every state.
    Stores,
}

const STACK: &str = "Stack:";
const STORE: &str = "Store:";

pub(super) fn has_state(trace: &str) -> bool {
    trace.contains(STORE)
}

/// A trace can be long, so its parts are compared as they are cut.
pub(super) fn compare(expected: &str, actual: &str, strictness: Strictness) -> Replayed {
    let by_states = |unit, start| {
        let [expected, actual] = [expected, actual].map(|trace| trace.split_whitespace().collect::<String>());
        first_difference(unit, states(&expected, start), states(&actual, start))
    };
    match strictness {
        // No line of a trace ends in a space, so one in the saved file is an editor's.
        Strictness::Lines => first_difference("line", lines(expected).map(str::trim_end), lines(actual)),
        Strictness::States => by_states("state", STACK),
        Strictness::Stores => by_states("store", STORE),
    }
}

fn first_difference<Part: AsRef<str>>(
    unit: &str,
    mut expected: impl Iterator<Item = Part>,
    mut actual: impl Iterator<Item = Part>,
) -> Replayed {
    let mut number = 0;
    loop {
        number += 1;
        let parts = [expected.next(), actual.next()];
        match parts.each_ref().map(|part| part.as_ref().map(Part::as_ref)) {
            [None, None] => return Replayed::Passed,
            [Some(saved), Some(printed)] if saved == printed || as_typed(saved) == printed => {}
            differing => {
                let [expected, actual] = differing.map(|part| part.unwrap_or("(the end of the trace)"));
                return Replayed::failed(&format!("{unit} {number} of the trace"), expected, actual);
            }
        }
    }
}

/// Small20's banners lose their runs of `=`, whose length varies.
fn lines(trace: &str) -> impl Iterator<Item = &str> {
    let lines = trace.trim_start_matches('\u{feff}').trim_end().lines();
    lines.map(|line| {
        if line.starts_with('=') { line.trim_matches(|c: char| c == '=' || c.is_whitespace()) } else { line }
    })
}

/// Each state from `start` to the end of its store, in a trace without white space.
fn states(trace: &str, start: &str) -> impl Iterator<Item = String> {
    trace.split(start).skip(1).filter_map(move |state| {
        let store = if start == STORE { 0 } else { state.find(STORE)? };
        let end = store + state[store..].find(']')?;
        Some(format!("{start}{}", &state[..=end]))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const TRACE: &str = "\nStack:\n>{p,0,[x/(Mint,L0)],:cmdNext:,[N]}\n]\nStore:\n[L0<-1]\n\n";

    /// Whether each strictness, from the strictest, accepts this for `TRACE`.
    fn accepted(actual: &str) -> [bool; 3] {
        [Strictness::Lines, Strictness::States, Strictness::Stores]
            .map(|strictness| compare(TRACE, actual, strictness) == Replayed::Passed)
    }

    #[test]
    fn each_strictness_forgives_only_its_own_differences() {
        assert_eq!(accepted(TRACE.replace('\n', "\r\n").trim_end()), [true, true, true]);
        assert_eq!(accepted(&format!("debug\n{}debug\n", TRACE.replace(',', ", "))), [false, true, true]);
        assert_eq!(accepted(&TRACE.replace("Mint", "index")), [false, false, true]);
        assert_eq!(accepted(&TRACE.replace("<-1", "<-2")), [false; 3]);
        assert_eq!(accepted(&TRACE.repeat(2)), [false; 3]);
        assert_eq!(accepted(""), [false; 3]);
    }

    #[test]
    fn only_the_saved_trace_may_have_spaces_after_its_lines() {
        let padded = TRACE.replace('\n', " \n");
        assert_eq!(compare(&padded, TRACE, Strictness::Lines), Replayed::Passed);
        assert_eq!(accepted(&padded), [false, true, true]);
    }

    #[test]
    fn the_saved_trace_may_come_from_a_pdf() {
        for strictness in [Strictness::Lines, Strictness::States, Strictness::Stores] {
            assert_eq!(compare(&TRACE.replace('-', "\u{2212}"), TRACE, strictness), Replayed::Passed);
        }
    }

    #[test]
    fn banners_may_have_any_length_but_not_any_text() {
        let judge = |banner| compare("===== Traccia: Fine =====\n", banner, Strictness::Lines);
        assert_eq!(judge("== Traccia: Fine ========"), Replayed::Passed);
        assert_ne!(judge("===== Traccia ====="), Replayed::Passed);
    }
}
