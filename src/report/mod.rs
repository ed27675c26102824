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

use std::io;

use small21_oracle::summary::{Summary, Verdict};

use crate::status::Status;

/// A reader that leaves early, such as `head`, must not turn a failure's exit status into a success.
pub fn allow_closed_pipe(written: io::Result<()>) -> io::Result<()> {
    written.or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}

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
