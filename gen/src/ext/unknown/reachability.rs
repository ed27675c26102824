//! Tells whether a node ran, on any interpreter: with an error in its place, the program ends differently.

use small21_interp::tree::visit::{Visit, VisitMut};
use small21_interp::tree::{Command, Decl, DeclKind, Expr, ExprKind, Span, Stmt, StmtKind, Type, Unknown};
use small21_interp::{Name, Program};

/// The program with an error in place of each marked node, or at the start of a marked procedure.
pub fn reachability_probe(program: &Program) -> Program {
    struct Tripper {
        is_small20: bool,
    }
    fn wire() -> Expr {
        Expr::name("tripwire_".into())
    }
    impl VisitMut for Tripper {
        fn expr(&mut self, expr: &mut Expr) {
            if expr.span.is_mark() { *expr = wire() } else { self.walk_expr(expr) }
        }

        fn stmt(&mut self, stmt: &mut Stmt) {
            match stmt.span.is_mark() {
                true if self.is_small20 => *stmt = StmtKind::Eval(wire()).into(),
                true => *stmt = Stmt::assign(wire(), wire()),
                false => self.walk_stmt(stmt),
            }
        }

        fn decl(&mut self, decl: &mut Decl) {
            let failing = || Decl::var(Type::INT, "tripped_".into(), Some(wire()));
            match &mut decl.kind {
                _ if !decl.span.is_mark() => self.walk_decl(decl),
                DeclKind::Proc(proc) => proc.body.decls.insert(0, failing()),
                _ => *decl = failing(),
            }
        }
    }
    let mut twin = program.clone();
    let is_item = |command: &Command| matches!(command.stmt.kind, StmtKind::Declare(_) | StmtKind::Eval(_));
    Tripper { is_small20: program.commands.iter().any(is_item) }.program(&mut twin);
    twin
}

/// Marks exactly those nodes that `chooses`, among the ones that themselves name unknown constructors.
/// It is given the names, node after node.
pub fn mark_bearers(program: &mut Program, chooses: impl FnMut(&[Name]) -> bool) {
    Marker(chooses).program(program);
}

struct Marker<F>(F);

impl<F: FnMut(&[Name]) -> bool> Marker<F> {
    fn span(&mut self, walk: impl FnOnce(&mut OwnNames)) -> Span {
        let mut own = OwnNames(Vec::new());
        walk(&mut own);
        if !own.0.is_empty() && (self.0)(&own.0) { Span::MARK } else { Span::default() }
    }
}

impl<F: FnMut(&[Name]) -> bool> VisitMut for Marker<F> {
    fn expr(&mut self, expr: &mut Expr) {
        let is_bearer = matches!(expr.kind, ExprKind::Unknown(_) | ExprKind::New(_) | ExprKind::Cast(..));
        expr.span = if is_bearer { self.span(|own| own.walk_expr(expr)) } else { Span::default() };
        self.walk_expr(expr);
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        stmt.span = self.span(|own| own.walk_stmt(stmt));
        self.walk_stmt(stmt);
    }

    fn decl(&mut self, decl: &mut Decl) {
        decl.span = self.span(|own| own.walk_decl(decl));
        self.walk_decl(decl);
    }
}

/// The unknown constructors of one node, without those of the nodes inside it.
struct OwnNames(Vec<Name>);

impl Visit for OwnNames {
    fn expr(&mut self, _: &Expr) {}
    fn stmt(&mut self, _: &Stmt) {}
    fn decl(&mut self, _: &Decl) {}

    fn unknown(&mut self, unknown: &Unknown) {
        self.0.push(unknown.name);
        self.walk_unknown(unknown);
    }
}
