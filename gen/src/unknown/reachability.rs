//! Tells whether a node ran, on any interpreter: with an error in its place, the program ends differently.

use small21_interp::tree::{
    Command, Decl, DeclKind, Expr, Flow, Node, NodeMut, Span, Stmt, StmtKind, Type, Walk,
};
use small21_interp::{Name, Program};

/// The program with an error in place of each marked node, or at the start of a marked procedure.
pub fn reachability_probe(program: &Program) -> Program {
    let is_item = |command: &Command| matches!(command.stmt.kind, StmtKind::Declare(_) | StmtKind::Eval(_));
    let is_small20 = program.commands.iter().any(is_item);
    let undeclared = || Expr::name("undeclared_".into());
    let failing_decl = || Decl::var(Type::INT, "reached_".into(), Some(undeclared()));
    let mut twin = program.clone();
    twin.walk_mut(|node| {
        match node {
            NodeMut::Expr(expr) if expr.span.is_mark() => *expr = undeclared(),
            NodeMut::Stmt(stmt) if stmt.span.is_mark() && is_small20 => {
                *stmt = StmtKind::Eval(undeclared()).into()
            }
            NodeMut::Stmt(stmt) if stmt.span.is_mark() => *stmt = Stmt::assign(undeclared(), undeclared()),
            NodeMut::Decl(decl) if decl.span.is_mark() => match &mut decl.kind {
                DeclKind::Proc(proc) => proc.body.decls.insert(0, failing_decl()),
                _ => *decl = failing_decl(),
            },
            _ => return Flow::Enter,
        }
        Flow::Skip
    });
    twin
}

/// Marks exactly those nodes that `chooses`, among the ones that themselves name unknown constructors.
/// It is given the names, node after node.
pub fn mark_bearers(program: &mut Program, mut chooses: impl FnMut(&[Name]) -> bool) {
    program.edit(|mut node| {
        let mut names = Vec::new();
        if has_span(node.as_node()) {
            push_own_constructors(node.as_node(), &mut names);
        }
        if let NodeMut::Expr(Expr { span, .. })
        | NodeMut::Stmt(Stmt { span, .. })
        | NodeMut::Decl(Decl { span, .. }) = &mut node
        {
            *span = if !names.is_empty() && chooses(&names) { Span::MARK } else { Span::default() };
        }
    });
}

fn has_span(node: Node<'_>) -> bool {
    matches!(node, Node::Expr(_) | Node::Stmt(_) | Node::Decl(_))
}

/// The unknown constructors of one node, without those of the nodes inside it that can be marked themselves.
fn push_own_constructors(node: Node<'_>, names: &mut Vec<Name>) {
    if let Node::Unknown(unknown) = node {
        names.push(unknown.name);
    }
    node.children(|child| {
        if !has_span(child) {
            push_own_constructors(child, names);
        }
    });
}
