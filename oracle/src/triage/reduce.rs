//! The one reducer. A difference from the Rust side is reduced twice: once to show, and once more to
//! tell which fault it is.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use small21_gen::reduce::{reduce, reduce_to_root};
use small21_interp::Program;
use small21_interp::tree::{DeclKind, Node, Type, Walk};

use super::{Failure, Reduced, Triage};
use crate::check::{
    Calibration, Difference, DifferenceKind, Excuse, Judgement, Property, Reason, Symptom, TestCase,
};
use crate::target::RunLimits;

/// Each candidate that hangs costs a process, so one reduction meets at most this many.
const MOST_HANGS: usize = 120;

/// What every candidate must keep.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    SameSymptom,
    AnyDifference,
}

impl Triage {
    /// The error tells why the failure is no finding after all.
    pub fn reduce(&mut self, original: Failure) -> Result<Reduced, Reason> {
        let mut shown = self.reduce_to(Goal::SameSymptom, &original);
        // Answers that vary also make a traced run differ from a plain one.
        if !shown.difference.symptom.is_fatal
            && let Some(varying) = self.varying(&shown.case)
        {
            shown = self.reduce_to(Goal::SameSymptom, &varying);
        }
        let (TestCase { program, check, .. }, runner) = (&shown.case, &self.comparator.runner);
        let is_fair = matches!(check.property(), Property::Law(_) | Property::Meaning)
            || !runner.unknown_names_of(&shown.case).is_empty()
            || check.covers_the_core(program, runner.calibration.config.dialect);
        if !is_fair {
            return Err(Reason::InTheCore);
        }
        let shown = self.confirm_reduced(shown)?;
        let has_root =
            shown.expected().is_some() && !matches!(shown.difference.symptom.excuse, Some(Excuse::Course(_)));
        let root = if has_root { self.reduce_to(Goal::AnyDifference, &shown) } else { shown.clone() };
        Ok(Reduced { shown, root, original })
    }

    fn reduce_to(&mut self, goal: Goal, start: &Failure) -> Failure {
        let (hasher, mut tried, mut hangs) = (RandomState::new(), HashMap::new(), 0);
        // A loop guard stops a program after a few turns, so it may screen candidates only once one that
        // fails has got past it.
        let mut screens_loops = false;
        let dialect = self.comparator.rust_side.config.dialect;
        let mut is_interesting = |candidate: &Program| {
            let case = self.comparator.vary(&start.case, candidate.clone());
            if hangs > MOST_HANGS || !self.is_worth_running(goal, &case, start) {
                return false;
            }
            // Different edits often give the same candidate.
            let text = hasher.hash_one((candidate.to_string(), candidate.nesting()));
            *tried.entry(text).or_insert_with(|| {
                let would_loop = self.would_loop(&case);
                if screens_loops && would_loop {
                    return false;
                }
                let judgement = self.comparator.judge(&case, limits_for(&case));
                let difference = judgement.difference();
                let is_hang = difference
                    .is_some_and(|it| it.symptom.kind == DifferenceKind::Timeout && it.symptom.is_fatal);
                hangs += usize::from(is_hang)
                    + 5 * usize::from(judgement == Judgement::Inconclusive(Reason::Endless));
                let meets = difference.is_some_and(|difference| goal.is_met(difference, &start.difference));
                screens_loops |= meets && !would_loop;
                meets
            })
        };
        let program = match goal {
            Goal::SameSymptom => reduce(start.case.program.clone(), dialect, &mut is_interesting),
            Goal::AnyDifference => reduce_to_root(start.case.program.clone(), dialect, &mut is_interesting),
        };
        let case = self.comparator.vary(&start.case, program);
        let mut best = self.meeting(goal, case, start).unwrap_or_else(|| start.clone());
        while let Some(simpler) = best
            .case
            .check
            .simpler()
            .into_iter()
            .find_map(|check| self.meeting(goal, TestCase { check, ..best.case.clone() }, start))
        {
            best = simpler;
        }
        best
    }

    /// With time to spare: a short limit can take a slow program, or one that eats memory, for an endless one.
    fn meeting(&mut self, goal: Goal, case: TestCase, start: &Failure) -> Option<Failure> {
        let is_crash = goal == Goal::SameSymptom && start.difference.symptom.kind == DifferenceKind::Crash;
        match self.comparator.judge(&case, if is_crash { RunLimits::CONFIRM } else { RunLimits::NORMAL }) {
            Judgement::Fails(difference) if goal.is_met(&difference, &start.difference) => {
                Some(Failure { case, difference: *difference })
            }
            _ => None,
        }
    }

    /// What can be told without the target.
    fn is_worth_running(&mut self, goal: Goal, case: &TestCase, start: &Failure) -> bool {
        let Some((expected, original)) = case.expected.as_ref().zip(start.expected()) else {
            let misleads = has_void_cell(&case.program) && !has_void_cell(&start.case.program);
            return !misleads && case.check.can_judge(&case.program);
        };
        let (stand_ins, symptom) = (self.stand_ins(), start.difference.symptom);
        let errors_match = match goal {
            Goal::SameSymptom => {
                matches!(symptom.kind, DifferenceKind::Crash | DifferenceKind::Timeout)
                    || symptom.expected == expected.error
            }
            Goal::AnyDifference => expected
                .error
                .is_none_or(|error| stand_ins.witnesses.contains(error) || original.error == Some(error)),
        };
        errors_match && stand_ins.admit(&case.program, expected, original)
    }

    /// Cutting a program often makes an unknown loop endless. A loop guard tells so far sooner than a timeout.
    fn would_loop(&mut self, case: &TestCase) -> bool {
        let runner = &mut self.comparator.runner;
        let programs = (case.expected.is_none() && runner.calibration.has_conditional)
            .then(|| case.check.programs(&case.program));
        programs.into_iter().flatten().flatten().any(|program| {
            let mut guarded = program.into_owned();
            runner.calibration.guard_loops(&mut guarded, |_| true);
            runner.end_of(&guarded).is_exhausted()
        })
    }
}

impl Goal {
    /// A candidate that gains or loses an excuse shows another fault, unless the baseline could not be asked.
    fn is_met(self, now: &Difference, start: &Difference) -> bool {
        let is_open = start.is_beyond_baseline && matches!(now.symptom.excuse, Some(Excuse::Baseline(_)));
        let excuse = if is_open { now.symptom.excuse } else { start.symptom.excuse };
        match self {
            Goal::SameSymptom => now.symptom.resembles(Symptom { excuse, ..start.symptom }),
            Goal::AnyDifference => !now.symptom.is_fatal && now.symptom.excuse == excuse,
        }
    }
}

/// Far more than a correct interpreter needs, which grows with the steps and with the store to print.
/// A faulty one may print that store even where the program should fail.
fn limits_for(case: &TestCase) -> RunLimits {
    let limits = |steps: u64, cells: usize| RunLimits::millis(6 + steps / 20 + cells as u64 / 10);
    case.expected.as_ref().map_or(Calibration::LIMITS, |expected| limits(expected.steps, expected.cells))
}

/// `void x = e;` is the shortest way to evaluate `e`, but it would mislead the reader.
fn has_void_cell(program: &Program) -> bool {
    program.any_node(|node| match node {
        Node::Decl(decl) => {
            matches!(&decl.kind, DeclKind::Var { ty, .. } | DeclKind::Const { ty, .. } if *ty == Type::VOID)
        }
        _ => false,
    })
}
