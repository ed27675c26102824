//! `For i from e1 to e2 do s`

use small21_interp::Error::{
    AddressOfIndex, ArgumentMismatch, AssignIndex, ForEndType, ForStartType, ReturnInFor,
};
use small21_interp::tree::{Block, Command, Expr, INT_MAX, INT_MIN, Stmt};
use small21_interp::{Extension, Name, Needs};

use crate::Choices;
use crate::builder::{
    Builder, Defects, Extent, Feature, FrameKind, Passing, Planter, Role, Routine, Signature, Site, Sort,
    Unit, always, production,
};
use crate::rules::aliasing::INDEX;
use crate::rules::extremes::command;
use crate::rules::recursive_call;

pub(super) const UNIT: Unit = Unit {
    needs: Needs::Ext(Extension::For),
    stmts: &[
        production(7, Feature::Loops, |builder, ()| builder.has_room() && builder.affords(10), for_loop),
        production(1, Feature::Loops, |builder, ()| builder.has_room() && builder.affords(10), moving_bound),
        production(12, Feature::Loops, |builder, ()| builder.affords(6), over_arrays).for_aliasing(),
        production(12, Feature::Loops, always, reentered_loop).for_aliasing(),
    ],
    extremes: &[production(4, Feature::Loops, always, long_loop)],
    planters: &[
        Planter::new(&[ForStartType, ForEndType], Site::Stmt(faulty_bounds)).evaluating_first(),
        Planter::new(&[AssignIndex], Site::Stmt(assigned_index)).evaluating_first(),
        Planter::new(&[ArgumentMismatch], Site::Stmt(index_by_ref)),
        Planter::new(&[AddressOfIndex], Site::Stmt(address_of_index)).only(Needs::Ext(Extension::Pointers)),
        Planter::new(&[ReturnInFor], Site::Stmt(return_in_loop)),
    ],
    ..Unit::EMPTY
};

/// The most turns that an ordinary loop takes.
const USUAL_TURNS: u8 = 3;

/// Bounds of an index sort may be any expression, one that the body changes too, and the loop stays short.
fn for_loop(builder: &mut Builder, _: ()) -> Option<Stmt> {
    let (start, end, index) = match builder.below(8) {
        0..2 => (Expr::number(0), Expr::number(builder.between(1, 2)), Sort::INT.below(2)),
        2 | 3 => (builder.index(2), builder.index(4), Sort::INT.below(3)),
        4..7 => {
            let extra = Expr::number(builder.between(1, 2));
            (builder.index(2), Expr::sum(builder.index(2), extra), Sort::INT.below(3))
        }
        // An empty range whose length does not fit in an `int`.
        _ if builder.has(Feature::BoundaryNumbers) && builder.one_in(4) => {
            let (start, end) = builder.one_of(&[(INT_MAX, -2), (1, INT_MIN), (INT_MAX, INT_MIN)]);
            (Expr::number(start), Expr::number(end), Sort::INT)
        }
        _ => {
            let edges = builder.has(Feature::BoundaryNumbers) && builder.one_in(3);
            let start =
                if edges { builder.one_of(&[INT_MAX - 3, INT_MIN + 2]) } else { builder.between(-3, 5) };
            (Expr::number(start), Expr::number(start + builder.between(-2, 3)), Sort::INT)
        }
    };
    let (name, body) = builder.in_loop(index, USUAL_TURNS, |builder, _| builder.body());
    Some(Stmt::for_loop(name, start, end, body))
}

/// A loop over the arrays' indices, whose body often writes or copies the element at its own.
fn over_arrays(builder: &mut Builder, _: ()) -> Option<Stmt> {
    let start = builder.fitting(INDEX);
    let end =
        if builder.one_in(3) { Expr::sum(builder.leaf(INDEX), Expr::number(1)) } else { Expr::number(2) };
    let (name, body) = builder.in_loop(INDEX, 2, |builder, index| {
        let Some((array, sort, _)) = builder.pick_array(|_| true).filter(|_| builder.one_in(2)) else {
            return builder.body();
        };
        let at_index = |array| Expr::element(array, Expr::name(index));
        let value = match (sort.pointee(), builder.pick_array(|element| element == sort)) {
            (Some(target), _) if builder.one_in(2) => Expr::allocation(target.written()),
            (_, Some((source, ..))) if source != array && builder.one_in(2) => at_index(source),
            _ => builder.fitting(sort),
        };
        Stmt::assign(at_index(array), value)
    });
    Some(Stmt::for_loop(name, start, end, body))
}

/// `For i from 0 to n + 1 do if (n > 0) f(n - 1);`, which starts again, with another end, before it has finished.
fn reentered_loop(builder: &mut Builder, _: ()) -> Option<Stmt> {
    let (counter, _) = builder.recursion?;
    let end = Expr::sum(Expr::name(builder.scope[counter].name), Expr::number(1));
    let (name, body) =
        builder.in_loop(Sort::INT, USUAL_TURNS, |builder, _| recursive_call(builder, ()).unwrap_or_default());
    Some(Stmt::for_loop(name, Expr::number(0), end, body))
}

