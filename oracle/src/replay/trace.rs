//! Compares a recorded trace with one that was just printed.

use super::Judgement;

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

pub(super) fn compare(expected: &str, actual: &str, strictness: Strictness) -> Judgement {
    let (unit, split): (_, fn(&str) -> Vec<String>) = match strictness {
        Strictness::Lines => ("line", lines),
        Strictness::States => ("state", |trace| states(trace, STACK)),
        Strictness::Stores => ("store", |trace| states(trace, STORE)),
    };
    // No line of a trace ends in a space, so one in the saved file is an editor's.
    let expected = expected.lines().map(str::trim_end).collect::<Vec<_>>().join("\n");
    let (expected, actual) = (split(&expected), split(actual));
    match (0..expected.len().max(actual.len())).find(|&index| expected.get(index) != actual.get(index)) {
        None => Judgement::Passed,
        Some(index) => {
            let [expected, actual] = [&expected, &actual]
                .map(|parts| parts.get(index).map_or("(the end of the trace)", String::as_str));
            Judgement::failed(&format!("{unit} {} of the trace", index + 1), expected, actual)
        }
    }
}

/// Small20's banners lose their runs of `=`, whose length varies.
fn lines(trace: &str) -> Vec<String> {
    let without_rules = |line: &str| match line.starts_with('=') {
        true => line.trim_matches(['=', ' ']).to_owned(),
        false => line.to_owned(),
    };
    trace.trim_start_matches('\u{feff}').trim_end().lines().map(without_rules).collect()
}

/// Each state from `start` to the end of its store, without white space.
fn states(trace: &str, start: &str) -> Vec<String> {
    let squeezed: String = trace.split_whitespace().collect();
    let up_to_end_of_store = |state: &str| {
        let store = if start == STORE { 0 } else { state.find(STORE)? };
        let end = store + state[store..].find(']')?;
        Some(format!("{start}{}", &state[..=end]))
    };
    squeezed.split(start).skip(1).filter_map(up_to_end_of_store).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const TRACE: &str = "\nStack:\n>{p,0,[x/(Mint,L0)],:cmdNext:,[N]}\n]\nStore:\n[L0<-1]\n\n";

    /// Whether each strictness, from the strictest, accepts this for `TRACE`.
    fn accepted(actual: &str) -> [bool; 3] {
        [Strictness::Lines, Strictness::States, Strictness::Stores]
            .map(|strictness| compare(TRACE, actual, strictness) == Judgement::Passed)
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
        assert_eq!(compare(&padded, TRACE, Strictness::Lines), Judgement::Passed);
        assert_eq!(accepted(&padded), [false, true, true]);
    }

    #[test]
    fn banners_may_have_any_length_but_not_any_text() {
        let judge = |banner| compare("===== Traccia: Fine =====\n", banner, Strictness::Lines);
        assert_eq!(judge("== Traccia: Fine ========"), Judgement::Passed);
        assert_ne!(judge("===== Traccia ====="), Judgement::Passed);
    }
}
