//! The small edits and questions that the laws share.

use small21_gen::unknown::{Code, edit_sites};
use small21_interp::tree::{
    BinOp, Block, COMMAND, Decl, DeclKind, Expr, ExprKind, Flow, Formal, Mode, Node, Stmt, StmtKind, Type,
    Walk,
};
use small21_interp::{Name, Program};

/// The formal of every function that a law wraps around an operand.
pub(super) const OPERAND: &str = "operand";

pub(super) fn name(text: &str) -> Expr {
    Expr::name(text.into())
}

pub(super) fn set(variable: &str, value: Expr) -> Stmt {
    Stmt::assign(name(variable), value)
}

pub(super) fn increment(variable: &str) -> Stmt {
    set(variable, Expr::sum(name(variable), Expr::number(1)))
}

pub(super) fn flag(variable: &str) -> Decl {
    Decl::var(Type::BOOL, variable.into(), Some(Expr::boolean(false)))
}

pub(super) fn counter(variable: &str) -> Decl {
    Decl::var(Type::INT, variable.into(), Some(Expr::number(0)))
}

/// Declarations and uses alike.
pub(super) fn mentions(part: &impl Walk, text: &str) -> usize {
    part.count(|node| matches!(node, Node::Name(it) | Node::Text(it) if *it == text))
}

/// Nothing, if the program has one of these names.
pub(super) fn are_free(program: &Program, names: &[&str]) -> Option<()> {
    let is_taken =
        |node: Node<'_>| matches!(node, Node::Name(it) | Node::Text(it) if names.contains(&it.as_str()));
    (!program.any_node(is_taken) && !names.contains(&program.name.as_str())).then_some(())
}

pub(super) fn declare_first(program: &mut Program, decls: impl IntoIterator<Item = Decl>) {
    program.decls.splice(0..0, decls);
}

pub(super) fn put_before(stmt: &mut Stmt, first: Stmt) {
    *stmt = Stmt::sequence([vec![first], in_line(std::mem::take(stmt))].concat());
}

pub(super) fn put_after(stmt: &mut Stmt, last: Stmt) {
    *stmt = Stmt::sequence([in_line(std::mem::take(stmt)), vec![last]].concat());
}

/// The statements of a bare sequence, or else the one.
pub(super) fn in_line(stmt: Stmt) -> Vec<Stmt> {
    match stmt.kind {
        StmtKind::Sequence(stmts) => stmts.items,
        StmtKind::Empty => Vec::new(),
        _ => vec![stmt],
    }
}

pub(super) fn put_in_block(stmt: &mut Stmt) {
    *stmt = Block::of(in_line(std::mem::take(stmt))).into();
}

/// `T function(T operand) { stmts; return operand; }`
pub(super) fn identity(function: &str, ty: Type, mut stmts: Vec<Stmt>) -> Decl {
    stmts.push(Stmt::returning(Some(name(OPERAND))));
    let formal = Formal { mode: Mode::Value, ty: ty.clone(), name: OPERAND.into() };
    Decl::proc(ty, function.into(), vec![formal], Block::of(stmts))
}

pub(super) fn pass_through(expr: &mut Expr, function: &str) {
    *expr = Expr::apply(function.into(), vec![std::mem::take(expr)]);
}

pub(super) fn is_goto(node: Node<'_>) -> bool {
    matches!(node, Node::Stmt(Stmt { kind: StmtKind::Goto(_), .. }))
}

pub(super) fn is_call(node: Node<'_>) -> bool {
    matches!(node, Node::Expr(Expr { kind: ExprKind::Apply { .. }, .. }))
}

/// Whether it has a `return` that is not some declaration's own.
pub(super) fn has_return(stmt: &Stmt) -> bool {
    stmt.walk(|node| match node {
        Node::Stmt(Stmt { kind: StmtKind::Return(_), .. }) => Flow::Stop,
        _ => Flow::skip_if(matches!(node, Node::Decl(_))),
    })
}

/// Takes the commands out of the program, if they can stand in a block or a procedure.
pub(super) fn take_commands(program: &mut Program) -> Option<Vec<Stmt>> {
    let is_bound_to_the_top =
        |node: Node<'_>| is_goto(node) || matches!(node, Node::Unknown(it) if it.name == COMMAND);
    let can_move = !program.commands.any_node(is_bound_to_the_top)
        && program.commands.iter().all(|command| command.label.is_none() && !has_return(&command.stmt));
    can_move.then(|| std::mem::take(&mut program.commands).items.into_iter().map(|it| it.stmt).collect())
}

/// Declares a procedure without formals, and makes a call of it the program's last command.
pub(super) fn call_last(program: &mut Program, procedure: &str, body: Block) {
    program.decls.push(Decl::proc(Type::VOID, procedure.into(), Vec::new(), body));
    program.commands.push(Stmt::call(procedure.into(), Vec::new()).into());
}

/// The types that a program writes beside its names. Scopes are ignored: a wrong guess only wastes a run.
pub(super) struct Types(Vec<(Name, Type)>);

impl Types {
    pub fn of(program: &Program) -> Types {
        Types(program.gather(|node| match node {
            Node::Formal(Formal { name, ty, .. }) => Some((*name, ty.clone())),
            Node::Decl(decl) => match &decl.kind {
                DeclKind::Var { ty, name, .. }
                | DeclKind::Const { ty, name, .. }
                | DeclKind::Array { element: ty, name, .. } => Some((*name, ty.clone())),
                DeclKind::Proc(proc) => Some((proc.name, proc.result.clone())),
                _ => None,
            },
            _ => None,
        }))
    }

    /// `bool` if it seems so, and otherwise `int`.
    pub fn guess(&self, expr: &Expr) -> Type {
        let is_bool = match &expr.kind {
            ExprKind::Bool(_) => true,
            ExprKind::Binary(op, _) => !matches!(op, BinOp::Plus | BinOp::Minus),
            ExprKind::Name(name) | ExprKind::Element { array: name, .. } | ExprKind::Apply { name, .. } => {
                self.0.iter().rfind(|(other, _)| other == name).is_some_and(|(_, ty)| *ty == Type::BOOL)
            }
            _ => false,
        };
        if is_bool { Type::BOOL } else { Type::INT }
    }
}

/// The part of an operand that is a value even if the operand is a place: an element's index, or the whole.
pub(super) fn value_part(expr: &mut Expr) -> &mut Expr {
    match expr {
        Expr { kind: ExprKind::Element { index, .. }, .. } => index,
        _ => expr,
    }
}

/// Whether a construct can take it for nothing but a value.
pub(super) fn is_mere_value(expr: &Expr) -> bool {
    matches!(
        expr.kind,
        ExprKind::Number(_) | ExprKind::Bool(_) | ExprKind::Binary(..) | ExprKind::Apply { .. }
    )
}

pub(super) fn edit_stmt_sites(program: &mut Program, mut each: impl FnMut(&mut Stmt)) {
    edit_sites(program, |_, code| {
        if let Code::Stmt(stmt) = code {
            each(stmt);
        }
    });
}
