//! Comparing one answer with the Rust side. There are three results, and "cannot tell" is one of them.

use std::fmt;
use std::str::FromStr;

use small21_interp::machine::{self, Config, Coverage, Rule, Rules, Run};
use small21_interp::{Code, Codes, Error, Fault, Name, Outcome, Program};

use crate::summary::Kind;
use crate::target::{Answer, Crash};

/// How programs are run on the Rust side, and which differences count.
#[derive(Clone, Debug)]
pub struct Judge {
    pub config: Config,
    pub codes: Codes,
    pub excuses: Vec<Excuse>,
}

/// What the Rust side made of a program.
#[derive(Clone, Debug)]
pub struct Expectation {
    pub outcome: Outcome,
    pub fault: Option<Fault>,
    pub rules: Rules,
    pub steps: u64,
    /// In the store when the program ended or failed.
    pub cells: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Agree,
    Differ(Symptom),
    Inconclusive(Doubt),
    Excused(Excuse),
}

/// A difference, without what varies between the programs that show it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symptom {
    pub kind: Kind,
    /// The error on the Rust side. A crash or a hang is the same whatever was expected.
    pub expected: Option<Error>,
    /// The target's code, or how it crashed.
    pub actual: Option<Name>,
    is_fatal: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display)]
pub enum Doubt {
    #[strum(serialize = "ran past the step limit")]
    Limit,
    #[strum(serialize = "have no specified outcome")]
    Unspecified,
    #[strum(serialize = "cannot be built from the target's types")]
    Unbuildable,
    #[strum(serialize = "were not run, to save time after hangs and deaths")]
    Skipped,
    #[strum(serialize = "differed only once, and not when run alone")]
    Unconfirmed,
}

/// Something that the student's extension changes on purpose.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Excuse {
    Allow(Error, Code),
    ChangedRule(Rule),
    LiftedError(Error),
}

impl Symptom {
    const TIMEOUT: Symptom = Symptom { kind: Kind::Timeout, expected: None, actual: None, is_fatal: true };

    fn of_crash(crash: &Crash) -> Symptom {
        let actual = Some(crash.without_message().to_string().as_str().into());
        Symptom { kind: Kind::Crash, expected: None, actual, is_fatal: !crash.is_exception() }
    }

    /// Whether it takes the target's process with it, unlike an exception.
    pub fn is_fatal(self) -> bool {
        self.is_fatal
    }

    /// With little patience, a stack that grows without end looks like a hang.
    pub fn resembles(self, other: Symptom) -> bool {
        let hangs = self.kind == Kind::Timeout || other.kind == Kind::Timeout;
        self == other || (hangs && self.is_fatal() && other.is_fatal())
    }
}

impl Expectation {
    pub fn error(&self) -> Option<Error> {
        self.fault.map(|fault| fault.error)
    }

    /// Why the program must not be given to a target, which may never end on it.
    pub fn doubt(&self) -> Option<Doubt> {
        doubt_about(&self.outcome)
    }
}

fn doubt_about(outcome: &Outcome) -> Option<Doubt> {
    match outcome {
        Outcome::Limit => Some(Doubt::Limit),
        Outcome::Unspecified => Some(Doubt::Unspecified),
        Outcome::Ok(_) | Outcome::Error(_) => None,
    }
}

impl Judge {
    pub fn expect(&self, program: &Program) -> Expectation {
        self.expect_from(machine::cover(program, self.config))
    }

    pub fn expect_from(&self, (run, coverage): (Run, Coverage)) -> Expectation {
        let (fault, steps, cells) = (run.fault(), run.steps, run.store.len());
        Expectation {
            outcome: run.into_outcome(self.config.dialect, self.codes),
            fault,
            rules: coverage.rules,
            steps,
            cells,
        }
    }

