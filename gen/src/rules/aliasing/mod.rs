//! What changes under `Feature::Aliasing`: the same text recurs in other scopes, several names reach
//! one cell, and jumps cross.
//!
//! Caches, shortcuts and special cases go wrong only when two parts of a program coincide, which
//! independent choices seldom bring about. So these programs have few names and few sorts, and repeat
//! their own text. Repeated text may mean something else the second time, so nothing is promised of them.

mod decls;
mod jumps;
mod repeats;

use small21_interp::tree::{BinOp, Block, Expr, Formal, Mode, Node, Stmt, Walk};

use super::expr::is_int;
use super::{calls, proc_decl};
use crate::Choices;
use crate::builder::Feature::{self, Basics, Blocks, Pointers, Procs};
use crate::builder::{Builder, Role, Sort, State, Unit, Wanted, always, production};

pub(crate) const UNIT: Unit = Unit {
    exprs: &[
        production(5, Basics, is_int, equal_operands).for_aliasing(),
        production(5, Procs, always, calls::apply).for_aliasing(),
        production(3, Procs, is_int, call_beside_a_cell).for_aliasing(),
        production(2, Procs, is_int, text_in_two_scopes).for_aliasing(),
        production(8, Basics, always, |builder, sort| Some(builder.cell(sort))).for_aliasing(),
    ],
    decls: &[production(10, Basics, always, decls::shadowing).for_aliasing()],
    stmts: &[
        production(20, Basics, always, |builder, ()| Some(builder.change())).for_aliasing(),
        production(11, Basics, always, twice_around_a_change).for_aliasing(),
        production(2, Basics, always, switch).for_aliasing(),
        production(10, Pointers, |builder, ()| builder.scope.depth() > 1, alias_test).for_aliasing(),
        production(11, Blocks, |builder, ()| builder.scope.depth() < 4, small_block).for_aliasing(),
    ],
    segments: jumps::PRODUCTIONS,
    ..Unit::EMPTY
};

/// Every array has two elements, so any index suits any array.
const LENGTH: u8 = 2;
pub(crate) const INDEX: Sort = Sort::INT.below(LENGTH);

impl Builder<'_, '_> {
    /// An assignment to any kind of place, or a call.
    fn change(&mut self) -> Stmt {
        let other = match self.below(8) {
            0 if self.has(Feature::Arrays) => self.index_change(),
            1 | 2 => calls::call(self, ()),
            _ => None,
        };
        other.unwrap_or_else(|| {
            let pointer = Sort::INT.pointer();
            let sorts = [Sort::INT, Sort::INT, Sort::INT, Sort::INT, pointer, pointer, pointer.pointer()];
            let sort = if self.has(Feature::Pointers) { self.one_of(&sorts) } else { Sort::INT };
            let (place, value) = (self.place(Wanted::to_share(sort, true)), self.fitting(sort));
            // `x = x` changes nothing, and a copy of a pointer seldom does.
            let is_idle = value == place || (sort != Sort::INT && self.one_in(2));
            Stmt::assign(place, if is_idle { self.initial_value(sort) } else { value })
        })
    }

    fn cell(&mut self, sort: Sort) -> Expr {
        self.place(Wanted::to_read(sort))
    }

    /// Text that will stand twice. It never gains a level for a sum, or it could double without end.
    fn cell_or_expr(&mut self, sort: Sort) -> Expr {
        match self.one_in(3) {
            true => self.with_levels(self.levels_left.min(1), |builder| builder.expr(sort)),
            false => self.with_levels(1, |builder| builder.cell(sort)),
        }
    }

    /// A variable or a call, so that the same text can name another element each time.
    pub(super) fn changing_index(&mut self, sort: Sort) -> Option<Expr> {
        let call = (self.levels_left > 0 && self.one_in(2))
            .then(|| self.with_levels(0, |builder| calls::apply(builder, sort)));
        let is_index = |role| matches!(role, Role::Var(own, State::Defined) if own.serves(sort));
        call.flatten().or_else(|| self.pick_name(is_index).map(Expr::name))
    }

