//! Rewrites that must not change what a program does, whatever its unknown constructs mean.

use arbitrary::Unstructured;
use small21_interp::tree::visit::{Visit, VisitMut};
use small21_interp::tree::{Command, Decl, DeclKind, Expr, Fold, Formal, Operand, Seq, Stmt, StmtKind, Type};
use small21_interp::{Dialect, Name, Program};

use crate::Choices;
use crate::ext::unknown::Texts;

const UNUSED: &str = "unused";

#[derive(Default)]
struct Names {
    /// Every name and string, as often as it occurs.
    all: Vec<Name>,
    /// Those that stand where the core wants a name.
    in_core: Vec<Name>,
    /// Those that the core declares, and the strings, which an unknown constructor may declare.
    declared: Vec<Name>,
}

impl Names {
    fn of(program: &Program) -> Names {
        let mut names = Names { all: vec![program.name], ..Names::default() };
        names.program(program);
        names
    }
}

impl Visit for Names {
    fn name(&mut self, name: &Name) {
        self.all.push(*name);
        self.in_core.push(*name);
    }

    fn text(&mut self, text: &Name) {
        self.all.push(*text);
        self.declared.push(*text);
    }

    fn commands(&mut self, commands: &Seq<Command>) {
        self.declared.extend(commands.iter().filter_map(|command| command.label));
        self.walk_commands(commands);
    }

    fn decl(&mut self, decl: &Decl) {
        self.declared.extend(decl.names());
        self.walk_decl(decl);
    }

    fn formal(&mut self, formal: &Formal) {
        self.declared.push(formal.name);
        self.walk_formal(formal);
    }

    fn stmt(&mut self, stmt: &Stmt) {
        if let StmtKind::For(for_loop) = &stmt.kind {
            self.declared.push(for_loop.index);
        }
        self.walk_stmt(stmt);
    }
}

/// Every name and string of a program in the order of its text, with repeats.
pub fn all_names(program: &Program) -> Vec<Name> {
    Names::of(program).all
}

/// `stem`, with a number after it if that name is taken.
pub fn fresh_name(stem: &str, taken: &[Name]) -> Name {
    let numbered = (1..=taken.len()).map(|number| format!("{stem}{number}").as_str().into());
    let mut names = std::iter::once(Name::from(stem)).chain(numbered);
    names.find(|name| !taken.contains(name)).expect("there is one more name than are taken")
}

/// The names that a program certainly uses as names, and declares.
pub fn declared_names(program: &Program) -> Vec<Name> {
    let names = Names::of(program);
    distinct(names.in_core.iter().copied().filter(|name| names.declared.contains(name)))
}

pub(crate) fn distinct(names: impl Iterator<Item = Name>) -> Vec<Name> {
    let mut seen = Vec::new();
    for name in names {
        if !seen.contains(&name) {
            seen.push(name);
        }
    }
    seen
}

/// The names that a program uses and never declares. If it ends `ok`, its interpreter may bind them.
pub fn undeclared_names(program: &Program) -> Vec<Name> {
    let names = Names::of(program);
    names.in_core.iter().copied().filter(|name| !names.declared.contains(name)).collect()
}

/// Old names with their new ones.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Renaming(pub Vec<(Name, Name)>);

impl Renaming {
    /// Gives most declared names a new one, often one of `spellings`. A name stays if it is `reserved`,
    /// or is given to a constructor that `takes_data`.
    pub fn draw(
        program: &Program,
        (spellings, reserved): (&[Name], &[Name]),
        takes_data: impl Fn(Name) -> bool,
        bytes: &mut Unstructured<'_>,
    ) -> Renaming {
        let mut texts = Texts::default();
        texts.program(program);
        let is_data = |name| texts.found.iter().any(|&(owner, text)| text == name && takes_data(owner));
        let (mut taken, mut pairs) = (all_names(program), Vec::new());
        for old in
            declared_names(program).into_iter().filter(|&old| !is_data(old) && !reserved.contains(&old))
        {
            let new = match spellings.get(bytes.below(spellings.len())) {
                Some(&spelling) if !bytes.one_in(4) => spelling,
                _ => format!("{}{}", bytes.one_of(&["A", "m", "z_"]), pairs.len()).as_str().into(),
            };
            if !taken.contains(&new) && !reserved.contains(&new) {
                taken.push(new);
                pairs.push((old, new));
            }
        }
        Renaming(pairs)
    }

