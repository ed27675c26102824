//! Gives an inner declaration a name of its own, unless the fault needs it to hide an outer one.

use small21_interp::tree::visit::VisitMut;
use small21_interp::tree::{Block, Decl, DeclKind, Stmt, StmtKind};
use small21_interp::{Name, Program};

use super::Choice;
use crate::rewrite::{Renamer, Renaming, all_names, fresh_name};

pub(super) fn separate(mut program: Program, is_interesting: &mut impl FnMut(&Program) -> bool) -> Program {
    let mut position = 0;
    while let Some(candidate) = with_one_renamed(&program, position) {
        if is_interesting(&candidate) { program = candidate } else { position += 1 }
    }
    program
}

/// Whether some declaration, formal or loop index has the name of one further out.
pub fn has_shadowing(program: &Program) -> bool {
    with_one_renamed(program, 0).is_some()
}

fn with_one_renamed(program: &Program, position: usize) -> Option<Program> {
    let mut scopes = Scopes {
        choice: Choice { to_skip: Some(position) },
        outer: declared_by(&program.decls),
        fresh: fresh_name("inner", &all_names(program)),
    };
    let mut renamed = program.clone();
    scopes.program(&mut renamed);
    scopes.choice.is_made().then_some(renamed)
}

fn declared_by(decls: &[Decl]) -> Vec<Name> {
    decls.iter().flat_map(Decl::names).copied().collect()
}

struct Scopes {
    choice: Choice,
    outer: Vec<Name>,
    fresh: Name,
}

impl Scopes {
    /// Offers each of a scope's names that hides another. The caller renames the one taken.
    fn enter(&mut self, names: Vec<Name>, walk: impl FnOnce(&mut Self)) -> Option<Renaming> {
        if let Some(&old) = names.iter().find(|name| self.outer.contains(name) && self.choice.takes_next()) {
            return Some(Renaming(vec![(old, self.fresh)]));
        }
        let depth = self.outer.len();
        self.outer.extend(names);
        walk(self);
        self.outer.truncate(depth);
        None
    }
}

impl VisitMut for Scopes {
    fn block(&mut self, block: &mut Block) {
        let names = declared_by(&block.decls);
        let walk = |scopes: &mut Self| {
            scopes.decls(&mut block.decls);
            scopes.stmts(&mut block.stmts);
        };
        if let Some(renaming) = self.enter(names, walk) {
            Renamer(&renaming).block(block);
        }
    }

    fn decl(&mut self, decl: &mut Decl) {
        let DeclKind::Proc(proc) = &mut decl.kind else { return };
        let names = proc.formals.iter().map(|formal| formal.name).collect();
        if let Some(renaming) = self.enter(names, |scopes| scopes.block(&mut proc.body)) {
            proc.formals.iter_mut().for_each(|formal| Renamer(&renaming).formal(formal));
            Renamer(&renaming).block(&mut proc.body);
        }
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        let StmtKind::For(for_loop) = &mut stmt.kind else { return self.walk_stmt(stmt) };
        if let Some(renaming) = self.enter(vec![for_loop.index], |scopes| scopes.stmt(&mut for_loop.body)) {
            Renamer(&renaming).name(&mut for_loop.index);
            Renamer(&renaming).stmt(&mut for_loop.body);
        }
    }
}