    /// `i = 1 - i;`, after which `a[i]` is another cell.
    fn index_change(&mut self) -> Option<Stmt> {
        let index = Expr::name(self.pick_name(|role| role == Role::Var(INDEX, State::Defined))?);
        Some(Stmt::assign(index.clone(), other_index(index)))
    }
}

/// `e + e`, where the first may change what the second gives.
fn equal_operands(builder: &mut Builder, sort: Sort) -> Option<Expr> {
    let operand = builder.cell_or_expr(sort);
    Some(Expr::sum(operand.clone(), operand))
}

/// `f(e) + x`, where the call may use the same cell, or the same text for another.
fn call_beside_a_cell(builder: &mut Builder, sort: Sort) -> Option<Expr> {
    let (call, cell) = (calls::apply(builder, sort)?, builder.cell(sort));
    Some(if builder.one_in(3) { Expr::sum(cell, call) } else { Expr::sum(call, cell) })
}

/// `f(1) + a[i]`, where `int f(int i) { return a[i]; }` is made for the purpose.
fn text_in_two_scopes(builder: &mut Builder, sort: Sort) -> Option<Expr> {
    let text = builder.cell_or_expr(sort);
    let hidable = text.gather(|node| match node {
        Node::Name(&name) => Some((name, builder.scope.role_of(name)?.readable()?)),
        _ => None,
    });
    let &(name, own) = hidable.get(builder.below(hidable.len()))?;
    let formals = vec![Formal { mode: Mode::Value, ty: own.written(), name }];
    let body = Block::of(vec![Stmt::returning(Some(text.clone()))]);
    let function = builder.hoist(|_, name| proc_decl(Some(sort), name, formals, body));
    Some(Expr::sum(Expr::apply(function, vec![builder.initial_value(own)]), text))
}

/// `if (&x == &y) …`, which holds where a `ref` formal makes the two one cell.
fn alias_test(builder: &mut Builder, _: ()) -> Option<Stmt> {
    let mut variable = || builder.pick_name(|role| matches!(role, Role::Var(Sort::INT, _)));
    let one = variable()?;
    let other = (0..3).find_map(|_| variable().filter(|other| *other != one))?;
    let [left, right] = [one, other].map(|name| Expr::address(Expr::name(name)));
    Some(Stmt::when(Expr::binary(BinOp::Equal, left, right), builder.change()))
}

/// One to three declarations that hide outer names, and a statement under them.
fn small_block(builder: &mut Builder, _: ()) -> Option<Stmt> {
    Some(builder.in_block(|builder| {
        builder.add_shadowing_declarations();
        vec![builder.stmt()]
    }))
}

fn other_index(index: Expr) -> Expr {
    Expr::difference(Expr::number(1), index)
}

/// Whatever an interpreter kept from the first time is out of date at the second.
fn twice_around_a_change(builder: &mut Builder, _: ()) -> Option<Stmt> {
    builder.spend();
    let call = builder.one_in(2).then(|| calls::call(builder, ())).flatten();
    let first = call.unwrap_or_else(|| {
        Stmt::assign(builder.place(Wanted::to_write(Sort::INT)), builder.cell_or_expr(Sort::INT))
    });
    Some(Stmt::sequence(vec![first.clone(), builder.change(), first]))
}

/// `if (x == 0) …; if (x == 1) …`, as the language spells a switch.
fn switch(builder: &mut Builder, _: ()) -> Option<Stmt> {
    builder.spend();
    let tested = builder.cell(Sort::INT);
    let case = |value| {
        let is_value = Expr::binary(BinOp::Equal, tested.clone(), Expr::number(value));
        Stmt::when(is_value, builder.with_levels(0, Builder::change))
    };
    Some(Stmt::sequence((0..3).map(case).collect()))
}
