//! Edits that remove items from a list.

use small21_interp::tree::visit::VisitMut;
use small21_interp::tree::{Decl, Seq, Stmt, StmtKind};
use small21_interp::{Dialect, Program};

use super::Choice;

/// Removes a whole list, then halves, quarters and so on down to single items.
pub(super) fn cut_lists(program: &mut Program, _: Dialect, choice: &mut Choice) {
    Cutter(choice).program(program);
}

struct Cutter<'c>(&'c mut Choice);

impl Cutter<'_> {
    fn cut<T>(&mut self, list: &mut Seq<T>) {
        let mut size = list.len();
        while size > 0 {
            if let Some(chunk) = self.0.among(list.len().div_ceil(size)) {
                // From the end, since later items depend on earlier ones.
                let end = list.len() - chunk * size;
                return list.cut(end.saturating_sub(size)..end);
            }
            size /= 2;
        }
    }
}

impl VisitMut for Cutter<'_> {
    fn program(&mut self, program: &mut Program) {
        self.cut(&mut program.commands);
        self.decls(&mut program.decls);
        self.walk_commands(&mut program.commands);
    }

    fn decls(&mut self, decls: &mut Seq<Decl>) {
        self.cut(decls);
        self.walk_decls(decls);
    }

    fn stmts(&mut self, stmts: &mut Seq<Stmt>) {
        self.cut(stmts);
        self.walk_stmts(stmts);
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        self.walk_stmt(stmt);
        if let StmtKind::Sequence(stmts) = &mut stmt.kind
            && stmts.len() < 2
        {
            *stmt = stmts.pop().unwrap_or_default();
        }
    }
}
