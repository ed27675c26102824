//! Which fault a reduced program shows. Findings that share a key are joined.

use small21_interp::Error;
use small21_interp::machine::{Rule, Rules};

use super::{Compared, Reduced};

/// Whether a wrong state can lead to the error from afar, or the reducer uses it to see what is evaluated.
pub(super) fn is_witness(error: Error) -> bool {
    matches!(error, Error::Unbound | Error::UndefinedRead | Error::StoreFull)
}

/// The most particular rule that a program needs.
pub(super) fn topic(rules: Rules) -> Option<Rule> {
    (rules - Rule::OURS).iter().next_back()
}

pub(super) fn of(reduced: &Reduced, crash_line: Option<usize>) -> Vec<String> {
    let mut keys = about(&reduced.root_compared);
    keys.extend(crash_line.map(|line| format!("crash at line {line}")));
    keys
}

fn about(root: &Compared) -> Vec<String> {
    let topic = topic(root.expected.rules).map_or("nothing", <&str>::from);
    let actual = root.symptom().and_then(|symptom| symptom.actual);
    match (root.expected.error().filter(|&error| !is_witness(error)), actual) {
        (Some(error), Some(actual)) => vec![format!("check {error}"), format!("{actual} in {topic}")],
        (Some(error), None) => vec![format!("check {error}")],
        (None, Some(actual)) => vec![format!("rule {topic}"), format!("{actual} in {topic}")],
        (None, None) => vec![format!("rule {topic}")],
    }
}
