//! Short names, by what they stand for: `x` for a variable, `a` for an array, `f` for a procedure.

use std::collections::HashMap;

use itertools::Itertools;
use small21_interp::tree::{DeclKind, Node, NodeMut, Stmt, StmtKind, Walk};
use small21_interp::{Name, Program};

use crate::rewrite::Renaming;

const VARIABLES: &[&str] = &["x", "y", "z", "w", "v", "t", "s", "r"];
const ARRAYS: &[&str] = &["a", "b", "c", "d"];
const PROCS: &[&str] = &["f", "g", "h", "q"];
const LABELS: &[&str] = &["l", "m", "n"];
const INDICES: &[&str] = &["i", "j", "k"];
const UNDECLARED: &[&str] = &["u", "e", "o"];

/// Renames all at once. If some spelling matters, it renames one at a time, and keeps those that do.
pub(super) fn shorten(program: Program, is_interesting: &mut impl FnMut(&Program) -> bool) -> Program {
    let mut renaming = ShortNames::of_declarations(&program);
    let mut renamed = program.clone();
    renamed.edit(|node| match node {
        NodeMut::Name(name) => *name = renaming.assign(*name, UNDECLARED),
        // A string of an unknown constructor follows the name that it spells, if there is one.
        NodeMut::Text(text) => *text = renaming.0.get(text).copied().unwrap_or(*text),
        _ => {}
    });
    let shared = renaming.0.get(&program.name).copied();
    for name in [Some("p".into()), shared].into_iter().flatten() {
        renamed.name = name;
        if is_interesting(&renamed) {
            return renamed;
        }
    }
    let plainly_titled = Program { name: "p".into(), ..program.clone() };
    let mut best = if is_interesting(&plainly_titled) { plainly_titled } else { program };
    for old in best.names().into_iter().unique() {
        let Some(&new) = renaming.0.get(&old) else { continue };
        let (one, mut candidate) = (Renaming(vec![(old, new)]), best.clone());
        one.apply(&mut candidate);
        if one.suits(&best) && is_interesting(&candidate) {
            best = candidate;
        }
    }
    best
}

/// Old names with their new ones.
#[derive(Default)]
struct ShortNames(HashMap<Name, Name>);

impl ShortNames {
    fn of_declarations(program: &Program) -> ShortNames {
        let mut names = ShortNames::default();
        let mut declare = |name, choices| _ = names.assign(name, choices);
        program.visit(|node| match node {
            Node::Decl(decl) => {
                let choices = match decl.kind {
                    DeclKind::Array { .. } => ARRAYS,
                    DeclKind::Proc(_) => PROCS,
                    _ => VARIABLES,
                };
                decl.names().iter().for_each(|&name| declare(name, choices));
            }
            Node::Formal(formal) => declare(formal.name, VARIABLES),
            Node::Commands(commands) => {
                commands.iter().flat_map(|command| command.label).for_each(|label| declare(label, LABELS))
            }
            Node::Stmt(Stmt { kind: StmtKind::For(for_loop), .. }) => declare(for_loop.index, INDICES),
            _ => {}
        });
        names
    }

    fn assign(&mut self, old: Name, choices: &[&str]) -> Name {
        let free =
            choices.iter().map(|&choice| Name::from(choice)).find(|choice| !self.0.values().contains(choice));
        let new = free.unwrap_or_else(|| Name::from(&format!("{}{}", choices[0], self.0.len())));
        *self.0.entry(old).or_insert(new)
    }
}