    pub fn compare(&self, expected: &Expectation, answer: &Answer) -> Comparison {
        let changed = self.excuses.iter().find(|excuse| excuse.covers(expected));
        match (answer, changed) {
            (Answer::Unbuildable, _) => Comparison::Inconclusive(Doubt::Unbuildable),
            (Answer::Skipped | Answer::MachineFault(_), _) => Comparison::Inconclusive(Doubt::Skipped),
            (Answer::Crash(crash), _) => Comparison::Differ(Symptom::of_crash(crash)),
            (_, Some(&excuse)) => Comparison::Excused(excuse),
            (Answer::Timeout, _) => Comparison::Differ(Symptom::TIMEOUT),
            (Answer::Ended { outcome, .. }, _) => self.compare_outcomes(expected, outcome),
        }
    }

    fn compare_outcomes(&self, expected: &Expectation, actual: &Outcome) -> Comparison {
        if let Some(doubt) = expected.doubt().or(doubt_about(actual)) {
            return Comparison::Inconclusive(doubt);
        }
        if expected.outcome.agrees_with(actual) {
            return Comparison::Agree;
        }
        let code = if let Outcome::Error(code) = actual { Some(*code) } else { None };
        let kind = match (expected.error(), code) {
            (Some(error), Some(code)) if self.excuses.contains(&Excuse::Allow(error, code)) => {
                return Comparison::Excused(Excuse::Allow(error, code));
            }
            (Some(_), Some(_)) => Kind::Code,
            (None, None) => Kind::Store,
            _ => Kind::Status,
        };
        Comparison::Differ(Symptom {
            kind,
            expected: expected.error(),
            actual: code.map(|code| code.as_str().into()),
            is_fatal: false,
        })
    }
}

impl Excuse {
    /// Whether a program with this run is checked only for crashes.
    fn covers(self, expected: &Expectation) -> bool {
        match self {
            Excuse::Allow(..) => false,
            Excuse::ChangedRule(rule) => expected.rules.contains(rule),
            Excuse::LiftedError(error) => expected.error() == Some(error),
        }
    }

    /// Reads the value of `--allow`.
    pub fn allow(text: &str) -> Result<Excuse, String> {
        let (name, code) = text.split_once('=').ok_or("write NAME=CODE, as in assign-mismatch=E19")?;
        let error = Error::from_str(name.trim())
            .map_err(|_| format!("{name:?} is not an error's name: use one of {}", listed(Error::all())))?;
        let code = code.trim();
        if code.is_empty() || code.contains(char::is_whitespace) {
            return Err("the code after `=` is one word, such as E19".to_owned());
        }
        let is_number =
            code.trim_start_matches(['e', 'E', 'u', 'U']).starts_with(|c: char| c.is_ascii_digit());
        Ok(Excuse::Allow(error, Code::new(&if is_number { code.to_uppercase() } else { code.to_owned() })))
    }

    /// Reads the value of `--changed`.
    pub fn changed(text: &str) -> Result<Excuse, String> {
        let name = match text.trim() {
            "+" => "plus",
            "-" => "minus",
            "<" => "less",
            ">" => "greater",
            "==" => "equal",
            "=" => "assign",
            "ref" => "by-ref",
            "value" => "by-value",
            other => other,
        };
        name.parse().map(Excuse::ChangedRule).or(name.parse().map(Excuse::LiftedError)).map_err(|_| {
            let rules = listed(Rules::all().iter());
            format!(
                "{text:?} is neither a rule nor an error. Rules: {rules}. Errors: {}",
                listed(Error::all())
            )
        })
    }
}

fn listed(names: impl Iterator<Item = impl fmt::Display>) -> String {
    names.map(|name| name.to_string()).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for Excuse {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Excuse::Allow(error, code) => write!(f, "--allow {error}={code}"),
            Excuse::ChangedRule(rule) => write!(f, "--changed {rule}"),
            Excuse::LiftedError(error) => write!(f, "--changed {error}"),
        }
    }
}
