//! What a check says of one test case.

use serde::{Deserialize, Serialize};
use small21_interp::{Error, Name};

use super::excuse::Excuse;
use super::property::Property;
use crate::target::Answer;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Judgement {
    Holds,
    Fails(Box<Difference>),
    Inconclusive(Reason),
    Excused(Excuse),
}

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, strum::Display,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum DifferenceKind {
    /// Both sides end, with different stores.
    #[default]
    Store,
    /// Only one side fails.
    Status,
    /// Both fail, with different codes.
    Code,
    Crash,
    Timeout,
    /// A law or an invariant is broken.
    Property,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    pub symptom: Symptom,
    pub expected: String,
    pub actual: String,
    /// The answer that is at fault.
    pub answer: Answer,
    /// There is a baseline, but it cannot run the program. It may yet share a smaller part of it.
    pub is_beyond_baseline: bool,
}

/// A difference, without what varies between the programs that show it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symptom {
    pub property: Property,
    pub kind: DifferenceKind,
    /// The error on the Rust side. A crash or a hang is the same whatever was expected.
    pub expected: Option<Error>,
    /// The code that was given, or how the target crashed.
    pub actual: Option<Name>,
    /// It takes the target's process with it, unlike an exception.
    pub is_fatal: bool,
    /// It is inherited or claimed. Such a difference is still reduced and shown.
    pub excuse: Option<Excuse>,
}

/// Why a case tells nothing. It displays as what the programs did, to follow their number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display)]
pub enum Reason {
    #[strum(serialize = "ran past the step limit")]
    Limit,
    #[strum(serialize = "have no specified outcome")]
    Unspecified,
    #[strum(serialize = "cannot be built from the target's types")]
    Unbuildable,
    #[strum(serialize = "were not run, to save time after hangs and deaths")]
    Skipped,
    #[strum(to_string = "were not run, by a fault of this machine: {0}")]
    Machine(Name),
    #[strum(serialize = "differed only once, and not when run alone")]
    Unconfirmed,
    #[strum(serialize = "differ in compiled code, but not in the toplevel")]
    NativeOnly,
    #[strum(serialize = "may loop for ever in a new construct")]
    Endless,
    #[strum(serialize = "had a loop cut short, or filled the store")]
    CutShort,
    #[strum(serialize = "crashed before they could be compared")]
    Crashed,
    #[strum(serialize = "crash the solution, or do not end in it")]
    SolutionFails,
    #[strum(serialize = "show nothing that the check could look at")]
    SawNothing,
    #[strum(serialize = "fail in a way that needs no new construct")]
    InTheCore,
    #[strum(serialize = "have code that never runs, which printProg may refuse")]
    DeadCode,
    #[strum(serialize = "fill a law's hole with code that fails by itself")]
    FailingHole,
    #[strum(serialize = "are errors in the core, and uses of the file's feature")]
    OfTheFeature,
}

impl Judgement {
    pub fn fails(symptom: Symptom, expected: impl ToString, actual: impl ToString, answer: &Answer) -> Self {
        let (expected, actual, answer) = (expected.to_string(), actual.to_string(), answer.clone());
        Judgement::Fails(Box::new(Difference {
            symptom,
            expected,
            actual,
            answer,
            is_beyond_baseline: false,
        }))
    }

    pub fn difference(&self) -> Option<&Difference> {
        if let Judgement::Fails(difference) = self { Some(difference) } else { None }
    }

    /// Of two judgements on one case, the one that weighs more stands.
    pub(super) fn weight(&self) -> u8 {
        match self {
            Judgement::Inconclusive(Reason::SawNothing) => 0,
            Judgement::Holds => 1,
            Judgement::Inconclusive(_) => 2,
            Judgement::Excused(_) => 3,
            Judgement::Fails(difference) if difference.symptom.excuse.is_some() => 4,
            Judgement::Fails(_) => 5,
        }
    }
}

impl Symptom {
    pub fn new(property: Property, kind: DifferenceKind) -> Symptom {
        Symptom { property, kind, expected: None, actual: None, is_fatal: false, excuse: None }
    }

    /// With the code, the crash or the hang that `answer` shows, if any.
    pub fn showing(self, answer: &Answer) -> Symptom {
        let (actual, is_fatal) = match answer {
            Answer::Crash(crash) => {
                (Some(crash.without_message().to_string().as_str().into()), !crash.is_exception())
            }
            _ => (answer.code().map(|code| code.as_str().into()), *answer == Answer::Timeout),
        };
        Symptom { actual, is_fatal, ..self }
    }

    /// Under a short time limit, a stack that grows without end looks like a hang.
    pub fn resembles(self, other: Symptom) -> bool {
        let ends_badly = |symptom: Symptom| symptom.is_fatal || symptom.kind == DifferenceKind::Timeout;
        let hangs = [self.kind, other.kind].contains(&DifferenceKind::Timeout)
            && ends_badly(self)
            && ends_badly(other);
        self == other || (hangs && (self.property, self.excuse) == (other.property, other.excuse))
    }
}

impl Reason {
    /// Why the target did not run a program, if it did not.
    pub fn not_run(answer: &Answer) -> Option<Reason> {
        match answer {
            Answer::Unbuildable => Some(Reason::Unbuildable),
            Answer::Skipped => Some(Reason::Skipped),
            Answer::MachineFault(cause) => Some(Reason::Machine(cause.as_str().into())),
            Answer::Ended { .. } | Answer::Crash(_) | Answer::Timeout => None,
        }
    }
}
