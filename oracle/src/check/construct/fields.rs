//! Places are cells: writing one part of a variable leaves its other parts alone.
//!
//! The program writes one place, then another, and reads the first. The twin swaps the two writes.

use arbitrary::Unstructured;
use itertools::Itertools;
use small21_gen::Choices;
use small21_interp::tree::{Expr, ExprKind, Node, NodeMut, Operand, Stmt, StmtKind, Walk};
use small21_interp::{Name, Program};

use super::likeness::{self, Refusal};
use super::{Breach, Law, edits, places};
use crate::check::{Execution, Judgement, Runner};

const READ: &str = "read";
/// Of the pairs of places in one test.
const MOST_PAIRS: usize = 30;

pub(super) struct PartsAreApart;

impl Law for PartsAreApart {
    fn name(&self) -> &'static str {
        places::NAME
    }

    fn statement(&self) -> &'static str {
        "A place reads back what was written to it, whatever is written to the other parts of its variable."
    }

    fn complaint(&self) -> &'static str {
        "keeps two parts of a variable in one cell. The two programs write them in either order, so they must \
         agree."
    }

    fn ready(&self, program: &mut Program, _: usize, bytes: &mut Unstructured<'_>) -> Option<()> {
        let pairs = pairs(program);
        let pair = pairs.get(bytes.below(pairs.len()))?;
        *program = writing(program, pair, bytes.one_in(4))?;
        // An offset is often wrong only behind a field that the tests happen to put last.
        let turns = bytes.below(3);
        program.decls.edit(|node| match node {
            NodeMut::Operand(Operand::List(fields)) if fields.len() > turns => fields.rotate_right(turns),
            _ => {}
        });
        Some(())
    }

    fn has_site(&self) -> bool {
        false
    }

    /// No other command may come first: it could make a pointer lead back to its own record.
    fn twin(&self, program: &Program) -> Option<Program> {
        let [first, second, reading] = &program.commands[..] else { return None };
        let (written, other) = (target(&first.stmt)?, target(&second.stmt)?);
        let suits = are_apart(written, other) && reading.stmt == edits::set(READ, written.clone());
        let mut twin = suits.then(|| program.clone())?;
        twin.commands.swap(0, 1);
        Some(twin)
    }

    fn judge(&self, [run, twin]: [&Execution; 2], runner: &mut Runner) -> Judgement {
        likeness::compare(self.property(), [twin, run], Refusal::TellsNothing, runner)
    }

    /// The fields of a union share a cell.
    fn is_design(&self, _: &Breach) -> bool {
        true
    }

    fn as_seen_in(&self, test: &Program) -> Vec<Program> {
        let pairs = pairs(test);
        let all = pairs.iter().take(MOST_PAIRS).cartesian_product([false, true]);
        all.filter_map(|(pair, is_bool)| writing(test, pair, is_bool)).collect()
    }
}

fn writing(program: &Program, [first, second]: &[Expr; 2], is_bool: bool) -> Option<Program> {
    edits::are_free(program, &[READ])?;
    let other = if is_bool { Expr::boolean(true) } else { Expr::number(2) };
    let writes = [Stmt::assign(first.clone(), Expr::number(1)), Stmt::assign(second.clone(), other)];
    let commands = writes.into_iter().chain([edits::set(READ, first.clone())]).map(Into::into).collect_vec();
    let mut program = Program { commands: commands.into(), ..program.clone() };
    edits::declare_first(&mut program, [edits::counter(READ)]);
    Some(program)
}

/// Of an assignment of a literal.
fn target(stmt: &Stmt) -> Option<&Expr> {
    match &stmt.kind {
        StmtKind::Assign { place, value: Expr { kind: ExprKind::Number(_) | ExprKind::Bool(_), .. } } => {
            Some(place)
        }
        _ => None,
    }
}

/// The pairs of fields that a program names.
fn pairs(program: &Program) -> Vec<[Expr; 2]> {
    let mut paths: Vec<&Expr> = Vec::new();
    program.commands.visit(|node| match node {
        Node::Expr(expr) if is_path(expr) && !paths.contains(&expr) => paths.push(expr),
        _ => {}
    });
    let all = paths.iter().cartesian_product(&paths).filter(|(first, second)| are_apart(first, second));
    all.map(|(&first, &second)| [first.clone(), second.clone()]).collect()
}

/// A chain of selections by name, from one variable or element. Numbers may wrap around, or run over by design.
fn is_path(expr: &Expr) -> bool {
    let ExprKind::Unknown(unknown) = &expr.kind else { return false };
    let is_start = |expr: &Expr| match &expr.kind {
        ExprKind::Element { index, .. } => matches!(index.kind, ExprKind::Number(_)),
        kind => matches!(kind, ExprKind::Name(_)),
    };
    match &unknown.operands[..] {
        [Operand::Expr(whole), Operand::Text(_)] => is_start(whole) || is_path(whole),
        [Operand::Text(_), Operand::Text(_)] => true,
        _ => false,
    }
}

/// Whether they spell different ways from one variable, and neither leads on from the other.
fn are_apart(first: &Expr, second: &Expr) -> bool {
    let steps = |path: &Expr| {
        path.gather(|node| match node {
            Node::Name(name) | Node::Text(name) => Some(*name),
            Node::Expr(Expr { kind: ExprKind::Number(index), .. }) => Some(Name::from(&index.to_string())),
            _ => None,
        })
    };
    let (ours, theirs) = (steps(first), steps(second));
    is_path(first) && is_path(second) && ours[0] == theirs[0] && ours.iter().zip(&theirs).any(|(a, b)| a != b)
}
