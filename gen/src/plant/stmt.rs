//! Faulty assignments, conditions, jumps and returns.

use small21_interp::Error::*;
use small21_interp::Extension;
use small21_interp::Needs::Small21;
use small21_interp::machine::Ty;
use small21_interp::tree::{Block, Command, Decl, Expr, Formal, Mode, Span, Stmt, StmtKind};

use super::expr::{undefined_element, undefined_variable};
use super::parts::Entity;
use crate::Choices;
use crate::builder::{Builder, Defects, Planter, ProgramName, Role, Routine, Site, Sort, Unit, Wanted};
use crate::rules::proc_decl;

pub(super) const UNIT: Unit = Unit {
    planters: &[
        Planter::new(&[AssignMismatch], Site::Stmt(assignment)).evaluating_first(),
        Planter::new(&[UndefinedRead, NotAssignable], Site::Stmt(self_assignment)),
        Planter::new(&[ConditionType], Site::Stmt(condition)).only(Small21),
        Planter::new(&[GotoInBlock], Site::Stmt(goto_in_block)).only(Small21),
        Planter::new(&[GotoNotLabel, GotoNoLabel], Site::Stmt(goto_nowhere)).only(Small21),
        Planter::new(&[GotoNotLabel], Site::Segment(goto_taken_label)).only(Small21),
        Planter::new(&[GotoNoLabel], Site::Segment(goto_skipped_label)).only(Small21),
        Planter::new(&[Unbound], Site::Stmt(return_from_program)).only(Small21),
        Planter::new(&[ReturnMismatch], Site::Stmt(wrong_return)).only(Small21).evaluating_first(),
        Planter::new(&[ReturnMismatch], Site::Stmt(value_from_void)).only(Small21),
        Planter::new(&[ReturnMismatch], Site::Expr(return_under_shadow)).only(Small21),
    ],
    ..Unit::EMPTY
};

fn assignment(builder: &mut Builder, defects: &mut Defects) -> Option<Stmt> {
    let sort = builder.any_sort();
    // The value comes first, so after a failing one the place may be anything.
    let place = if defects.has_failing_operand() && builder.one_in(2) {
        builder.unevaluated()
    } else {
        builder.place(Wanted::to_write(sort))
    };
    let value = defects.operand(|| builder.fitting_unless(true, sort));
    Some(builder.assignment(place, value))
}

/// `x = x` changes nothing, yet it is checked like any other assignment.
fn self_assignment(builder: &mut Builder, defects: &mut Defects) -> Option<Stmt> {
    let place = match builder.below(3) {
        _ if defects.first == NotAssignable => Expr::name(builder.name_of(&[Entity::Const])),
        0 => undefined_element(builder, defects)?,
        1 if builder.dialect.has(Extension::Arrays) => Expr::name(builder.unwritten_array().0),
        _ => undefined_variable(builder, defects)?,
    };
    Some(builder.assignment(place.clone(), place))
}

fn condition(builder: &mut Builder, _: &mut Defects) -> Option<Stmt> {
    Some(Stmt::when(builder.expr_outside(|ty| ty == Ty::BOOL), builder.update()))
}

fn in_block(stmt: Stmt) -> Stmt {
    Block::of(vec![stmt]).into()
}

fn in_block_one_in(odds: usize, builder: &mut Builder, stmt: Stmt) -> Stmt {
    if builder.one_in(odds) { in_block(stmt) } else { stmt }
}

/// The label may be a good one, or have an error of its own.
fn goto_in_block(builder: &mut Builder, _: &mut Defects) -> Option<Stmt> {
    let label =
        builder.pick(|role| matches!(role, Role::Label | Role::Unusable)).or_else(|| builder.pick(|_| true));
    let label = label.filter(|_| !builder.one_in(3)).map(|entry| builder.scope[entry].name);
    let jump = Stmt::goto(label.unwrap_or_else(|| builder.helper_name()));
    Some(if builder.scope.depth() > 1 { jump } else { in_block(jump) })
}

fn goto_nowhere(builder: &mut Builder, defects: &mut Defects) -> Option<Stmt> {
    if builder.scope.depth() > 1 {
        return None;
    }
    let label = match defects.first {
        GotoNotLabel => builder.name_of(&[Entity::Var, Entity::Const, Entity::Array, Entity::Proc]),
        _ => builder.unbound_name(),
    };
    Some(Stmt::goto(label))
}

