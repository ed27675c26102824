//! The one place where excuses are applied, after whichever check.
//!
//! An accepted option takes a program out of the comparison. An inherited fault or a mere claim leaves
//! the difference in place and marks it, so that it is still reduced and shown.

mod course_faults;

use small21_interp::machine::Rules;
use small21_interp::tree::{BinOp, Expr, ExprKind, Node, NodeMut, Operand, Stmt, StmtKind, Unknown, Walk};
use small21_interp::{Error, Program};

use super::rust_side::RustSide;
use super::{
    Difference, DifferenceKind, Excuse, Execution, Judgement, Meaning, Property, Reason, Runner, TestCase,
};
use crate::target::{Answer, RunLimits};

pub(super) struct Excuses {
    pub rust_side: RustSide,
    pub accepted: Vec<Excuse>,
    pub claimed: Vec<Excuse>,
    pub baseline: Option<Runner>,
}

impl Excuses {
    pub fn fork(&self) -> Excuses {
        let (accepted, claimed) = (self.accepted.clone(), self.claimed.clone());
        Excuses { accepted, claimed, baseline: self.baseline.as_ref().map(Runner::fork), ..*self }
    }

    pub fn apply(
        &mut self,
        judgement: Judgement,
        case: &TestCase,
        runs: &[Execution],
        meaning: Option<&Meaning>,
        runner: &mut Runner,
    ) -> Judgement {
        let mut difference = match judgement {
            Judgement::Fails(_) if meaning.is_some_and(|it| is_of_the_feature(case, it)) => {
                return Judgement::Inconclusive(Reason::OfTheFeature);
            }
            Judgement::Fails(difference) => difference,
            // Agreement under a rule that was changed on purpose is an accident, and earns no pass.
            Judgement::Holds if case.check.property() == Property::RustSide => {
                let changed = self.accepted.iter().find(|excuse| self.changes(**excuse, case, &[]));
                return changed.map_or(Judgement::Holds, |excuse| Judgement::Excused(*excuse));
            }
            other => return other,
        };
        let covering = |excuses: &[Excuse]| {
            excuses.iter().copied().find(|excuse| self.covers(*excuse, case, runs, &difference))
        };
        let (accepted, claimed) = (covering(&self.accepted), covering(&self.claimed));
        let course = course_faults::recognise(case, &difference, runner).map(Excuse::Course);
        if let (Some(excuse), None) = (accepted, course) {
            return Judgement::Excused(excuse);
        }
        let shared = course.is_none().then(|| self.baseline_shares(case, &difference)).flatten();
        let baseline = self.accepted.iter().chain(&self.claimed).find(|it| matches!(it, Excuse::Baseline(_)));
        difference.is_beyond_baseline = baseline.is_some() && course.is_none() && shared.is_none();
        difference.symptom.excuse = course.or(baseline.copied().filter(|_| shared == Some(true))).or(claimed);
        Judgement::Fails(difference)
    }

    /// Only the invariant that forbids crashes can excuse one.
    fn covers(&self, excuse: Excuse, case: &TestCase, runs: &[Execution], difference: &Difference) -> bool {
        let symptom = difference.symptom;
        match excuse {
            Excuse::SwitchedOff(property) => symptom.property == property,
            Excuse::Allow(error, code) => {
                (symptom.expected, difference.answer.code()) == (Some(error), Some(code))
            }
            _ => symptom.kind != DifferenceKind::Crash && self.changes(excuse, case, runs),
        }
    }

    /// Whether the case uses a rule or an error that `--changed` names.
    fn changes(&self, excuse: Excuse, case: &TestCase, runs: &[Execution]) -> bool {
        let is_changed = |rules: Rules, error| match excuse {
            Excuse::ChangedRule(rule) => rules.contains(rule),
            Excuse::LiftedError(lifted) => error == Some(lifted),
            _ => false,
        };
        match &case.expected {
            Some(expected) => is_changed(expected.rules, expected.error),
            None if !matches!(excuse, Excuse::ChangedRule(_) | Excuse::LiftedError(_)) => false,
            None => runs.iter().any(|run| {
                let expected = self.rust_side.expect(&core_part(&run.program));
                is_changed(expected.rules, expected.error)
            }),
        }
    }

    /// Whether the same check fails in the same way there. Nothing, if the baseline cannot run the case.
    fn baseline_shares(&mut self, case: &TestCase, difference: &Difference) -> Option<bool> {
        let baseline = self.baseline.as_mut()?;
        let programs = case.check.programs(&case.program)?;
        let dialect = baseline.target.profile().dialect;
        if dialect != self.rust_side.config.dialect
            && !programs.iter().all(|it| it.is_expressible_in(dialect))
        {
            return None;
        }
        let limits = if difference.answer == Answer::Timeout { RunLimits::BRIEF } else { RunLimits::NORMAL };
        let runs = Execution::all(programs, &mut baseline.engine, limits);
        if runs.iter().any(|run| run.answer == Answer::Unbuildable) {
            return None;
        }
        let Judgement::Fails(theirs) = case.check.judge(case, &runs, baseline) else { return Some(false) };
        Some(match (&theirs.answer, &difference.answer) {
            (Answer::Crash(theirs), Answer::Crash(ours)) => theirs.without_line() == ours.without_line(),
            _ => theirs.actual == difference.actual,
        })
    }
}

/// A file may write a matrix as the core's array of arrays, which the core refuses.
fn is_of_the_feature(case: &TestCase, meaning: &Meaning) -> bool {
    let is_refused = case.expected.as_ref().is_some_and(|it| it.error == Some(Error::ArrayElementType));
    is_refused && meaning.spellings.read(&case.program) != case.program
}

/// The program with each unknown statement or expression replaced by its operands, so that the Rust
/// machine can tell which of the core's rules they use.
fn core_part(program: &Program) -> Program {
    fn operands(unknown: &Unknown) -> Vec<&Operand> {
        let code = |node| match node {
            Node::Operand(operand @ (Operand::Expr(_) | Operand::Stmt(_))) => Some(operand),
            _ => None,
        };
        unknown.gather(code)
    }
    let mut core = program.clone();
    core.edit_bottom_up(|node| match node {
        NodeMut::Stmt(stmt) => {
            let StmtKind::Unknown(unknown) = &stmt.kind else { return };
            let run = |operand: &Operand| match operand {
                Operand::Expr(expr) => {
                    Stmt::when(Expr::binary(BinOp::Equal, expr.clone(), expr.clone()), Stmt::default())
                }
                Operand::Stmt(stmt) => stmt.clone(),
                _ => Stmt::default(),
            };
            *stmt = Stmt::sequence(operands(unknown).into_iter().map(run).collect());
        }
        NodeMut::Expr(expr) => {
            let ExprKind::Unknown(unknown) = &expr.kind else { return };
            let last = operands(unknown).into_iter().rev().find_map(|operand| match operand {
                Operand::Expr(expr) => Some(expr.clone()),
                _ => None,
            });
            *expr = last.unwrap_or_default();
        }
        _ => {}
    });
    core
}
