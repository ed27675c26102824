//! Short names, by what they stand for: `x` for a variable, `a` for an array, `f` for a procedure.

use small21_interp::tree::visit::{Visit, VisitMut};
use small21_interp::tree::{Command, Decl, DeclKind, Formal, Seq, Stmt, StmtKind};
use small21_interp::{Name, Program};

const VARIABLES: &[&str] = &["x", "y", "z", "w", "v", "t", "s", "r"];
const ARRAYS: &[&str] = &["a", "b", "c", "d"];
const PROCS: &[&str] = &["f", "g", "h", "q"];
const LABELS: &[&str] = &["l", "m", "n"];
const INDICES: &[&str] = &["i", "j", "k"];
const UNDECLARED: &[&str] = &["u", "e", "o"];

/// Renames all at once. A fault that depends on the spelling keeps the program's own names.
pub(super) fn shorten(program: Program, is_interesting: &mut impl FnMut(&Program) -> bool) -> Program {
    let mut renaming = Renaming(Vec::new());
    Visit::program(&mut Declared(&mut renaming), &program);
    let mut renamed = program.clone();
    renaming.program(&mut renamed);
    let shared = renaming.0.iter().find(|(old, _)| *old == program.name).map(|(_, new)| *new);
    for name in [Some("p".into()), shared].into_iter().flatten() {
        renamed.name = name;
        if is_interesting(&renamed) {
            return renamed;
        }
    }
    let plainly_titled = Program { name: "p".into(), ..program.clone() };
    if is_interesting(&plainly_titled) { plainly_titled } else { program }
}

struct Renaming(Vec<(Name, Name)>);

impl Renaming {
    fn new_name(&mut self, old: Name, choices: &[&str]) -> Name {
        if let Some((_, new)) = self.0.iter().find(|(known, _)| *known == old) {
            return *new;
        }
        let free = choices.iter().find(|&&choice| self.0.iter().all(|(_, new)| *new != choice));
        let new =
            free.map_or_else(|| Name::from(&format!("{}{}", choices[0], self.0.len())), |&free| free.into());
        self.0.push((old, new));
        new
    }
}

impl VisitMut for Renaming {
    fn name(&mut self, name: &mut Name) {
        *name = self.new_name(*name, UNDECLARED);
    }

    /// A string of an unknown constructor follows the name that it spells, if there is one.
    fn text(&mut self, text: &mut Name) {
        *text = self.0.iter().find(|(old, _)| old == text).map_or(*text, |(_, new)| *new);
    }
}

struct Declared<'r>(&'r mut Renaming);

impl Visit for Declared<'_> {
    fn decl(&mut self, decl: &Decl) {
        let choices = match decl.kind {
            DeclKind::Array { .. } => ARRAYS,
            DeclKind::Proc(_) => PROCS,
            _ => VARIABLES,
        };
        decl.names().iter().for_each(|&name| _ = self.0.new_name(name, choices));
        self.walk_decl(decl);
    }

    fn formal(&mut self, formal: &Formal) {
        self.0.new_name(formal.name, VARIABLES);
    }

    fn commands(&mut self, commands: &Seq<Command>) {
        commands
            .iter()
            .flat_map(|command| command.label)
            .for_each(|label| _ = self.0.new_name(label, LABELS));
        self.walk_commands(commands);
    }

    fn stmt(&mut self, stmt: &Stmt) {
        if let StmtKind::For(for_loop) = &stmt.kind {
            self.0.new_name(for_loop.index, INDICES);
        }
        self.walk_stmt(stmt);
    }
}
