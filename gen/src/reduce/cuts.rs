//! Edits that remove items from a list.

use small21_interp::tree::{NodeMut, Seq, StmtKind, Walk};
use small21_interp::{Dialect, Program};

use super::Choice;

/// Removes a whole list, then halves, quarters and so on down to single items.
pub(super) fn cut_lists(program: &mut Program, _: Dialect, choice: &mut Choice) {
    program.edit(|node| match node {
        // The commands go before the declarations, which they need.
        NodeMut::Program(program) => cut(&mut program.commands, choice),
        NodeMut::Decls(decls) => cut(decls, choice),
        NodeMut::Stmts(stmts) => cut(stmts, choice),
        _ => {}
    });
    // A bare sequence needs two statements.
    program.edit_bottom_up(|node| {
        if let NodeMut::Stmt(stmt) = node
            && let StmtKind::Sequence(stmts) = &mut stmt.kind
            && stmts.len() < 2
        {
            *stmt = stmts.pop().unwrap_or_default();
        }
    });
}

fn cut<T>(list: &mut Seq<T>, choice: &mut Choice) {
    let mut size = list.len();
    while size > 0 {
        if let Some(chunk) = choice.among(list.len().div_ceil(size)) {
            // From the end, since later items depend on earlier ones.
            let end = list.len() - chunk * size;
            return list.cut(end.saturating_sub(size)..end);
        }
        size /= 2;
    }
}
