//! Reduces a failing program twice: once to show, and once more to tell which fault it is.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use small21_gen::reduce::{reduce, reduce_to_root};
use small21_interp::Program;

use super::{Bench, Compared};
use crate::compare::{Expectation, Symptom};
use crate::summary::Kind;
use crate::target::RunLimits;

/// Each candidate that hangs or dies costs a process, so one reduction meets at most this many.
const MOST_DEATHS: usize = 120;

pub struct Reduced {
    /// It shows the same symptom as the program that it came from.
    pub program: Program,
    pub compared: Compared,
    pub symptom: Symptom,
    /// The smallest part of it that shows any difference. The programs of one fault tend to share it.
    pub root: Program,
    pub root_compared: Compared,
    /// The baseline shared the answer to the unreduced program.
    pub failed_by_inheritance: bool,
}

/// What every candidate must keep.
#[derive(Clone, Copy)]
struct Goal {
    /// Nothing, if any difference will do.
    symptom: Option<Symptom>,
    /// Whether the baseline gave the same answer. A candidate for which that changes shows another fault.
    inherited: Option<bool>,
}

impl Bench<'_> {
    /// Nothing, if the program shows no difference when it is run alone.
    pub fn shrink(&mut self, original: &Program) -> Option<Reduced> {
        let first = self.confirm(original);
        let symptom = first.symptom()?;
        let inherited = self.is_inherited(original, &first.answer);
        let goal = Goal { symptom: Some(symptom), inherited };

        let (program, compared) = self.reduce_to(goal, original, &first);
        let (root, root_compared) = self.reduce_to(Goal { symptom: None, ..goal }, &program, &compared);
        let symptom = compared.symptom().unwrap_or(symptom);
        Some(Reduced {
            program,
            compared,
            symptom,
            root,
            root_compared,
            failed_by_inheritance: inherited == Some(true),
        })
    }

    fn reduce_to(&mut self, goal: Goal, start: &Program, compared: &Compared) -> (Program, Compared) {
        let (hasher, mut tried, mut deaths) = (RandomState::new(), HashMap::new(), 0);
        let (dialect, stand_ins) = (self.judge.config.dialect, self.stand_ins());
        let mut is_interesting = |candidate: &Program| {
            let expected = self.judge.expect(candidate);
            let errors_match = match goal.symptom {
                Some(symptom) => {
                    matches!(symptom.kind, Kind::Crash | Kind::Timeout)
                        || symptom.expected == expected.error()
                }
                None => expected.error().is_none_or(|error| {
                    stand_ins.witnesses.contains(error) || compared.expected.error() == Some(error)
                }),
            };
            if !errors_match
                || !stand_ins.admit(candidate, &expected, &compared.expected)
                || deaths > MOST_DEATHS
            {
                return false;
            }
            // Different edits often give the same candidate.
            *tried.entry(hasher.hash_one((candidate.to_string(), candidate.nesting()))).or_insert_with(|| {
                let patience = patience_for(&expected);
                let compared = self.compare_with(expected, candidate, patience);
                deaths +=
                    usize::from(compared.symptom().is_some_and(|symptom| symptom.kind == Kind::Timeout));
                self.meets(goal, candidate, &compared)
            })
        };
        let program = match goal.symptom {
            Some(_) => reduce(start.clone(), dialect, &mut is_interesting),
            None => reduce_to_root(start.clone(), dialect, &mut is_interesting),
        };
        if program == *start {
            return (program, compared.clone());
        }
        // A brief patience can take a slow program, or one that eats memory, for an endless one.
        let is_crash = goal.symptom.is_some_and(|symptom| symptom.kind == Kind::Crash);
        let last = self.compare(&program, if is_crash { RunLimits::CONFIRM } else { RunLimits::NORMAL });
        if self.meets(goal, &program, &last) { (program, last) } else { (start.clone(), compared.clone()) }
    }

    fn meets(&mut self, goal: Goal, program: &Program, compared: &Compared) -> bool {
        let shows =
            |symptom: Symptom| goal.symptom.map_or(!symptom.is_fatal(), |wanted| symptom.resembles(wanted));
        compared.symptom().is_some_and(shows)
            && goal.inherited.is_none_or(|was| self.is_inherited(program, &compared.answer) != Some(!was))
    }
}

/// Far more than a correct interpreter needs, which grows with the steps and with the store to print.
/// A faulty one may print that store even where the program should fail.
fn patience_for(expected: &Expectation) -> RunLimits {
    RunLimits::millis(6 + expected.steps / 20 + expected.cells as u64 / 10)
}
