//! Varies how lists are folded into `SeqD`, `SeqS` and `SeqC`, as students do.

use arbitrary::Unstructured;
use small21_interp::tree::{BaseType, Decl, DeclKind, Flow, Fold, FoldStep, NodeMut, Stmt, StmtKind, Walk};
use small21_interp::{Dialect, Extension, Program};

use crate::Choices;

/// A shape of this many steps gets no more empty leaves, so that it ends whatever the bytes are.
const MOST_PADDED_STEPS: usize = 100;

/// Half of all programs keep every list as it is.
pub fn vary(program: &mut Program, dialect: Dialect, bytes: &mut Unstructured<'_>) {
    if bytes.one_in(2) {
        refold(program, dialect, bytes);
    }
}

/// Gives every list a shape of its own. The program means what it meant.
pub fn refold(program: &mut Program, dialect: Dialect, bytes: &mut Unstructured<'_>) {
    if dialect.is_small20() {
        return;
    }
    program.walk_mut(|node| match node {
        NodeMut::Fold(fold, count) => {
            *fold = any_fold(count, dialect, bytes);
            Flow::Skip
        }
        // Most nodes are in expressions, which hold no lists unless they are unknown ones.
        NodeMut::Expr(_)
        | NodeMut::Stmt(Stmt {
            kind: StmtKind::Assign { .. } | StmtKind::Call { .. } | StmtKind::Return(_),
            ..
        }) => Flow::Skip,
        NodeMut::Decl(Decl { kind: DeclKind::Var { ty, .. } | DeclKind::Const { ty, .. }, .. }) => {
            Flow::skip_if(!matches!(ty.base, BaseType::Unknown(_)))
        }
        _ => Flow::Enter,
    });
}

fn any_fold(items: usize, dialect: Dialect, bytes: &mut Unstructured<'_>) -> Fold {
    match bytes.below(5) {
        1 | 2 if items > 2 => Fold::Left,
        3 | 4 => {
            let mut steps = Vec::with_capacity(2 * items + 4);
            push_shape(items, dialect, bytes, &mut steps);
            Fold::Shape(steps.into())
        }
        _ => Fold::Right,
    }
}

fn push_shape(items: usize, dialect: Dialect, bytes: &mut Unstructured<'_>, steps: &mut Vec<FoldStep>) {
    let may_pad = steps.len() < MOST_PADDED_STEPS;
    if items <= 1 && !(may_pad && bytes.one_in(5)) {
        let one_name = dialect.has(Extension::Multidecl) && bytes.one_in(3);
        return steps.push(match items {
            0 => FoldStep::Empty,
            _ if one_name => FoldStep::OneName,
            _ => FoldStep::Item,
        });
    }
    let may_be_empty = items <= 1 || (may_pad && bytes.one_in(6));
    let left = if may_be_empty { bytes.below(items + 1) } else { 1 + bytes.below(items - 1) };
    steps.push(FoldStep::Pair);
    push_shape(left, dialect, bytes, steps);
    push_shape(items - left, dialect, bytes, steps);
}
