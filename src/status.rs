//! The exit statuses that scripts rely on.

use std::process::ExitCode;

use small21_interp::Outcome;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The program ended `ok`, or everything agreed.
    Success = 0,
    /// The program ended in an error, or there is a finding.
    Failure = 1,
    /// Bad usage, unreadable input, a syntax error, a target that cannot be built or driven, or a fault of the machine.
    BadInput = 2,
    /// `limit`, `unspecified`, or too little was compared.
    NoVerdict = 3,
}

impl From<&Outcome> for Status {
    fn from(outcome: &Outcome) -> Status {
        match outcome {
            Outcome::Ok(_) => Status::Success,
            Outcome::Error(_) => Status::Failure,
            Outcome::Limit | Outcome::Unspecified => Status::NoVerdict,
        }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> ExitCode {
        ExitCode::from(status as u8)
    }
}
