//! Stops a program that would loop. It is written in the language itself, so it works on any interpreter.

use small21_interp::machine::Config;
use small21_interp::tree::{
    BinOp, Block, Decl, DeclKind, Expr, ExprKind, NodeMut, Operand, Stmt, StmtKind, Type, Walk,
};
use small21_interp::{Name, Program};

use crate::rewrite::{all_names, fresh_name};

/// How many turns, calls and jumps a guarded program may make.
const MOST_TURNS: i64 = 60;

/// A declaration that no store has room for.
pub fn exhaustion(config: Config) -> Decl {
    Decl::array(Type::INT, "too_much".into(), config.store_size as i64 + 1)
}

/// Makes a program that would loop fill the store instead, which costs far less than a timeout.
/// `repeats` tells the unknown constructors whose statements may run without end.
pub fn guard_loops(program: &mut Program, config: Config, repeats: impl Fn(Name) -> bool) {
    if config.dialect.is_small20() {
        return;
    }
    let name = fresh_name("turns", &all_names(program));
    let fill_store = Block { decls: vec![exhaustion(config)].into(), ..Block::default() }.into();
    let check =
        Stmt::when(Expr::binary(BinOp::Greater, Expr::name(name), Expr::number(MOST_TURNS)), fill_store);
    insert_guards(program.node_mut(), false, &[counted(name), check], &repeats);
    program.decls.insert(0, Decl::var(Type::INT, name, Some(Expr::number(0))));
}

/// `counter = counter + 1;`
pub(super) fn counted(counter: Name) -> Stmt {
    Stmt::assign(Expr::name(counter), Expr::sum(Expr::name(counter), Expr::number(1)))
}

/// Makes every number small. A loop that is an expression has no statement in which a guard could stand.
pub fn shrink_numbers(program: &mut Program) {
    program.edit(|node| {
        if let NodeMut::Expr(Expr { kind: ExprKind::Number(number), .. }) = node {
            *number %= MOST_TURNS;
        }
    });
}

/// Puts `guard` first in all that can run again. `in_loop` says that the node is an operand of an unknown loop.
fn insert_guards(mut node: NodeMut<'_>, in_loop: bool, guard: &[Stmt], repeats: &impl Fn(Name) -> bool) {
    let in_loop = match &node {
        NodeMut::Stmt(_) => false,
        NodeMut::Unknown(unknown) => in_loop || repeats(unknown.name),
        _ => in_loop,
    };
    node.reborrow().children(|child| insert_guards(child, in_loop, guard, repeats));
    let guard_stmt = |stmt: &mut Stmt| *stmt = Stmt::sequence([guard, &[std::mem::take(stmt)]].concat());
    let guard_body = |body: &mut Block| drop(body.stmts.splice(0..0, guard.iter().cloned()));
    match node {
        NodeMut::Commands(commands) => {
            let labelled = commands.iter_mut().filter(|command| command.label.is_some());
            labelled.for_each(|command| guard_stmt(&mut command.stmt));
        }
        NodeMut::Stmt(Stmt { kind: StmtKind::For(for_loop), .. }) => guard_stmt(&mut for_loop.body),
        NodeMut::Operand(Operand::Stmt(stmt)) if in_loop => guard_stmt(stmt),
        NodeMut::Decl(Decl { kind: DeclKind::Proc(proc), .. }) => guard_body(&mut proc.body),
        NodeMut::Operand(Operand::Body(body)) => guard_body(body),
        _ => {}
    }
}
