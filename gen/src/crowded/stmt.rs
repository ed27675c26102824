//! Statements.

use small21_interp::Name;
use small21_interp::tree::{BinOp, Block, Expr, ExprKind, Stmt, StmtKind, Type};

use super::Topic::*;
use super::decl::Opening;
use super::expr::other_index;
use super::{Crowd, Form, NAMES, ROUTINES, Topic};
use crate::Choices;

const STMTS: &[Form<Stmt>] = &[
    (12, Always, |crowd| crowd.action()),
    (5, Nesting, |crowd| Stmt::when(crowd.with_levels(1, Crowd::condition), crowd.stmt())),
    (1, Nesting, |crowd| Stmt::sequence(crowd.stmts(2, 3))),
    (1, Nesting, cases),
    (4, Blocks, |crowd| crowd.with(crowd.topics - Jumps, |crowd| crowd.block(&[]).into())),
    (6, Loops, for_loop),
    (12, InLoop, |crowd| crowd.action()),
    (4, VoidProc, |crowd| calls_around_a_change(crowd, VoidProc)),
    (4, NumberFunction, |crowd| calls_around_a_change(crowd, NumberFunction)),
    (1, Returns, |crowd| Stmt::when(crowd.with_levels(1, Crowd::condition), crowd.result())),
    (6, Recursion, |crowd| {
        if crowd.has(Loops) && crowd.one_in(2) { reentered_loop(crowd) } else { recursion(crowd) }
    }),
    (8, Jumps, |crowd| crowd.forward_jump()),
];

/// Statements that mean something in any scope, and so can be repeated.
const ACTIONS: &[Form<Stmt>] = &[
    (10, Always, |crowd| Stmt::assign(crowd.place(), crowd.any_number())),
    (3, Always, |crowd| {
        let place = crowd.place();
        Stmt::assign(place.clone(), Expr::binary(BinOp::Plus, place, crowd.number()))
    }),
    (5, Arrays, |_| next_index()),
    (10, VoidProc, |crowd| crowd.call(VoidProc)),
    (3, NumberFunction, |crowd| crowd.call(NumberFunction)),
    (3, Pointers, |crowd| Stmt::assign(crowd.pointer_place(), crowd.pointer())),
    (1, Pointers, |crowd| {
        Stmt::assign(Expr::name(NAMES.pointer_to_pointer), Expr::address(crowd.pointer_place()))
    }),
    (1, Pointers, allocation),
    (2, PointerArrays, allocation),
    (4, WholeArrays, |crowd| {
        let value = match crowd.one_in(2) {
            true => ExprKind::ArrayLiteral(vec![crowd.number(), crowd.number()]).into(),
            false => Expr::name(crowd.one_of(&NAMES.arrays)),
        };
        Stmt::assign(Expr::name(crowd.one_of(&NAMES.arrays)), value)
    }),
];

pub(super) fn next_index() -> Stmt {
    Stmt::assign(Expr::name(NAMES.index), other_index())
}

fn allocation(crowd: &mut Crowd) -> Stmt {
    let place = crowd.pointer_place();
    let allocate = Stmt::assign(place.clone(), Expr::allocation(Type::INT));
    if crowd.one_in(2) {
        return allocate;
    }
    Stmt::sequence(vec![allocate, Stmt::assign(Expr::pointee(place), crowd.literal())])
}

/// `if (x == 0) …; if (x == 1) …`, as the language spells a switch.
fn cases(crowd: &mut Crowd) -> Stmt {
    let tested = crowd.place();
    let case =
        |value| Stmt::when(Expr::binary(BinOp::Equal, tested.clone(), Expr::number(value)), crowd.stmt());
    Stmt::sequence((0..3).map(case).collect())
}

/// Whatever the first call left behind is out of date at the second.
fn calls_around_a_change(crowd: &mut Crowd, routine: Topic) -> Stmt {
    let (first, change) = (crowd.call(routine), crowd.action());
    let second = if crowd.one_in(2) { crowd.call(routine) } else { first.clone() };
    Stmt::sequence(vec![first, change, second])
}

fn for_loop(crowd: &mut Crowd) -> Stmt {
    let start = crowd.index();
    let end = if crowd.one_in(6) { crowd.index() } else { Expr::number(2) };
    let body = crowd.with((crowd.topics | InLoop) - Jumps - Returns, Crowd::stmt);
    Stmt::for_loop(NAMES.fixed_index, start, end, body)
}

/// A loop that runs again, with another end, before it has finished.
fn reentered_loop(crowd: &mut Crowd) -> Stmt {
    let end = Expr::binary(BinOp::Plus, Expr::name(NAMES.index), Expr::number(1));
    let body = crowd.with((crowd.topics | InLoop) - Returns, |crowd| {
        Stmt::sequence(vec![next_index(), recursion(crowd), crowd.action()])
    });
    Stmt::for_loop(NAMES.fixed_index, Expr::number(0), end, body)
}

fn recursion(crowd: &mut Crowd) -> Stmt {
    let earlier = crowd.earlier.clone();
    let mut body = crowd.with((crowd.topics | ROUTINES[crowd.routine]) - Recursion, |crowd| {
        let mut body: Vec<_> =
            (0..crowd.between(1, 2)).map(|_| crowd.call(ROUTINES[crowd.routine])).collect();
        body.extend(crowd.stmts(0, 1));
        body.extend((crowd.has(Returns) && crowd.one_in(2)).then(|| crowd.result()));
        body
    });
    // Outside the counter's guard these calls would never end.
    crowd.earlier = earlier;
    body.insert(0, crowd.count());
    Stmt::when(crowd.more_turns(), Stmt::sequence(body))
}

impl Crowd<'_, '_> {
    pub(super) fn stmt(&mut self) -> Stmt {
        self.choose(STMTS)
    }

    pub(super) fn stmts(&mut self, fewest: i64, most: i64) -> Vec<Stmt> {
        (0..self.between(fewest, most)).map(|_| self.stmt()).collect()
    }

    pub(super) fn action(&mut self) -> Stmt {
        if !self.earlier.actions.is_empty() && self.one_in(5) {
            let earlier = self.below(self.earlier.actions.len());
            return self.earlier.actions[earlier].clone();
        }
        let action = self.with_levels(2, |crowd| crowd.choose(ACTIONS));
        self.earlier.actions.push(action.clone());
        action
    }

    fn call(&mut self, routine: Topic) -> Stmt {
        if routine != VoidProc {
            return Stmt::assign(self.place(), self.application(routine));
        }
        let (name, args) = self.invocation(routine);
        StmtKind::Call { name, args }.into()
    }

    fn any_number(&mut self) -> Expr {
        let levels = self.one_of(&[0, 1, 2]);
        self.with_levels(levels, Crowd::number)
    }

    /// A `return` that suits the procedure being written.
    pub(super) fn result(&mut self) -> Stmt {
        Stmt::returning(match ROUTINES[self.routine] {
            IndexFunction => Some(self.with_levels(1, Crowd::index)),
            NumberFunction => Some(self.any_number()),
            _ => None,
        })
    }

    pub(super) fn block(&mut self, taken: &[Name]) -> Block {
        let Opening { decls, mut stmts } = self.locals(taken);
        stmts.extend(self.stmts(1, 3));
        Block { decls: decls.into(), stmts: stmts.into() }
    }
}
