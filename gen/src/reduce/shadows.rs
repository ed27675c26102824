//! Gives an inner declaration a name of its own, unless the fault needs it to hide an outer one.

use small21_interp::tree::{Decl, DeclKind, NodeMut, Stmt, StmtKind, Walk};
use small21_interp::{Name, Program};

use super::Choice;
use crate::rewrite::{Renaming, all_names, fresh_name};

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
    scopes.search(renamed.node_mut());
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
    fn search(&mut self, node: NodeMut<'_>) {
        match node {
            NodeMut::Block(block) => {
                let names = declared_by(&block.decls);
                if let Some(renaming) =
                    self.enter(names, |scopes| block.node_mut().children(|child| scopes.search(child)))
                {
                    renaming.apply(block);
                }
            }
            NodeMut::Decl(Decl { kind: DeclKind::Proc(proc), .. }) => {
                let names = proc.formals.iter().map(|formal| formal.name).collect();
                if let Some(renaming) = self.enter(names, |scopes| scopes.search(proc.body.node_mut())) {
                    proc.formals.iter_mut().for_each(|formal| renaming.apply(formal));
                    renaming.apply(&mut proc.body);
                }
            }
            NodeMut::Decl(_) => {}
            NodeMut::Stmt(Stmt { kind: StmtKind::For(for_loop), .. }) => {
                if let Some(renaming) =
                    self.enter(vec![for_loop.index], |scopes| scopes.search(for_loop.body.node_mut()))
                {
                    for_loop.index = self.fresh;
                    renaming.apply(&mut for_loop.body);
                }
            }
            _ => node.children(|child| self.search(child)),
        }
    }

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
