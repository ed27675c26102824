//! Edits that keep one deep part of a program, and drop all that was around it.

use small21_interp::tree::{Command, Decl, DeclKind, Expr, ExprKind, Node, Stmt, Type, Walk};
use small21_interp::{Dialect, Program};

use super::Choice;

/// The part becomes the end of the program, after the outermost declarations and the locals that it can see.
pub(super) fn to_one_part(program: &mut Program, dialect: Dialect, choice: &mut Choice) {
    let mut finder = Finder { choice, locals: Vec::new(), found: None };
    let items = program
        .decls
        .iter()
        .map(Node::Decl)
        .chain(program.commands.iter().map(|command| command.stmt.node()));
    let found = items.enumerate().find_map(|(position, item)| {
        finder.search(item);
        Some((position, finder.found.take()?))
    });
    let Some((outermost, (locals, part))) = found else { return };
    program.commands.truncate(if dialect.is_small20() { outermost } else { 0 });
    if outermost < program.decls.len() {
        // Later declarations may be what the part uses, but not what called it.
        let later = program.decls.split_off(outermost).into_iter().skip(1);
        program.decls.extend(later.filter(|decl| !has_call_for_initialiser(decl)));
    }
    let (decl, stmt) = match part {
        Part::Decl(decl) => (Some(decl), None),
        Part::Stmt(stmt) => (None, Some(stmt)),
    };
    for decl in locals.into_iter().chain(decl) {
        if dialect.is_small20() {
            program.commands.push(decl.into());
        } else {
            program.decls.retain(|outer| outer.names() != decl.names());
            program.decls.push(decl);
        }
    }
    program.commands.extend(stmt.map(Command::from));
}

fn has_call_for_initialiser(decl: &Decl) -> bool {
    !matches!(decl.kind, DeclKind::Proc(_))
        && decl.any_node(|node| matches!(node, Node::Expr(Expr { kind: ExprKind::Apply { .. }, .. })))
}

enum Part {
    Decl(Decl),
    Stmt(Stmt),
}

struct Finder<'c> {
    choice: &'c mut Choice,
    /// The inner declarations in scope, with formals as variables.
    locals: Vec<Decl>,
    found: Option<(Vec<Decl>, Part)>,
}

impl Finder<'_> {
    fn offer(&mut self, part: impl FnOnce() -> Part) {
        if self.choice.takes_next() {
            self.found = Some((self.locals.clone(), part()));
        }
    }

    fn search(&mut self, node: Node<'_>) {
        let outer = self.locals.len();
        match node {
            _ if self.choice.is_made() => return,
            Node::Block(block) => {
                for decl in block.decls.iter() {
                    self.offer(|| Part::Decl(decl.clone()));
                    self.search(decl.node());
                    self.locals.push(decl.clone());
                }
                self.search(block.stmts.node());
                return self.locals.truncate(outer);
            }
            Node::Decl(Decl { kind: DeclKind::Proc(proc), .. }) => {
                let simple = proc.formals.iter().filter(|formal| formal.ty.is_simple());
                self.locals.extend(simple.map(|formal| stand_in(&formal.ty, formal.name)));
            }
            Node::Stmt(stmt) => self.offer(|| Part::Stmt(stmt.clone())),
            Node::Expr(expr) if !matches!(expr.kind, ExprKind::Number(_) | ExprKind::Bool(_)) => {
                for ty in [Type::INT, Type::BOOL] {
                    self.offer(|| Part::Decl(Decl::var(ty, "result".into(), Some(expr.clone()))));
                }
            }
            _ => {}
        }
        node.children(|child| self.search(child));
        self.locals.truncate(outer);
    }
}

/// A variable that can stand in for a formal.
pub(super) fn stand_in(ty: &Type, name: small21_interp::Name) -> Decl {
    let value = if *ty == Type::BOOL { Expr::boolean(true) } else { Expr::number(1) };
    Decl::var(ty.clone(), name, (ty.stars == 0).then_some(value))
}
