//! Stand-ins for any error and any side effect, so that the programs of one fault reduce to the same root.
//!
//! They weigh next to nothing, and are for telling faults apart, not for showing.

use std::mem::take;

use small21_interp::tree::{
    Block, Decl, Expr, ExprKind, Flow, Formal, Mode, Node, NodeMut, Stmt, Type, Walk,
};
use small21_interp::{Dialect, Name, Program};

use super::Choice;
use crate::rewrite::declare_first;

/// A name that nothing declares: the simplest sign that an operand or a statement was run.
pub(super) const UNDECLARED: &str = "undeclared";
/// A variable that is never written: a second sign, to tell which of two operands ran first.
const UNWRITTEN: &str = "unwritten";
/// Each gives back its argument and leaves a mark in the store.
const EFFECTS: [&str; 2] = ["int_effect", "bool_effect"];

pub(super) fn is_probe(name: &Name) -> bool {
    [UNDECLARED, UNWRITTEN].contains(&name.as_str()) || EFFECTS.contains(&name.as_str())
}

/// The value that `expr` passes through an effect probe, if it is one.
pub(super) fn passed_through(expr: &Expr) -> Option<&Expr> {
    let is_effect = |name: &Name| EFFECTS.contains(&name.as_str());
    match &expr.kind {
        ExprKind::Apply { name, args } if is_effect(name) => args.first(),
        ExprKind::Assign(operands) if matches!(&operands[0].kind, ExprKind::Name(name) if is_effect(name)) => {
            Some(&operands[1])
        }
        _ => None,
    }
}

/// Replaces one expression by a probe.
pub(super) fn insert(program: &mut Program, dialect: Dialect, choice: &mut Choice) {
    // A second error is of use only beside a first.
    let has_error =
        program.any_node(|node| matches!(node, Node::Expr(expr) if *expr == Expr::name(UNDECLARED.into())));
    let values = [Expr::number(0), Expr::number(1), Expr::boolean(true), Expr::boolean(false)];
    let mut needed = None;
    program.walk_mut(|node| {
        let NodeMut::Expr(expr) = node else {
            return Flow::skip_if(matches!(node, NodeMut::Decl(decl) if decl.names().iter().any(is_probe)));
        };
        // A side effect where there was none could bring out another fault.
        let (probe, decl) = match choice.among(if expr.any_node(is_effect) { values.len() } else { 0 }) {
            Some(position) => effect_probe(values[position].clone(), dialect),
            None if has_error && choice.takes_next() => (Expr::name(UNWRITTEN.into()), unwritten()),
            None => return Flow::Enter,
        };
        (*expr, needed) = (probe, Some(decl));
        Flow::Stop
    });
    needed.into_iter().for_each(|decl| declare_first(program, dialect, decl));
}

/// Replaces two side effects by two errors, which tell their order as well.
pub(super) fn insert_two_errors(program: &mut Program, dialect: Dialect, choice: &mut Choice) {
    let effects = program.count(is_effect);
    let Some(pair) = choice.among(effects * effects) else { return };
    let (first, second) = (pair / effects, pair % effects);
    if first == second {
        return;
    }
    let mut position = 0;
    program.edit_bottom_up(|node| {
        if let NodeMut::Expr(expr) = node
            && is_effect(expr.node())
        {
            if position == first || position == second {
                *expr = Expr::name(if position == first { UNDECLARED } else { UNWRITTEN }.into());
            }
            position += 1;
        }
    });
    declare_first(program, dialect, unwritten());
}

fn unwritten() -> Decl {
    Decl::var(Type::INT, UNWRITTEN.into(), None)
}

fn is_effect(node: Node<'_>) -> bool {
    matches!(
        node,
        Node::Expr(Expr { kind: ExprKind::Apply { .. } | ExprKind::New(_) | ExprKind::Assign(_), .. })
    )
}

/// An expression that gives `value` and has a side effect, with the declaration that it needs.
fn effect_probe(value: Expr, dialect: Dialect) -> (Expr, Decl) {
    let is_truth = matches!(value.kind, ExprKind::Bool(_));
    let (name, ty) = (EFFECTS[usize::from(is_truth)].into(), if is_truth { Type::BOOL } else { Type::INT });
    if dialect.is_small20() {
        return (Expr::assign(Expr::name(name), value), Decl::var(ty, name, None));
    }
    let formal = Formal { mode: Mode::Value, ty: ty.clone(), name: "given".into() };
    let body = Block::of(vec![Stmt::returning(Some(Expr::name(formal.name)))]);
    (Expr::apply(name, vec![value]), Decl::proc(ty, name, vec![formal], body))
}

/// The program without its effect probes, whose own rules say nothing about the fault. Also whether it had any.
pub fn without_effects(program: &Program) -> (Program, bool) {
    let (mut bare, mut had_any) = (program.clone(), false);
    bare.edit_bottom_up(|node| {
        if let NodeMut::Expr(expr) = node
            && let Some(value) = passed_through(expr).cloned()
        {
            (*expr, had_any) = (value, true);
        }
    });
    let is_effect = |decl: &Decl| decl.names().iter().any(|name| EFFECTS.contains(&name.as_str()));
    bare.decls =
        take(&mut bare.decls.items).into_iter().filter(|decl| !is_effect(decl)).collect::<Vec<_>>().into();
    (bare, had_any)
}
