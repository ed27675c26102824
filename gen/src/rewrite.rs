//! Rewrites that must not change what a program does, whatever its unknown constructs mean.

use arbitrary::Unstructured;
use itertools::Itertools;
use small21_interp::tree::{
    Command, Decl, DeclKind, Expr, Flow, Fold, Node, NodeMut, Operand, Seq, Stmt, StmtKind, Type, Walk,
};
use small21_interp::{Dialect, Name, Program};

use crate::Choices;

const UNUSED: &str = "unused";

/// Every name and string of a program in the order of its text, with repeats.
pub fn all_names(program: &Program) -> Vec<Name> {
    let mut names = vec![program.name];
    program.visit(|node| {
        if let Node::Name(name) | Node::Text(name) = node {
            names.push(*name);
        }
    });
    names
}

/// The strings under unknown constructors, each after the innermost constructor that is not mere data.
pub(crate) fn owned_texts(program: &Program) -> Vec<(Name, Name)> {
    fn collect(node: Node<'_>, owner: Name, found: &mut Vec<(Name, Name)>) {
        match node {
            Node::Text(text) => found.push((owner, *text)),
            Node::Unknown(unknown) => node.children(|child| collect(child, unknown.name, found)),
            Node::Operand(Operand::Data(data)) => data.node().children(|child| collect(child, owner, found)),
            _ => node.children(|child| collect(child, owner, found)),
        }
    }
    let mut found = Vec::new();
    collect(program.node(), Name::default(), &mut found);
    found
}

/// `stem`, with a number after it if that name is taken.
pub fn fresh_name(stem: &str, taken: &[Name]) -> Name {
    let numbered = (1..=taken.len()).map(|number| format!("{stem}{number}").as_str().into());
    let mut names = std::iter::once(Name::from(stem)).chain(numbered);
    names.find(|name| !taken.contains(name)).expect("there is one more name than are taken")
}

/// The names that stand where the core wants one: those that the program may declare, and the others.
fn split_by_declared(program: &Program) -> (Vec<Name>, Vec<Name>) {
    let mut declared = Vec::new();
    program.visit(|node| match node {
        Node::Commands(commands) => declared.extend(commands.iter().filter_map(|command| command.label)),
        Node::Decl(decl) => declared.extend(decl.names()),
        Node::Formal(formal) => declared.push(formal.name),
        Node::Stmt(Stmt { kind: StmtKind::For(for_loop), .. }) => declared.push(for_loop.index),
        // An unknown constructor may declare any of its strings.
        Node::Text(text) => declared.push(*text),
        _ => {}
    });
    program.names().into_iter().skip(1).partition(|name| declared.contains(name))
}

/// The names that a program certainly uses as names, and declares.
pub fn declared_names(program: &Program) -> Vec<Name> {
    split_by_declared(program).0.into_iter().unique().collect()
}

/// The names that a program uses and never declares. If it ends `ok`, its interpreter may bind them.
pub fn undeclared_names(program: &Program) -> Vec<Name> {
    split_by_declared(program).1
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
        let texts = owned_texts(program);
        let is_data = |name| texts.iter().any(|&(owner, text)| text == name && takes_data(owner));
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

    /// Renames throughout a program, or one part of it.
    pub fn apply(&self, part: &mut impl Walk) {
        part.edit(|node| {
            if let NodeMut::Name(name) | NodeMut::Text(name) | NodeMut::Program(Program { name, .. }) = node {
                *name = self.new_name(*name);
            }
        });
    }
}

/// Folds every list to the right. A construct may want its own declarations without `ED` among them,
/// so those keep a shape that could hold one.
pub fn fold_plainly(program: &mut Program) {
    fn fold(node: NodeMut<'_>) {
        match node {
            NodeMut::Fold(shape, _) => *shape = Fold::Right,
            NodeMut::Operand(Operand::Decls(decls)) if decls.fold != Fold::Left => {
                decls.iter_mut().map(NodeMut::Decl).for_each(fold)
            }
            _ => node.children(fold),
        }
    }
    fold(program.node_mut());
}

/// Calls `edit` on the declarations of the program and of each block and procedure, the inner ones first.
fn edit_decls(mut node: NodeMut<'_>, edit: &mut impl FnMut(&mut Seq<Decl>)) {
    if let NodeMut::Operand(Operand::Decls(decls)) = node {
        return decls.node_mut().children(|child| edit_decls(child, edit));
    }
    node.reborrow().children(|child| edit_decls(child, edit));
    if let NodeMut::Decls(decls) = node {
        edit(decls);
    }
}

/// Declares a constant that nothing uses, in about half of the blocks.
pub fn add_unused_constants(program: &mut Program, dialect: Dialect, bytes: &mut Unstructured<'_>) {
    if dialect.is_small20() || all_names(program).contains(&UNUSED.into()) {
        return;
    }
    edit_decls(program.node_mut(), &mut |decls| {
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
    edit_decls(twin.node_mut(), &mut |decls| {
        if let Some(position) = decls.iter().position(is_idle) {
            decls.remove(position);
        }
    });
    (!all_names(&twin).contains(&UNUSED.into())).then_some(twin)
}

/// Calls `edit` on the value of each `return` that leaves this body, and not a procedure inside it.
pub(crate) fn edit_returns(body: &mut Seq<Stmt>, mut edit: impl FnMut(&mut Option<Expr>)) {
    body.walk_mut(|node| match node {
        NodeMut::Stmt(Stmt { kind: StmtKind::Return(value), .. }) => {
            edit(value);
            Flow::Skip
        }
        _ => Flow::skip_if(matches!(node, NodeMut::Decl(_))),
    });
}

/// Puts a declaration before all else, unless the outermost block has one of the same names.
pub(crate) fn declare_first(program: &mut Program, dialect: Dialect, decl: Decl) {
    let is_same = |other: &Decl| other.names() == decl.names();
    let declares =
        |command: &Command| matches!(&command.stmt.kind, StmtKind::Declare(other) if is_same(other));
    if program.decls.iter().any(is_same) || program.commands.iter().any(declares) {
        return;
    }
    if dialect.is_small20() { program.commands.insert(0, decl.into()) } else { program.decls.insert(0, decl) }
}
