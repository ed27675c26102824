//! Turns `int` into `bool` and back in one place, so that the program is wrong only where that is used.

use arbitrary::Unstructured;
use small21_interp::Program;
use small21_interp::tree::{Decl, DeclKind, Expr, ExprKind, Node, NodeMut, Operand, Type};

use crate::Choices;
use crate::rewrite::edit_returns;

/// Changes a declaration together with its values, or a literal that is given to an unknown node.
/// A construct that does not check a type then lets a wrong value through.
pub fn retype(program: &mut Program, bytes: &mut Unstructured<'_>) {
    match bytes.node_of(program, can_retype) {
        Some(NodeMut::Decl(Decl {
            kind: DeclKind::Var { ty, init, .. } | DeclKind::Const { ty, init, .. },
            ..
        })) => {
            swap_type(ty);
            replace_value(init, ty);
        }
        Some(NodeMut::Decl(Decl { kind: DeclKind::Proc(proc), .. })) => {
            swap_type(&mut proc.result);
            edit_returns(&mut proc.body.stmts, |value| replace_value(value, &proc.result));
        }
        Some(NodeMut::Operand(Operand::Expr(expr))) => {
            *expr = literal(&if matches!(expr.kind, ExprKind::Bool(_)) { Type::INT } else { Type::BOOL });
        }
        _ => {}
    }
}

fn can_retype(node: Node<'_>) -> bool {
    let is_plain = |ty: &Type| *ty == Type::INT || *ty == Type::BOOL;
    match node {
        Node::Decl(Decl { kind: DeclKind::Var { ty, .. } | DeclKind::Const { ty, .. }, .. }) => is_plain(ty),
        Node::Decl(Decl { kind: DeclKind::Proc(proc), .. }) => is_plain(&proc.result),
        Node::Operand(Operand::Expr(expr)) => matches!(expr.kind, ExprKind::Number(_) | ExprKind::Bool(_)),
        _ => false,
    }
}

fn swap_type(ty: &mut Type) {
    *ty = if *ty == Type::INT { Type::BOOL } else { Type::INT };
}

fn literal(ty: &Type) -> Expr {
    if *ty == Type::INT { Expr::number(1) } else { Expr::boolean(true) }
}

fn replace_value(value: &mut Option<Expr>, ty: &Type) {
    *value = value.as_ref().map(|_| literal(ty));
}
