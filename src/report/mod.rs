//! What the user sees.

mod beside_verdict;
pub mod csv;
pub mod diagnostic;
mod examples;
mod extension;
pub mod html;
pub mod json;
pub mod junit;
pub mod output;
pub mod progress;
mod shared;
mod sheet;
pub mod students;
pub mod terminal;
pub mod text;
mod wording;
pub mod xlsx;

use std::io;
use std::path::Path;

use small21_oracle::summary::{Summary, Verdict};

use crate::status::Status;

/// Prints the summary of a run whose results are in `folder`, and gives the run's exit status.
/// `kept` is what the folder still holds of earlier runs, which decides nothing.
pub fn conclude(summary: &Summary, kept: &Summary, folder: &Path, as_json: bool) -> io::Result<Status> {
    if as_json {
        output::print(json::render(summary)?)?;
    } else {
        terminal::print(summary, kept, folder)?;
    }
    Ok(status(summary))
}

/// A finding outranks a broken file or machine, which outranks a doubt.
fn status(summary: &Summary) -> Status {
    let any = |verdict| summary.targets.iter().any(|report| report.verdict == verdict);
    if any(Verdict::Fail) {
        Status::Failure
    } else if any(Verdict::Unusable)
        || summary.targets.iter().any(|report| report.machine_fault)
        || summary.targets.is_empty()
    {
        Status::BadInput
    } else if any(Verdict::Inconclusive) {
        Status::NoVerdict
    } else {
        Status::Success
    }
}