/// `goto x; x: s` or `x: s goto x;`, where the label has no effect because its name is taken.
fn goto_taken_label(builder: &mut Builder, _: &mut Defects) -> Option<Vec<Command>> {
    let name = builder.name_of(&[Entity::Var, Entity::Const, Entity::Array, Entity::Proc]);
    let jump = Command::from(Stmt { kind: StmtKind::Goto(name), span: Span::MARK });
    if builder.one_in(2) {
        return Some(vec![jump, Command { label: Some(name), stmt: builder.update() }]);
    }
    // The second time, an interpreter that took the jump leaves the loop.
    let passed = Expr::name(
        builder.hoist(|_, name| Decl::var(Sort::BOOL.written(), name, Some(Expr::boolean(false)))),
    );
    let exit = builder.helper_name();
    let leave = Stmt::when(passed.clone(), Stmt::goto(exit));
    Some(vec![
        Command { label: Some(name), stmt: leave },
        Stmt::assign(passed, Expr::boolean(true)).into(),
        jump,
        Command { label: Some(exit), stmt: Stmt::default() },
    ])
}

/// `goto m; l: s m: s goto l;`
fn goto_skipped_label(builder: &mut Builder, _: &mut Defects) -> Option<Vec<Command>> {
    let (skipped, landing) = (builder.new_label(), builder.new_label());
    let jump =
        |label: usize, span| Command::from(Stmt { kind: StmtKind::Goto(builder.scope[label].name), span });
    let (over, back) = (jump(landing, Span::default()), jump(skipped, Span::MARK));
    // The way out keeps an interpreter that takes the jump from looping.
    let exit = builder.new_label();
    let leave =
        Command { label: Some(builder.scope[skipped].name), stmt: Stmt::goto(builder.scope[exit].name) };
    Some(vec![over, leave, builder.labelled(landing), back, builder.labelled(exit)])
}

fn return_from_program(builder: &mut Builder, _: &mut Defects) -> Option<Stmt> {
    if builder.routine != Routine::Program || builder.program_name != ProgramName::Free {
        return None;
    }
    builder.program_name = ProgramName::Unbound;
    // In a block the value is evaluated first, and in the outermost frame the lookup comes first.
    let outermost = builder.scope.depth() == 1;
    let value =
        builder.one_in(2).then(|| if outermost { builder.unevaluated() } else { builder.expr(Sort::INT) });
    Some(Stmt::returning(value))
}

fn wrong_return(builder: &mut Builder, defects: &mut Defects) -> Option<Stmt> {
    let Routine::Proc { result } = builder.routine else { return None };
    let value = match result {
        Some(_) if !defects.has_failing_operand() && builder.one_in(3) => None,
        Some(sort) => Some(defects.operand(|| builder.fitting_unless(true, sort))),
        None => Some(defects.operand(|| builder.expr_outside(|_| false))),
    };
    Some(in_block_one_in(4, builder, Stmt::returning(value)))
}

fn value_from_void(builder: &mut Builder, _: &mut Defects) -> Option<Stmt> {
    let sort = builder.any_sort();
    let exit = Stmt::returning(Some(builder.literal(sort)));
    let body = Block::of(vec![in_block_one_in(3, builder, exit)]);
    Some(Stmt::call(builder.hoist(|_, name| proc_decl(None, name, Vec::new(), body)), Vec::new()))
}

/// A function whose formal or local has its own name, or that returns the wrong thing.
fn return_under_shadow(builder: &mut Builder, _: &mut Defects) -> Option<Expr> {
    let (sort, way) = (builder.any_sort(), builder.below(3));
    let returned = if way == 0 { builder.sort_where(|ty| !ty.fits(sort.ty)) } else { sort };
    let exit = Stmt::returning(Some(builder.literal(returned)));
    let exit = in_block_one_in(3, builder, exit);
    let args = (way == 1).then(|| builder.fitting(sort)).into_iter().collect();
    let name = builder.hoist(|_, name| {
        let formals = (way == 1).then(|| Formal { mode: Mode::Value, ty: sort.written(), name });
        let decls: Vec<_> = (way == 2).then(|| Decl::var(sort.written(), name, None)).into_iter().collect();
        proc_decl(Some(sort), name, formals.into_iter().collect(), Block::new(decls, vec![exit]))
    });
    Some(Expr::apply(name, args))
}
