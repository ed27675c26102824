//! What an engine says about one program.

use std::fmt;
use std::time::Duration;

use small21_interp::{Code, Outcome};

use super::{Crash, SourceLine};
use crate::process::Ending;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Answer {
    Ended {
        outcome: Outcome,
        /// How many frames the last state has, if the program ended `ok` and the target shows any.
        frames: Option<usize>,
    },
    Crash(Crash),
    Timeout,
    /// The target's types cannot hold the program.
    Unbuildable,
    /// The program was not run: too many deaths in its batch, an interruption, or no process.
    Skipped,
    /// The machine kept the program from running, even on a retry. It says why.
    MachineFault(String),
}

impl Answer {
    pub fn outcome(&self) -> Option<&Outcome> {
        match self {
            Answer::Ended { outcome, .. } => Some(outcome),
            _ => None,
        }
    }

    /// Whether the interpreter itself ended the program, with a result or with an exception.
    pub fn is_definite(&self) -> bool {
        matches!(self, Answer::Ended { .. }) || matches!(self, Answer::Crash(crash) if crash.is_exception())
    }

    /// If the program ended in an error of the language.
    pub fn code(&self) -> Option<Code> {
        if let Some(Outcome::Error(code)) = self.outcome() { Some(*code) } else { None }
    }
}

impl From<Outcome> for Answer {
    fn from(outcome: Outcome) -> Answer {
        Answer::Ended { outcome, frames: None }
    }
}

impl From<Ending> for Answer {
    fn from(ending: Ending) -> Answer {
        match ending {
            Ending::OutOfTime => Answer::Timeout,
            Ending::Interrupted => Answer::Skipped,
            _ => Answer::Crash(ending.into()),
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Answer::Ended { outcome, .. } => outcome.fmt(f),
            Answer::Crash(crash) => write!(f, "crash: {crash}"),
            Answer::Timeout => f.write_str("timeout"),
            Answer::Unbuildable => f.write_str("unbuildable"),
            Answer::Skipped => f.write_str("skipped"),
            Answer::MachineFault(cause) => write!(f, "not run: {cause}"),
        }
    }
}

/// How long to bear with a target. Slow kinds of target stretch the time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RunLimits {
    /// For each program.
    pub cpu: Duration,
    /// After this many programs of a batch have killed the target or timed out, the rest are skipped.
    pub max_deaths: usize,
}

impl RunLimits {
    pub const BRIEF: RunLimits = RunLimits::millis(20);
    pub const NORMAL: RunLimits = RunLimits::millis(250);
    pub const CONFIRM: RunLimits = RunLimits::millis(2000);

    pub const fn millis(millis: u64) -> RunLimits {
        RunLimits { cpu: Duration::from_millis(millis), max_deaths: usize::MAX }
    }

    pub const fn with_max_deaths(self, max_deaths: usize) -> RunLimits {
        RunLimits { max_deaths, ..self }
    }
}

/// One entry of a frame, as printed: `x/(Mint,L0)` has the type `Mint` and the value `L0`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FrameEntry {
    pub name: String,
    pub ty: String,
    pub value: String,
}

impl FrameEntry {
    /// The cell that the value names. For an array, its first.
    pub fn location(&self) -> Option<usize> {
        self.value.strip_prefix('L')?.parse().ok()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inspection {
    pub answer: Answer,
    /// What the target printed, up to [`Inspection::TRACE_BYTES`].
    pub trace: String,
    pub trace_is_cut: bool,
    /// The exception that escaped, as OCaml prints it.
    pub exception: Option<String>,
    /// The line of the student's file that raised it.
    pub raised_at: Option<SourceLine>,
    pub bindings: Vec<FrameEntry>,
}

impl Inspection {
    pub const TRACE_BYTES: usize = 2 << 20;

    pub(crate) fn of(answer: Answer) -> Inspection {
        let (trace, bindings) = (String::new(), Vec::new());
        Inspection { answer, trace, trace_is_cut: false, exception: None, raised_at: None, bindings }
    }

    pub(crate) fn with_trace(self, printed: &[u8]) -> Inspection {
        let kept = &printed[..printed.len().min(Inspection::TRACE_BYTES)];
        let trace = String::from_utf8_lossy(kept).into_owned();
        Inspection { trace, trace_is_cut: kept.len() < printed.len(), ..self }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Printed {
    Text(String),
    /// An error of the printer's own, a crash or a timeout.
    Failed {
        answer: Answer,
        raised_at: Option<SourceLine>,
    },
    /// The target has no printer, or the program could not be given to it.
    Unavailable,
}
