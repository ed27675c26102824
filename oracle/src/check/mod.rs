//! The ways to tell that an interpreter is wrong, one in each file, and the [`Comparator`] that applies them.
//!
//! ```text
//! test case → executions → judgement → excuses
//! ```

mod calibration;
mod comparator;
pub mod construct;
mod excuse;
mod excusing;
mod execution;
mod expectation;
mod feature;
pub mod invariant;
mod judgement;
pub mod laws;
mod meaning;
mod promises;
mod property;
mod runner;
mod rust_side;
mod solution;
mod steady;
mod stored;
mod twins;
mod usage;

use std::borrow::Cow;
use std::sync::Arc;

use arbitrary::Unstructured;
use small21_interp::catalogue::Prediction;
use small21_interp::{Case, Dialect, Name, Program};

pub use self::calibration::{Calibration, End};
pub use self::comparator::{Comparator, Ruling, Terms};
pub use self::excuse::{CourseFault, Excuse};
pub use self::execution::Execution;
pub use self::expectation::Expectation;
pub use self::feature::{CHANGED_RULES, Feature};
pub use self::judgement::{Difference, DifferenceKind, Judgement, Reason, Symptom};
pub use self::meaning::{Bearing, Meaning, bearing};
pub use self::promises::Promises;
pub use self::property::Property;
pub use self::runner::Runner;
pub use self::rust_side::RustSide;
pub use self::steady::Steady;
pub use self::stored::Unrestorable;
pub use self::usage::{Design, Usage};

/// What is generated, judged, reduced and saved. A second program is derived by the check, so it
/// follows the first through reduction.
#[derive(Clone)]
pub struct TestCase {
    pub program: Program,
    pub check: Arc<dyn Check>,
    /// What the Rust side made of the program. Nothing, if it has an unknown construct or carries a law.
    pub expected: Option<Expectation>,
    /// What a textbook program does under one open setting, if generating it has already found that out.
    pub predicted: Option<Prediction>,
}

impl TestCase {
    /// A case that the Rust side has no say in.
    pub fn new(program: Program, check: Arc<dyn Check>) -> TestCase {
        TestCase { program, check, expected: None, predicted: None }
    }
}

/// One way to tell that an interpreter is wrong. Most checks need only the first three methods.
pub trait Check: Send + Sync {
    fn property(&self) -> Property;

    /// There is one execution for each of [`Check::programs`]. `runner` is for what depends on them.
    fn judge(&self, case: &TestCase, executions: &[Execution], runner: &mut Runner) -> Judgement;

    /// One plain sentence on a failure. `subject` is `a program`, or `a program with While`.
    fn sentence(&self, subject: &str, case: &TestCase, difference: &Difference) -> String;

    /// What it asks of any program.
    fn statement(&self) -> Option<&str> {
        None
    }

    /// What must run, so that a campaign can send it in batches. Nothing, if the check does not apply.
    fn programs<'p>(&self, program: &'p Program) -> Option<Vec<Cow<'p, Program>>> {
        Some(vec![Cow::Borrowed(program)])
    }

    /// False if it would be a waste to run the program: the check could say nothing of it.
    fn can_judge(&self, _: &Program) -> bool {
        true
    }

    /// The file's constructors that a case has, beyond those of its dialect.
    fn constructors(&self, program: &Program) -> Vec<Name> {
        program.unknown_names()
    }

    /// What a finding shows, where that depends on the case.
    fn remark(&self, _: &Program, _: &Difference) -> Option<Remark> {
        None
    }

    /// Why this target does not allow the check.
    fn obstacle(&self, _: &Calibration) -> Option<&'static str> {
        None
    }

    /// Readies a generated program for the check. It gives a new check if it has made choices of its own.
    fn prepare(&self, _: &mut Program, _: &Usage, _: &mut Unstructured<'_>) -> Option<Arc<dyn Check>> {
        None
    }

    /// The same check with the choices that a saved case shows, if it makes any.
    fn restored(&self, _: &Case) -> Option<Arc<dyn Check>> {
        None
    }

    /// The same check with fewer choices, for the reducer to try.
    fn simpler(&self) -> Vec<Arc<dyn Check>> {
        Vec::new()
    }

    /// Whether a failure counts even if it needs no unknown construct. Otherwise it is left to the Rust side.
    fn covers_the_core(&self, _: &Program, _: Dialect) -> bool {
        false
    }

    /// Headers that let a saved case be judged again.
    fn headers(&self, _: &Program, _: &Difference) -> Vec<(String, String)> {
        Vec::new()
    }

    /// What the file is doing when the check fails.
    fn action(&self) -> Action {
        Action::Run
    }
}

pub struct Remark {
    pub rule: String,
    /// As the reader should see them.
    pub programs: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Run,
    /// It runs the program, and prints every state.
    Trace,
    /// `printProg`
    Print,
}