fn long_loop(builder: &mut Builder, turns: Extent) -> Option<Vec<Command>> {
    let start = builder.one_of(&[0, 1, -3]);
    let (name, body) = builder.in_loop(Sort::INT, turns, |builder, _| builder.body());
    command(Stmt::for_loop(name, Expr::number(start), Expr::number(start + i64::from(turns)), body))
}

/// `[ n = 2; For i from 0 to n do n = n - 1; ]`, where the loop must not notice the change.
fn moving_bound(builder: &mut Builder, _: ()) -> Option<Stmt> {
    let bound = Expr::name(builder.pick_name(|role| matches!(role, Role::Var(Sort::INT, _)))?);
    let index = builder.helper_name();
    let change = Stmt::assign(bound.clone(), Expr::difference(bound.clone(), Expr::number(1)));
    let body = if builder.one_in(2) { change } else { Block::of(vec![change]).into() };
    let (start, end) =
        if builder.one_in(3) { (bound.clone(), Expr::number(5)) } else { (Expr::number(0), bound.clone()) };
    Some(Stmt::sequence(vec![
        Stmt::assign(bound, Expr::number(builder.between(2, 3))),
        Stmt::for_loop(index, start, end, body),
    ]))
}

impl Builder<'_, '_> {
    /// Generates a loop's body, and gives it with the index's name.
    fn in_loop(
        &mut self,
        index: Sort,
        turns: u8,
        body: impl FnOnce(&mut Self, Name) -> Stmt,
    ) -> (Name, Stmt) {
        let outer = std::mem::replace(&mut self.routine, Routine::Loop);
        self.scope.push(FrameKind::Loop);
        let name = self.declare(Role::LoopIndex(index));
        let body = self.repeated(turns.into(), |builder| builder.perhaps(|builder| body(builder, name)));
        self.scope.pop();
        self.routine = outer;
        (name, body)
    }

    /// A statement about a loop's index: that of a loop around this point, or of a new one.
    fn with_index(&mut self, stmt: impl FnOnce(&mut Self, Name) -> Stmt) -> Stmt {
        match self.pick_name(|role| matches!(role, Role::LoopIndex(_))) {
            Some(index) => stmt(self, index),
            None => self.in_new_loop(stmt),
        }
    }

    fn in_new_loop(&mut self, stmt: impl FnOnce(&mut Self, Name) -> Stmt) -> Stmt {
        let (name, mut body) = self.in_loop(Sort::INT.below(2), USUAL_TURNS, stmt);
        for _ in 0..self.one_of(&[0, 0, 1, 2]) {
            body = Block::of(vec![body]).into();
        }
        Stmt::for_loop(name, Expr::number(0), Expr::number(self.between(1, 2)), body)
    }
}

/// The start is checked before the end is evaluated.
fn faulty_bounds(builder: &mut Builder, defects: &mut Defects) -> Option<Stmt> {
    let bad_start = defects.has(ForStartType);
    let start = defects.operand(|| builder.fitting_unless(bad_start, Sort::INT.below(2)));
    let end = if defects.has(ForEndType) {
        builder.fitting_unless(true, Sort::INT)
    } else {
        Expr::name(builder.helper_name())
    };
    let end = if bad_start && builder.one_in(2) { Expr::number(2) } else { end };
    Some(Stmt::for_loop(builder.helper_name(), start, end, Stmt::default()))
}

fn assigned_index(builder: &mut Builder, defects: &mut Defects) -> Option<Stmt> {
    // A ready operand cannot go into a new loop, whose index might capture one of its names.
    if defects.has_failing_operand() {
        let index = builder.helper_name();
        let body = Stmt::assign(Expr::name(index), defects.operand(Expr::default));
        return Some(Stmt::for_loop(index, Expr::number(0), Expr::number(1), body));
    }
    Some(builder.with_index(|builder, index| {
        let wrong_type = builder.one_in(3);
        Stmt::assign(Expr::name(index), builder.fitting_unless(wrong_type, Sort::INT))
    }))
}

fn index_by_ref(builder: &mut Builder, _: &mut Defects) -> Option<Stmt> {
    let before = if builder.dialect.has(Extension::Multiparam) { builder.below(3) } else { 0 };
    let formals = [vec![(Passing::Value, Sort::INT); before], vec![(Passing::Ref, Sort::INT)]].concat();
    let name = builder.helper_proc(&Signature { result: None, formals }, false);
    Some(builder.with_index(|builder, index| {
        let args = (0..before).map(|_| builder.leaf(Sort::INT)).chain([Expr::name(index)]).collect();
        Stmt::call(name, args)
    }))
}

fn address_of_index(builder: &mut Builder, _: &mut Defects) -> Option<Stmt> {
    Some(builder.with_index(|builder, index| {
        Stmt::assign(builder.helper_variable(Sort::INT.pointer()), Expr::address(Expr::name(index)))
    }))
}

/// The expression is not evaluated.
fn return_in_loop(builder: &mut Builder, _: &mut Defects) -> Option<Stmt> {
    let exit = |builder: &mut Builder| Stmt::returning((!builder.one_in(3)).then(|| builder.unevaluated()));
    Some(if builder.routine == Routine::Loop {
        exit(builder)
    } else {
        builder.in_new_loop(|builder, _| exit(builder))
    })
}
