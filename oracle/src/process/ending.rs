//! How a child ended, in words for someone who has never heard of a signal.

use std::fmt;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;

use rustix::process::Signal;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Exited(i32),
    /// It used up its CPU time, or waited for too long.
    OutOfTime,
    TooMuchOutput,
    TooMuchMemory,
    /// It wrote more files, or larger ones, than a scratch folder may hold.
    ScratchFull,
    Killed(i32),
    Interrupted,
}

/// What people, job schedulers and the out-of-memory killer send. No fault or limit raises them.
const SENT_BY_OTHERS: [Signal; 7] =
    [Signal::KILL, Signal::TERM, Signal::INT, Signal::HUP, Signal::QUIT, Signal::USR1, Signal::USR2];

impl Ending {
    /// Whether someone else killed it, which says nothing of the program that it ran.
    ///
    /// Our own kills and the limits have other endings, and a confined interpreter cannot send these signals.
    pub fn is_from_outside(self) -> bool {
        matches!(self, Ending::Killed(signal) if SENT_BY_OTHERS.iter().any(|sent| sent.as_raw() == signal))
    }

    /// A shell or a JVM reports a death by signal as an exit with 128 plus its number. This undoes that.
    pub fn behind_wrapper(self) -> Ending {
        match self {
            Ending::Exited(status @ 129..160) => ExitStatus::from_raw(status - 128).into(),
            _ => self,
        }
    }

    /// Whether it used up its stack, its memory or its output.
    pub fn is_exhaustion(self) -> bool {
        match self {
            Ending::TooMuchOutput | Ending::TooMuchMemory | Ending::ScratchFull => true,
            Ending::Killed(signal) => {
                matches!(Signal::from_named_raw(signal), Some(Signal::SEGV | Signal::BUS | Signal::ABORT))
            }
            _ => false,
        }
    }
}

impl From<ExitStatus> for Ending {
    fn from(status: ExitStatus) -> Ending {
        let Some(signal) = status.signal() else { return Ending::Exited(status.code().unwrap_or(-1)) };
        match Signal::from_named_raw(signal) {
            Some(Signal::PROF | Signal::XCPU) => Ending::OutOfTime,
            Some(Signal::XFSZ) => Ending::TooMuchOutput,
            _ => Ending::Killed(signal),
        }
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Ending::Exited(status) => write!(f, "called exit with status {status}"),
            Ending::OutOfTime => f.write_str("did not finish in time"),
            Ending::TooMuchOutput => f.write_str("printed without end"),
            Ending::TooMuchMemory => f.write_str("ran out of memory"),
            Ending::ScratchFull => f.write_str("filled its scratch folder with files"),
            Ending::Interrupted => f.write_str("was interrupted"),
            Ending::Killed(signal) => match Signal::from_named_raw(signal) {
                Some(Signal::SEGV | Signal::BUS) => f.write_str("overflowed its stack or misused memory"),
                Some(Signal::ABORT) => f.write_str("ran out of memory or aborted"),
                _ => write!(f, "was killed by signal {signal}"),
            },
        }
    }
}
