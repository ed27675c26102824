//! What the Rust side made of a program.

use small21_interp::machine::Rules;
use small21_interp::{Error, Outcome};

use super::judgement::Reason;

#[derive(Clone, Debug)]
pub struct Expectation {
    pub outcome: Outcome,
    pub error: Option<Error>,
    pub rules: Rules,
    pub steps: u64,
    /// In the store when the program ended or failed.
    pub cells: usize,
}

impl Expectation {
    /// Why the program must not be given to a target, which may never end on it.
    pub fn doubt(&self) -> Option<Reason> {
        doubt_about(&self.outcome)
    }
}

pub(super) fn doubt_about(outcome: &Outcome) -> Option<Reason> {
    match outcome {
        Outcome::Limit => Some(Reason::Limit),
        Outcome::Unspecified => Some(Reason::Unspecified),
        Outcome::Ok(_) | Outcome::Error(_) => None,
    }
}