    /// The renaming that turns one program into the other.
    pub fn between(program: &Program, renamed: &Program) -> Renaming {
        Renaming(all_names(program).into_iter().zip(all_names(renamed)).collect())
    }

    pub fn new_name(&self, name: Name) -> Name {
        self.0.iter().find(|(old, _)| *old == name).map_or(name, |&(_, new)| new)
    }

    /// Whether it keeps the names of this program apart.
    pub fn suits(&self, program: &Program) -> bool {
        let names = all_names(program);
        self.0.iter().all(|(_, new)| !names.contains(new))
    }

    pub fn apply(&self, program: &mut Program) {
        program.name = self.new_name(program.name);
        Renamer(self).program(program);
    }
}

/// Applies a renaming to any part of a program.
pub(crate) struct Renamer<'r>(pub &'r Renaming);

impl VisitMut for Renamer<'_> {
    fn name(&mut self, name: &mut Name) {
        *name = self.0.new_name(*name);
    }
}

/// Folds every list to the right. A construct may want its own declarations without `ED` among them,
/// so those keep a shape that could hold one.
pub fn fold_plainly(program: &mut Program) {
    struct Folder;
    impl VisitMut for Folder {
        fn fold(&mut self, fold: &mut Fold, _: usize) {
            *fold = Fold::Right;
        }

        fn operand(&mut self, operand: &mut Operand) {
            match operand {
                Operand::Decls(decls) if decls.fold != Fold::Left => {
                    decls.iter_mut().for_each(|decl| self.decl(decl))
                }
                _ => self.walk_operand(operand),
            }
        }
    }
    Folder.program(program);
}

/// Calls `edit` on the declarations of the program and of each core block and procedure.
fn edit_decls(program: &mut Program, mut edit: impl FnMut(&mut Seq<Decl>)) {
    struct Editor<F>(F);
    impl<F: FnMut(&mut Seq<Decl>)> VisitMut for Editor<F> {
        fn decls(&mut self, decls: &mut Seq<Decl>) {
            self.walk_decls(decls);
            (self.0)(decls);
        }

        fn operand(&mut self, operand: &mut Operand) {
            match operand {
                Operand::Decls(decls) => self.walk_decls(decls),
                _ => self.walk_operand(operand),
            }
        }
    }
    Editor(&mut edit).program(program);
}

/// Declares a constant that nothing uses, in about half of the blocks.
pub fn add_unused_constants(program: &mut Program, dialect: Dialect, bytes: &mut Unstructured<'_>) {
    if dialect.is_small20() || all_names(program).contains(&UNUSED.into()) {
        return;
    }
    edit_decls(program, |decls| {
        if bytes.one_in(2) {
            let constant =
                DeclKind::Const { ty: Type::INT, name: UNUSED.into(), init: Some(Expr::number(0)) };
            let position = bytes.below(decls.len() + 1);
            decls.insert(position, constant.into());
        }
    });
}

/// Undoes [`add_unused_constants`]. Gives nothing if that name now stands for anything else.
pub fn without_unused_constants(program: &Program) -> Option<Program> {
    let is_idle = |decl: &Decl| matches!(&decl.kind, DeclKind::Const { ty, name, init } if *name == UNUSED && *ty == Type::INT && *init == Some(Expr::number(0)));
    let mut twin = program.clone();
    edit_decls(&mut twin, |decls| {
        if let Some(position) = decls.iter().position(is_idle) {
            decls.remove(position);
        }
    });
    (!all_names(&twin).contains(&UNUSED.into())).then_some(twin)
}
