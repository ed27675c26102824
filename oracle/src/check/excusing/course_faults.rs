//! Recognises the faults of the course's own file by what they do, each as narrowly as its cause.

use small21_gen::rewrite::fold_plainly;
use small21_interp::tree::{DeclKind, FoldStep, INT_MAX, Node, Operand, StmtKind, Walk};
use small21_interp::{Error, Program};

use crate::check::{CourseFault, Difference, Runner, TestCase};
use crate::target::{Answer, Crash, RunLimits};

/// The course's search for a label can remember two unfinished `SeqC`, and gives up at the third.
const FATAL_LEFT_TURNS: usize = 3;

pub(super) fn recognise(
    case: &TestCase,
    difference: &Difference,
    runner: &mut Runner,
) -> Option<CourseFault> {
    let gives_up = is_label_search(&difference.answer) && jumps_deep_to_the_left(&case.program) && {
        let mut plain = case.program.clone();
        fold_plainly(&mut plain);
        !is_label_search(&runner.engine.run_one(&plain, RunLimits::NORMAL))
    };
    gives_up
        .then_some(CourseFault::LabelSearch)
        .or(overflows_the_count(case).then_some(CourseFault::CellCount))
        .or(lacks_an_array(&case.program, &difference.answer).then_some(CourseFault::ArrayOfNoArray))
}

/// The core's programs never give `Array` such a type, but those for an `Array` with more operands do.
fn lacks_an_array(program: &Program, answer: &Answer) -> bool {
    let is_no_array = |operand: &Operand| matches!(operand, Operand::Type(ty) if ty.lengths.is_empty());
    is_system_error(answer, "MultidimensionArray")
        && program.any_node(|node| {
            matches!(node, Node::Unknown(it) if it.name == "Array" && it.operands.iter().any(is_no_array))
        })
}

fn is_label_search(answer: &Answer) -> bool {
    is_system_error(answer, "find")
}

fn is_system_error(answer: &Answer, start: &str) -> bool {
    matches!(answer, Answer::Crash(Crash::Raised { exception, message, .. })
        if exception == "SystemError" && message.starts_with(start))
}

/// Whether some `goto`, or some new construct, names a label that lies on the left of at least three `SeqC`.
fn jumps_deep_to_the_left(program: &Program) -> bool {
    let is_named = |label| {
        program.any_node(|node| match node {
            Node::Stmt(stmt) => stmt.kind == StmtKind::Goto(label),
            Node::Text(text) => *text == label,
            _ => false,
        })
    };
    let (mut commands, mut left_turns_to_come) = (program.commands.iter(), vec![0]);
    program.commands.fold.steps(program.commands.len()).into_iter().any(|step| {
        let left_turns = left_turns_to_come.pop().unwrap_or_default();
        match step {
            FoldStep::Pair => left_turns_to_come.extend([left_turns, left_turns + 1]),
            FoldStep::Empty => {}
            FoldStep::Item | FoldStep::OneName => {
                let label = commands.next().and_then(|command| command.label);
                return left_turns >= FATAL_LEFT_TURNS && label.is_some_and(is_named);
            }
        }
        false
    })
}

/// Whether the store should have been found full at an array whose length, added to the cells in use, wraps.
fn overflows_the_count(case: &TestCase) -> bool {
    let Some(expected) = case.expected.as_ref().filter(|it| it.error == Some(Error::StoreFull)) else {
        return false;
    };
    let wraps = |length: i64| length > INT_MAX - expected.cells as i64;
    case.program.any_node(|node| {
        matches!(node, Node::Decl(decl) if matches!(decl.kind, DeclKind::Array { length, .. } if wraps(length)))
    })
}
