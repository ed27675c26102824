//! Edits that keep one deep part of a program, and drop all that was around it.

use small21_interp::tree::visit::{AnyExpr, Visit};
use small21_interp::tree::{Block, Command, Decl, DeclKind, Expr, ExprKind, Stmt, StmtKind, Type};
use small21_interp::{Dialect, Program};

use super::Choice;

/// The part becomes the end of the program, after the outermost declarations and the locals that it can see.
pub(super) fn to_one_part(program: &mut Program, dialect: Dialect, choice: &mut Choice) {
    let mut finder = Finder { choice, locals: Vec::new(), found: None, outermost: 0 };
    let outermost_items = program.decls.len() + program.commands.len();
    for position in 0..outermost_items {
        match position.checked_sub(program.decls.len()) {
            None => finder.decl(&program.decls[position]),
            Some(command) => finder.stmt(&program.commands[command].stmt),
        }
        if finder.found.is_some() {
            finder.outermost = position;
            break;
        }
    }
    let Some((locals, part)) = finder.found else { return };
    let in_decls = finder.outermost < program.decls.len();
    program.commands.truncate(if dialect.is_small20() { finder.outermost } else { 0 });
    if in_decls {
        program.decls.remove(finder.outermost);
        // Later declarations may be what the part uses, but not what called it.
        let mut position = 0;
        program.decls.retain(|decl| {
            position += 1;
            position <= finder.outermost || !has_call_for_initialiser(decl)
        });
    }
    let (decl, stmt) = match part {
        Part::Decl(decl) => (Some(decl), None),
        Part::Stmt(stmt) => (None, Some(stmt)),
    };
    for decl in locals.into_iter().chain(decl) {
        if dialect.is_small20() {
            program.commands.push(Stmt::from(StmtKind::Declare(Box::new(decl))).into());
        } else {
            program.decls.retain(|outer| outer.names() != decl.names());
            program.decls.push(decl);
        }
    }
    program.commands.extend(stmt.map(Command::from));
}

fn has_call_for_initialiser(decl: &Decl) -> bool {
    !matches!(decl.kind, DeclKind::Proc(_))
        && AnyExpr::passes(|kind| matches!(kind, ExprKind::Apply { .. }), |search| search.decl(decl))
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
    outermost: usize,
}

impl Finder<'_> {
    fn offer(&mut self, part: impl FnOnce() -> Part) {
        if self.choice.takes_next() {
            self.found = Some((self.locals.clone(), part()));
        }
    }
}

/// A variable that can stand in for a formal.
pub(super) fn stand_in(ty: &Type, name: small21_interp::Name) -> Decl {
    let value = if *ty == Type::BOOL { Expr::boolean(true) } else { Expr::number(1) };
    Decl::var(ty.clone(), name, (ty.stars == 0).then_some(value))
}

impl Visit for Finder<'_> {
    fn block(&mut self, block: &Block) {
        let outer = self.locals.len();
        for decl in block.decls.iter() {
            self.offer(|| Part::Decl(decl.clone()));
            self.decl(decl);
            self.locals.push(decl.clone());
        }
        self.stmts(&block.stmts);
        self.locals.truncate(outer);
    }

    fn decl(&mut self, decl: &Decl) {
        let outer = self.locals.len();
        if let DeclKind::Proc(proc) = &decl.kind {
            let simple = proc.formals.iter().filter(|formal| formal.ty.is_simple());
            self.locals.extend(simple.map(|formal| stand_in(&formal.ty, formal.name)));
        }
        self.walk_decl(decl);
        self.locals.truncate(outer);
    }

    fn stmt(&mut self, stmt: &Stmt) {
        if !self.choice.is_made() {
            self.offer(|| Part::Stmt(stmt.clone()));
            self.walk_stmt(stmt);
        }
    }

    fn expr(&mut self, expr: &Expr) {
        if self.choice.is_made() || matches!(expr.kind, ExprKind::Number(_) | ExprKind::Bool(_)) {
            return;
        }
        for ty in [Type::INT, Type::BOOL] {
            self.offer(|| Part::Decl(Decl::var(ty, "result".into(), Some(expr.clone()))));
        }
        self.walk_expr(expr);
    }
}
