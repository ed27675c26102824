//! From thousands of failing programs to one finding for each fault: confirm, reduce, group, explain, locate.

mod confirm;
mod cures;
mod designs;
mod explain;
mod groups;
mod ingredients;
mod intent;
mod keys;
mod reduce;
mod stand_ins;
mod student_code;
mod survey;
mod suspects;
mod traces;
mod wider_core;

use std::sync::Arc;

use self::groups::{Fate, Groups};
pub use self::groups::{Pattern, Sighting};
use self::stand_ins::StandIns;
use self::survey::Survey;
use crate::binding::{Binding, Cases};
use crate::check::{Comparator, Difference, Expectation, Judgement, Property, Reason, TestCase};
use crate::summary::{Finding, TargetReport};

/// A test case that fails its own check.
#[derive(Clone)]
pub struct Failure {
    pub case: TestCase,
    pub difference: Difference,
}

pub struct Reduced {
    /// It has the same symptom as the case that it came from.
    pub shown: Failure,
    /// The smallest part of it that shows any difference. The programs of one fault tend to share it.
    root: Failure,
    /// The case that it came from.
    original: Failure,
}

pub struct Triage {
    pub comparator: Comparator,
    pub cases: Arc<Cases>,
    toplevel: Option<Comparator>,
    jobs: usize,
    groups: Groups,
    /// Once one hang is certain, the others are not worth as long a wait.
    has_hung: bool,
    /// Both are worked out when a failure first needs them.
    stand_ins: Option<StandIns>,
    survey: Option<Result<Arc<Survey>, String>>,
}

impl Failure {
    /// What the Rust side expects, if that is the check which failed.
    fn expected(&self) -> Option<&Expectation> {
        self.case.expected.as_ref().filter(|_| self.difference.symptom.property == Property::RustSide)
    }
}

impl Triage {
    pub fn new(Binding { comparator, toplevel, cases }: Binding, jobs: usize) -> Triage {
        let groups = Groups::default();
        Triage { comparator, cases, toplevel, jobs, groups, has_hung: false, stand_ins: None, survey: None }
    }

    /// What it has learned so far, for a resumed run to go on from.
    pub fn checkpoint(&self) -> Option<serde_json::Value> {
        serde_json::to_value(&self.groups).ok()
    }

    pub fn resume(&mut self, checkpoint: serde_json::Value) {
        self.groups = serde_json::from_value(checkpoint).unwrap_or_default();
    }

    /// Programs like these are not worth running: each would cost a hang or a new process.
    pub fn costly_patterns(&self) -> Vec<Pattern> {
        self.groups.costly_patterns()
    }

    /// Adds a failure to its finding, or takes it back from the count of compared programs.
    /// In a hurry it reduces only what no finding could account for.
    pub fn sort_out(
        &mut self,
        sighting: Sighting,
        case: impl FnOnce(&Cases) -> TestCase,
        in_a_hurry: bool,
        report: &mut TargetReport,
    ) {
        let first_seen = sighting.number + 1;
        let fate = match self.groups.fate_of(&sighting.pattern, in_a_hurry) {
            Some(fate) => fate,
            None => match self.investigate(case(&self.cases), first_seen, report) {
                Ok(fate) => fate,
                Err(reason) => {
                    log::debug!("case {} is no finding: it is among those that {reason}", sighting.number);
                    self.groups.refuse(sighting.pattern, reason);
                    report.compared = report.compared.saturating_sub(1);
                    return report.count_inconclusive(reason, 1);
                }
            },
        };
        match fate {
            Fate::Finding(key) => {
                report.count_under(&key, first_seen);
                self.groups.keep_example(key, sighting.number);
            }
            Fate::Claim(option) => report.count_claimed(&option, 1),
            Fate::Refused(reason) => {
                report.compared = report.compared.saturating_sub(1);
                *report.tally.inconclusive.entry(reason).or_default() += 1;
            }
        }
    }

    /// Records the finding of an earlier run again, with no count, if it still fails.
    pub fn retry(&mut self, case: TestCase, first_seen: u64, report: &mut TargetReport) {
        let _ = self.investigate(case, first_seen, report);
    }

    /// Confirms, reduces and records one failure, and learns to recognise its like. It is not counted yet.
    fn investigate(
        &mut self,
        case: TestCase,
        first_seen: u64,
        report: &mut TargetReport,
    ) -> Result<Fate, Reason> {
        let failure = self.confirm(case).map_err(|judgement| match judgement {
            Judgement::Inconclusive(reason @ (Reason::Machine(_) | Reason::NativeOnly)) => reason,
            _ => Reason::Unconfirmed,
        })?;
        let reduced = self.reduce(failure)?;
        let mut finding = Finding { first_seen, ..self.identify(&reduced, report) };
        let claim = reduced.shown.difference.symptom.excuse.filter(|it| self.comparator.is_claim(*it));
        let fate = match claim.filter(|_| finding.reason.is_none()) {
            Some(claim) => {
                report.show_claim(&claim.to_string(), &finding);
                Fate::Claim(claim.to_string())
            }
            None => {
                if report.would_show(&finding) {
                    self.illustrate(&reduced.shown, &mut finding);
                }
                let fate = Fate::Finding(finding.keys[0].clone());
                report.record(finding);
                fate
            }
        };
        log::debug!("case {} reduces to {fate:?}", first_seen.saturating_sub(1));
        self.groups.learn(&reduced, fate.clone(), self.comparator.runner.target.profile());
        Ok(fate)
    }
}
