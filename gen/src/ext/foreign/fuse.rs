//! Instruments that work on any interpreter, because they are written in the language itself.

use small21_interp::machine::Config;
use small21_interp::tree::visit::{Visit, VisitMut};
use small21_interp::tree::{
    BinOp, Block, Command, Decl, DeclKind, Expr, ExprKind, Foreign, Operand, Seq, Span, Stmt, StmtKind, Type,
};
use small21_interp::{Name, Program};

use crate::rewrite::{all_names, fresh_name};

/// How many turns, calls and jumps a program with a fuse may make.
const FUSE_LENGTH: i64 = 60;

/// A declaration that no store has room for.
pub fn exhaustion(config: Config) -> Decl {
    DeclKind::Array { element: Type::INT, length: config.store_size as i64 + 1, name: "too_much".into() }
        .into()
}

/// Makes a program that would loop fill the store instead, which costs far less than a timeout.
/// `repeats` tells the unknown constructors whose statements may run without end.
pub fn fuse(program: &mut Program, config: Config, repeats: impl Fn(Name) -> bool) {
    if config.dialect.is_small20() {
        return;
    }
    let name = fresh_name("turns", &all_names(program));
    let turns = || Expr::name(name);
    let count = Stmt::assign(turns(), Expr::binary(BinOp::Plus, turns(), Expr::number(1)));
    let blow = Block { decls: vec![exhaustion(config)].into(), ..Block::default() }.into();
    let check = Stmt::when(Expr::binary(BinOp::Greater, turns(), Expr::number(FUSE_LENGTH)), blow);
    Fuser { burn: [count, check], repeats, in_loop: false }.program(program);
    program.decls.insert(0, Decl::var(Type::INT, name, Some(Expr::number(0))));
}

struct Fuser<F> {
    burn: [Stmt; 2],
    repeats: F,
    in_loop: bool,
}

impl<F> Fuser<F> {
    fn burn_before(&self, stmt: &mut Stmt) {
        *stmt = Stmt::sequence(self.burn.iter().cloned().chain([std::mem::take(stmt)]).collect());
    }
}

impl<F: Fn(Name) -> bool> VisitMut for Fuser<F> {
    fn commands(&mut self, commands: &mut Seq<Command>) {
        self.walk_commands(commands);
        commands
            .iter_mut()
            .filter(|command| command.label.is_some())
            .for_each(|command| self.burn_before(&mut command.stmt));
    }

    fn decl(&mut self, decl: &mut Decl) {
        self.walk_decl(decl);
        if let DeclKind::Proc(proc) = &mut decl.kind {
            proc.body.stmts.splice(0..0, self.burn.clone());
        }
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        let outer = std::mem::take(&mut self.in_loop);
        self.walk_stmt(stmt);
        self.in_loop = outer;
        if let StmtKind::For(for_loop) = &mut stmt.kind {
            self.burn_before(&mut for_loop.body);
        }
    }

    fn foreign(&mut self, foreign: &mut Foreign) {
        let outer = self.in_loop;
        self.in_loop |= (self.repeats)(foreign.name);
        self.walk_foreign(foreign);
        self.in_loop = outer;
    }

    fn operand(&mut self, operand: &mut Operand) {
        self.walk_operand(operand);
        match operand {
            Operand::Stmt(stmt) if self.in_loop => self.burn_before(stmt),
            Operand::Body(body) => drop(body.stmts.splice(0..0, self.burn.clone())),
            _ => {}
        }
    }
}

/// The program with an error in place of each marked node, or at the start of a marked procedure.
/// If that changes the outcome, one of those nodes had run.
pub fn tripped(program: &Program) -> Program {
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
        let is_bearer = matches!(expr.kind, ExprKind::Foreign(_) | ExprKind::New(_) | ExprKind::Cast(..));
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

    fn foreign(&mut self, foreign: &Foreign) {
        self.0.push(foreign.name);
        self.walk_foreign(foreign);
    }
}
