//! What the user sees.

pub mod csv;
pub mod diagnostic;
mod extension;
pub mod html;
pub mod json;
pub mod junit;
pub mod progress;
pub mod terminal;
pub mod text;
mod wording;

use small21_oracle::summary::{Summary, Verdict};

use crate::status::Status;

/// The exit status of a campaign. A finding outranks a broken file, which outranks a doubt.
pub fn status(summary: &Summary) -> Status {
    let any = |verdict| summary.targets.iter().any(|report| report.verdict == verdict);
    if any(Verdict::Fail) {
        Status::Failure
    } else if any(Verdict::Unusable) || summary.targets.is_empty() {
        Status::BadInput
    } else if any(Verdict::Inconclusive) {
        Status::NoVerdict
    } else {
        Status::Success
    }
}
