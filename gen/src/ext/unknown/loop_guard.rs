//! Stops a program that would loop. It is written in the language itself, so it works on any interpreter.

use small21_interp::machine::Config;
use small21_interp::tree::visit::VisitMut;
use small21_interp::tree::{
    BinOp, Block, Command, Decl, DeclKind, Expr, Operand, Seq, Stmt, StmtKind, Type, Unknown,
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
pub fn guard_loops(program: &mut Program, config: Config, repeats: impl Fn(Name) -> bool) {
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

    fn unknown(&mut self, unknown: &mut Unknown) {
        let outer = self.in_loop;
        self.in_loop |= (self.repeats)(unknown.name);
        self.walk_unknown(unknown);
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
