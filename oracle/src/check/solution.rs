//! `--solution`: a program that the Rust side cannot judge ends as it does in another file with the same feature.
//!
//! Cells, frames and the feature's own codes may differ, so each run is summed up without them.

use std::sync::Arc;

use small21_gen::mutate::with_each_expr;
use small21_interp::check::check;
use small21_interp::tree::{BaseType, DeclKind, Expr, Node, StmtKind, Walk};
use small21_interp::{Case, Code, Program};

use super::rust_side::RustSide;
use super::{
    Calibration, Check, Difference, DifferenceKind, End, Execution, Judgement, Property, Reason, Runner,
    Symptom, TestCase,
};

/// The header under which a saved case keeps what the solution gave, so that it replays without the solution.
const HEADER: &str = "solution-gives";
/// A file may spend this many times the cells that the solution does.
const MOST_CELLS_FOR_ONE: usize = 10;

pub(super) struct Solution {
    pub rust_side: RustSide,
    /// A saved case's program, and what the solution gave for it.
    pub recorded: Option<(Program, Gist)>,
}

/// How a run ended, without what may differ between two right files. It displays as the value of the header.
#[derive(Clone, PartialEq, Eq, strum::Display)]
pub(super) enum Gist {
    /// Each variable with its value, after a comma.
    #[strum(to_string = "ok{0}")]
    Ends(String),
    #[strum(to_string = "{0}")]
    Error(String),
    #[strum(to_string = "an error")]
    AnyError,
    /// It timed out, or filled the store, which is how a loop guard stops a program.
    #[strum(to_string = "no end")]
    Endless,
}

impl Gist {
    fn read(header: &str) -> Gist {
        match header.strip_prefix("ok") {
            Some(variables) => Gist::Ends(variables.to_owned()),
            None if header == Gist::AnyError.to_string() => Gist::AnyError,
            None => Gist::Error(header.to_owned()),
        }
    }
}

impl Check for Solution {
    fn property(&self) -> Property {
        Property::Solution
    }

    fn judge(&self, case: &TestCase, executions: &[Execution], runner: &mut Runner) -> Judgement {
        let (judged, end) = (&executions[0], runner.end(&executions[0]));
        let expected = match (runner.solution.as_deref_mut(), &self.recorded) {
            _ if let End::NotRun(reason) = end => Err(reason),
            _ if end == End::Crash => Err(Reason::Crashed),
            (Some(solution), _) => self.gist_in_solution(judged, end, solution),
            (None, Some((program, gist))) if *program == case.program => Ok(gist.clone()),
            (None, _) => Err(Reason::SawNothing),
        };
        let actual = match end {
            End::Ok => variables_of(judged),
            End::Error => Gist::Error(judged.answer.to_string()),
            _ => Gist::Endless,
        };
        let expected = match expected {
            Ok(expected) => expected,
            Err(reason) => return Judgement::Inconclusive(reason),
        };
        let kind = match (&expected, &actual) {
            (Gist::AnyError, Gist::Error(_)) => return Judgement::Holds,
            _ if expected == actual => return Judgement::Holds,
            (_, Gist::Endless) => DifferenceKind::Timeout,
            (Gist::Ends(_), Gist::Ends(_)) => DifferenceKind::Store,
            (Gist::Error(_), Gist::Error(_)) => DifferenceKind::Code,
            _ => DifferenceKind::Status,
        };
        Judgement::fails(
            Symptom::new(Property::Solution, kind).showing(&judged.answer),
            expected,
            actual,
            &judged.answer,
        )
    }

    fn sentence(&self, subject: &str, _: &TestCase, difference: &Difference) -> String {
        let what = match difference.symptom.kind {
            DifferenceKind::Store => "leaves other values than it does in the solution",
            DifferenceKind::Code => "fails with another code than it does in the solution",
            DifferenceKind::Timeout => "runs on or fills the store, but it ends in the solution",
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
        Some(Arc::new(Solution { recorded: Some((case.program.clone(), Gist::read(line))), ..*self }))
    }

    fn headers(&self, _: &Program, difference: &Difference) -> Vec<(String, String)> {
        vec![(HEADER.to_owned(), difference.expected.clone())]
    }
}

impl Solution {
    fn gist_in_solution(&self, judged: &Execution, end: End, solution: &mut Runner) -> Result<Gist, Reason> {
        let right = Execution::of(&judged.program, &mut solution.engine, Calibration::LIMITS);
        let is_modest = right.store().len() * MOST_CELLS_FOR_ONE <= solution.calibration.config.store_size;
        match (solution.end(&right), right.answer.code()) {
            (End::NotRun(reason), _) => Err(reason),
            (End::Ok, _) if is_modest || !end.is_exhausted() => Ok(variables_of(&right)),
            _ if let Some(reason) = end.doubt() => Err(reason),
            (End::Error, Some(code)) if self.must_give(code, judged, solution) => {
                Ok(Gist::Error(right.answer.to_string()))
            }
            (End::Error, _) => Ok(Gist::AnyError),
            _ => Err(Reason::SolutionFails),
        }
    }

    /// Whether the file gave another code where it had no choice: the solution's code is the core's, and no
    /// second error could have come first.
    fn must_give(&self, code: Code, judged: &Execution, solution: &mut Runner) -> bool {
        let Some(given) = judged.answer.code().filter(|given| *given != code) else { return false };
        let is_of_the_core = |code: Code, program: &Program| {
            let (dialect, codes) = (self.rust_side.config.dialect, self.rust_side.codes);
            let mut errors = check(program, dialect).into_iter().filter_map(|found| found.error);
            errors.any(|error| error.codes(dialect, codes).contains(&code))
        };
        if !is_of_the_core(code, &judged.program) || is_of_the_core(given, &judged.program) {
            return false;
        }
        // The program has only that one error if it ends well once a single expression is replaced.
        let mends = |value: Expr| with_each_expr(&judged.program, is_core_expr, move |_| value.clone());
        let mut mended = mends(Expr::number(0)).chain(mends(Expr::boolean(false)));
        mended.any(|program| {
            let has_it_still = solution.unknown_names(&program) == solution.unknown_names(&judged.program);
            has_it_still && solution.end_of(&program) == End::Ok
        })
    }
}

fn is_core_expr(expr: &Expr) -> bool {
    !expr.any_node(|part| matches!(part, Node::Unknown(_)))
}

/// The values of the outermost variables that the core declares. The feature may keep its own as it likes.
fn variables_of(execution: &Execution) -> Gist {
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
        .filter_map(|name| variables.iter().find(|variable| *name == variable.name));
    Gist::Ends(shown.map(|variable| format!(", {variable}")).collect())
}
