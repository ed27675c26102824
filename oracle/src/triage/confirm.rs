//! Makes sure that a failure is the file's own: not an earlier program's, the machine's or the compiler's.

use std::sync::Arc;

use super::{Failure, Triage};
use crate::check::{Judgement, Property, Reason, Steady, TestCase};
use crate::target::{Answer, RunLimits};

/// An unknown construct may be random on purpose, so its failure must repeat exactly: this many times in
/// each of this many new processes.
const REPEATS: usize = 9;
const PROCESSES: usize = 3;

impl Triage {
    /// Runs the case alone, in a new process, with time to spare. The error is what it came to instead.
    pub fn confirm(&mut self, case: TestCase) -> Result<Failure, Judgement> {
        self.comparator.runner.engine.restart();
        let is_patient = !self.has_hung && case.expected.is_some();
        let ruling = self
            .comparator
            .rule_on_one(&case, if is_patient { RunLimits::CONFIRM } else { RunLimits::NORMAL });
        self.has_hung |= ruling.answers.contains(&Answer::Timeout);
        match ruling.judgement {
            Judgement::Fails(difference) => self
                .in_the_toplevel(Failure { case: ruling.culprit.unwrap_or(case), difference: *difference }),
            Judgement::Holds if let Some(varying) = self.varying(&case) => Ok(varying),
            judgement => Err(judgement),
        }
    }

    /// The same for a reduced case, which is cheap to run many times.
    pub(super) fn confirm_reduced(&mut self, failure: Failure) -> Result<Failure, Reason> {
        let Failure { case, difference } = &failure;
        let is_the_same =
            |judgement: Judgement| judgement.difference().is_some_and(|it| it.actual == difference.actual);
        let mut repeats = || {
            self.comparator.runner.engine.restart();
            (0..REPEATS).all(|_| is_the_same(self.comparator.judge(case, RunLimits::NORMAL)))
        };
        if case.expected.is_none() && !difference.symptom.is_fatal && !(0..PROCESSES).all(|_| repeats()) {
            return Err(Reason::Unconfirmed);
        }
        self.in_the_toplevel(failure).map_err(|judgement| match judgement {
            Judgement::Inconclusive(reason) => reason,
            _ => Reason::Unconfirmed,
        })
    }

    /// The case as one of varying answers, if the Rust side says that it has one right answer and it gives two.
    pub(super) fn varying(&mut self, case: &TestCase) -> Option<Failure> {
        case.expected.as_ref().filter(|_| case.check.property() != Property::Promises)?;
        let case = TestCase { check: Arc::new(Steady), ..case.clone() };
        let Judgement::Fails(difference) = self.comparator.judge(&case, RunLimits::NORMAL) else {
            return None;
        };
        Some(Failure { case, difference: *difference })
    }

    /// Compiled code is only a faster way to learn what the toplevel does. A hang would cost as much again.
    fn in_the_toplevel(&mut self, failure: Failure) -> Result<Failure, Judgement> {
        let symptom = failure.difference.symptom;
        let is_worthwhile = !symptom.is_fatal && symptom.property != Property::Steady;
        let Some(toplevel) = self.toplevel.as_mut().filter(|_| is_worthwhile) else { return Ok(failure) };
        match toplevel.judge(&failure.case, RunLimits::NORMAL) {
            Judgement::Holds if let Some(varying) = self.varying(&failure.case) => Ok(varying),
            Judgement::Holds => Err(Judgement::Inconclusive(Reason::NativeOnly)),
            _ => Ok(failure),
        }
    }
}
