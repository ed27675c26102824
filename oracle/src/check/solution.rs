//! `--solution`: a program that the Rust side cannot judge ends as it does in another file with the same feature.
//!
//! Cells, frames and the feature's own codes may differ, so each run is summed up in a line that leaves them out.

use std::sync::Arc;

use small21_interp::check::check;
use small21_interp::tree::{BaseType, DeclKind, Expr, Node, NodeMut, StmtKind, Walk};
use small21_interp::{Case, Code, Program};

use super::execution::Variable;
use super::rust_side::RustSide;
use super::{
    Calibration, Check, Difference, End, Execution, Judgement, Kind, Property, Reason, Runner, Symptom,
    TestCase,
};

/// The header under which a saved case keeps the solution's line, so that it replays without the solution.
const HEADER: &str = "solution-gives";
const ANY_ERROR: &str = "an error";
/// A program that needs no more than this share of the solution's store has no right to fill the file's.
const MODEST_SHARE: usize = 10;

pub(super) struct Solution {
    pub rust_side: RustSide,
    /// A saved case's program, and what the solution gave for it.
    pub recorded: Option<(Program, String)>,
}

impl Check for Solution {
    fn property(&self) -> Property {
        Property::Solution
    }

    fn judge(&self, case: &TestCase, executions: &[Execution], runner: &mut Runner) -> Judgement {
        let (ours, end) = (&executions[0], runner.end(&executions[0]));
        let expected = match (runner.solution.as_deref_mut(), &self.recorded) {
            _ if let End::NotRun(reason) = end => Err(reason),
            _ if end == End::Crash => Err(Reason::Crashed),
            (Some(solution), _) => self.line_of_solution(ours, end, solution),
            (None, Some((program, line))) if *program == case.program => Ok(line.clone()),
            (None, _) => Err(Reason::SawNothing),
        };
        let (actual, kind) = match end {
            End::Ok => (ok_line(ours), Kind::Store),
            End::Error => (ours.answer.to_string(), Kind::Status),
            _ => ("no end".to_owned(), Kind::Timeout),
        };
        match expected {
            Err(reason) => Judgement::Inconclusive(reason),
            Ok(line) if line == actual || (line == ANY_ERROR && end == End::Error) => Judgement::Holds,
            Ok(line) => {
                let kind = match (kind, line.starts_with("ok")) {
                    (Kind::Store, false) => Kind::Status,
                    (Kind::Status, false) => Kind::Code,
                    _ => kind,
                };
                let symptom = Symptom::new(Property::Solution, kind).showing(&ours.answer);
                Judgement::fails(symptom, line, actual, &ours.answer)
            }
        }
    }

    fn sentence(&self, subject: &str, _: &TestCase, difference: &Difference) -> String {
        let what = match difference.symptom.kind {
            Kind::Store => "leaves other values than it does in the solution",
            Kind::Code => "fails with another code than it does in the solution",
            Kind::Timeout => "does not end, but it does in the solution",
            _ if difference.answer.code().is_some() => "fails, but it ends normally in the solution",
            _ => "ends normally, but it fails in the solution",
        };
        format!("{subject} {what}.")
    }

    fn obstacle(&self, calibration: &Calibration) -> Option<&'static str> {
        calibration.hides_variables()
    }

    fn restored(&self, case: &Case) -> Option<Arc<dyn Check>> {
        let (_, line) = case.notes.iter().find(|(key, _)| key == HEADER)?;
        Some(Arc::new(Solution { recorded: Some((case.program.clone(), line.clone())), ..*self }))
    }

    fn headers(&self, _: &Program, difference: &Difference) -> Vec<(String, String)> {
        vec![(HEADER.to_owned(), difference.expected.clone())]
    }
}

impl Solution {
    fn line_of_solution(&self, ours: &Execution, end: End, solution: &mut Runner) -> Result<String, Reason> {
        let theirs = Execution::of(&ours.program, &mut solution.engine, Calibration::LIMITS);
        let is_modest = theirs.store().len() <= solution.calibration.config.store_size / MODEST_SHARE;
        match (solution.end(&theirs), theirs.answer.code()) {
            (End::NotRun(reason), _) => Err(reason),
            (End::Ok, _) if is_modest || !end.is_exhausted() => Ok(ok_line(&theirs)),
            _ if let Some(reason) = end.doubt() => Err(reason),
            (End::Error, Some(code)) if self.must_give(code, ours, solution) => Ok(theirs.answer.to_string()),
            (End::Error, _) => Ok(ANY_ERROR.to_owned()),
            _ => Err(Reason::SolutionFails),
        }
    }

    /// Whether the solution's code is the core's, and no second error could have come first.
    fn must_give(&self, code: Code, ours: &Execution, solution: &mut Runner) -> bool {
        let Some(given) = ours.answer.code().filter(|given| *given != code) else { return false };
        let is_of_the_core = |code: Code, program: &Program| {
            let (dialect, codes) = (self.rust_side.config.dialect, self.rust_side.codes);
            let mut errors = check(program, dialect).into_iter().filter_map(|found| found.error);
            errors.any(|error| error.codes(dialect, codes).contains(&code))
        };
        if !is_of_the_core(code, &ours.program) || is_of_the_core(given, &ours.program) {
            return false;
        }
        // If the feature has an error of its own to give, no single mend makes the program end well.
        let mends = |value: Expr| {
            (0..).map_while(move |position| {
                let mut mended = ours.program.as_ref().clone();
                let NodeMut::Expr(expr) = mended.nth_mut(position, is_core_expr)? else { return None };
                *expr = value.clone();
                Some(mended)
            })
        };
        let mut mended = mends(Expr::number(0)).chain(mends(Expr::boolean(false)));
        mended.any(|program| {
            let has_it_still = solution.unknown_names(&program) == solution.unknown_names(&ours.program);
            has_it_still && solution.end_of(&program) == End::Ok
        })
    }
}

fn is_core_expr(node: Node<'_>) -> bool {
    matches!(node, Node::Expr(expr) if !expr.any_node(|part| matches!(part, Node::Unknown(_))))
}

/// The values of the outermost variables that the core declares. The feature may keep its own as it likes.
fn ok_line(execution: &Execution) -> String {
    let items = execution.program.commands.iter().filter_map(|command| match &command.stmt.kind {
        StmtKind::Declare(decl) => Some(&**decl),
        _ => None,
    });
    let plain = execution.program.decls.iter().chain(items).filter(|decl| match &decl.kind {
        DeclKind::Const { ty, .. }
        | DeclKind::Var { ty, .. }
        | DeclKind::Multi { ty, .. }
        | DeclKind::Array { element: ty, .. } => {
            ty.stars == 0 && ty.lengths.is_empty() && !matches!(ty.base, BaseType::Unknown(_))
        }
        DeclKind::Proc(_) | DeclKind::Unknown(_) => false,
    });
    let variables = execution.variables();
    let shown = plain
        .flat_map(|decl| decl.names())
        .filter_map(|name| variables.iter().find(|variable| *name == variable.name).map(Variable::to_string));
    std::iter::once("ok".to_owned()).chain(shown).collect::<Vec<_>>().join(", ")
}
