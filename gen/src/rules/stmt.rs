//! Statements and blocks.

use small21_interp::Name;
use small21_interp::tree::{Expr, ExprKind, Stmt, StmtKind};

use super::calls;
use crate::Choices;
use crate::builder::{
    Builder, Feature, Production, ProgramName, Role, Routine, Sort, State, always, production,
};

pub(super) const PRODUCTIONS: &[Production<(), Stmt>] = &[
    production(14, Feature::Basics, always, |builder, ()| Some(builder.update())),
    production(1, Feature::Sequences, always, |_, ()| Some(Stmt::default())),
    production(6, Feature::Conditionals, always, |builder, ()| Some(builder.conditional(Builder::body))),
    production(5, Feature::Blocks, |builder, ()| builder.has_room(), |builder, ()| Some(builder.block(None))),
    production(
        1,
        Feature::Sequences,
        |builder, ()| builder.has_room(),
        |builder, ()| Some(builder.sequence()),
    ),
    production(8, Feature::Procs, always, calls::call),
    production(8, Feature::Recursion, always, calls::recursive_call),
    production(1, Feature::Oddities, |builder, ()| builder.has_room(), calls::call_namesakes),
    production(3, Feature::EarlyReturns, |builder, ()| builder.routine != Routine::Loop, early_return),
    production(4, Feature::Jumps, |builder, ()| builder.scope.depth() == 1, jump_ahead),
];

fn early_return(builder: &mut Builder, _: ()) -> Option<Stmt> {
    let result = match (builder.routine, builder.program_name) {
        (Routine::Proc { result }, _) | (_, ProgramName::Proc(result)) => result,
        // It ends the whole program, so it comes rarely and late.
        (_, ProgramName::Free) if builder.size_left < 4 && builder.one_in(3) => {
            let result = builder.one_in(2).then(|| builder.sort());
            builder.program_name = ProgramName::Proc(result);
            result
        }
        _ => return None,
    };
    Some(builder.conditional(|builder| {
        let exit = builder.perhaps(|builder| builder.final_return(result));
        builder.among_others(exit)
    }))
}

fn jump_ahead(builder: &mut Builder, _: ()) -> Option<Stmt> {
    let position = builder.below(builder.labels_ahead.len());
    let jump = Stmt::goto(*builder.labels_ahead.get(position)?);
    Some(builder.conditional(|builder| builder.among_others(jump)))
}

impl Builder<'_, '_> {
    pub fn stmt(&mut self) -> Stmt {
        self.spend();
        let levels = self.one_of(&[1, 1, 2, 2, 1, 3, 0, 2]);
        self.with_levels(levels, |builder| {
            let planted = builder.planted_stmt();
            planted.or_else(|| builder.tables.stmts.emit(builder, ())).unwrap_or_else(|| builder.update())
        })
    }

    /// The body of an `if`, a label or a loop: the only places where a bare sequence matters.
    pub fn body(&mut self) -> Stmt {
        if self.has(Feature::Sequences) && self.has_room() && self.one_in(3) {
            self.sequence()
        } else {
            self.stmt()
        }
    }

    fn sequence(&mut self) -> Stmt {
        Stmt::sequence((0..self.one_of(&[2, 2, 3])).map(|_| self.stmt()).collect())
    }

    pub fn conditional(&mut self, body: impl FnOnce(&mut Self) -> Stmt) -> Stmt {
        let condition = self.with_levels(self.levels_left.max(1), |builder| builder.expr(Sort::BOOL));
        Stmt::when(condition, self.perhaps(body))
    }

    /// Sometimes puts a jump or a return in a bare sequence, whose rest it must drop.
    pub(super) fn among_others(&mut self, exit: Stmt) -> Stmt {
        if !self.has(Feature::Sequences) {
            return exit;
        }
        self.perhaps(|builder| match builder.below(5) {
            2 => Stmt::sequence(vec![builder.flat_update(), exit]),
            3 | 4 => Stmt::sequence(vec![exit, builder.flat_update()]),
            _ => exit,
        })
    }

    /// An assignment that relies on nothing written near it, so that it can stand on either side.
    pub(super) fn flat_update(&mut self) -> Stmt {
        self.perhaps(|builder| builder.with_levels(0, Builder::update))
    }

    /// A block. With `result`, it ends in a `return` of that.
    pub fn block(&mut self, result: Option<Option<Sort>>) -> Stmt {
        self.in_block(|builder| builder.block_items(result))
    }

    /// Fills the top frame with declarations, and gives its statements.
    pub fn block_items(&mut self, result: Option<Option<Sort>>) -> Vec<Stmt> {
        let decls = self.one_of(&[1, 0, 1, 2, 0, 2, 3]).min(self.size_left);
        let mut stmts = self.opening(decls);
        for _ in 0..self.one_of(&[1, 1, 2, 2, 3, 0]).min(self.size_left + 1) {
            stmts.push(self.stmt());
        }
        stmts.extend(calls::recursive_call(self, ()));
        self.remaining_calls(&mut stmts);
        if let Some(result) = result.filter(|result| result.is_some() || self.one_in(3)) {
            stmts.push(self.with_levels(1, |builder| builder.final_return(result)));
            if self.has(Feature::EarlyReturns) && self.one_in(4) {
                stmts.push(self.flat_update());
            }
        }
        stmts
    }

    /// Makes `count` declarations, and gives the statements that fill most of their arrays.
    pub(super) fn opening(&mut self, count: usize) -> Vec<Stmt> {
        (0..count).for_each(|_| self.add_decl());
        let mut stmts = Vec::with_capacity(4);
        for entry in self.scope.local_entries() {
            if matches!(self.scope[entry].role, Role::Array { .. }) && !self.one_in(4) {
                self.fill_array(entry, &mut stmts);
            }
        }
        self.define_postponed();
        stmts
    }

    pub fn fill_array(&mut self, entry: usize, stmts: &mut Vec<Stmt>) {
        let Role::Array { element, length, .. } = self.scope[entry].role else { return };
        let name = self.scope[entry].name;
        if self.has(Feature::ArrayValues) && !self.one_in(4) {
            let value = self.with_levels(0, |builder| builder.array_literal(element, length));
            stmts.push(self.assignment(Expr::name(name), value));
        } else if self.has(Feature::Loops) && !self.one_in(4) {
            stmts.push(self.filling_loop(name, element, length));
        } else if length <= 3 {
            for index in 0..length {
                let value = self.with_levels(0, |builder| builder.fitting(element));
                stmts.push(self.assignment(Expr::element(name, Expr::number(index.into())), value));
            }
        } else {
            return;
        }
        self.scope.learn(entry, Role::full_array(element, length));
    }

    /// `For i from 0 to n do a[i] = e;`
    fn filling_loop(&mut self, array: Name, element: Sort, length: u8) -> Stmt {
        let index = self.helper_name();
        let value = match element {
            Sort::INT => Expr::sum(Expr::name(index), self.leaf(element)),
            _ => self.leaf(element),
        };
        let body = Stmt::assign(Expr::element(array, Expr::name(index)), value);
        Stmt::for_loop(index, Expr::number(0), Expr::number(length.into()), body)
    }

    /// A `return` that certainly runs, perhaps from inside blocks.
    pub fn final_return(&mut self, result: Option<Sort>) -> Stmt {
        if self.has(Feature::Blocks) && self.has(Feature::EarlyReturns) && self.has_room() && self.one_in(3) {
            return self.block(Some(result));
        }
        Stmt::returning(result.map(|sort| self.fitting(sort)))
    }

    pub fn assignment(&self, place: Expr, value: Expr) -> Stmt {
        if self.dialect.is_small20() {
            StmtKind::Eval(Expr::assign(place, value)).into()
        } else {
            Stmt::assign(place, value)
        }
    }

    /// An assignment to a variable or an element.
    pub fn update(&mut self) -> Stmt {
        let planted = self.planted_place();
        let target = self.pick(|role| matches!(role, Role::Var(..) | Role::Array { .. }));
        let (place, value) = match target.map(|entry| (entry, self.scope[entry].role)) {
            Some((entry, Role::Var(sort, state))) => {
                let place = Expr::name(self.scope[entry].name);
                let value = self.new_value(&place, sort, state == State::Defined);
                self.scope.learn(entry, Role::Var(sort, State::Defined));
                (place, value)
            }
            Some((entry, Role::Array { element, length, defined })) => {
                let (index, value) = (self.index(length), self.fitting(element));
                if let ExprKind::Number(position @ 0..8) = index.kind {
                    self.scope
                        .learn(entry, Role::Array { element, length, defined: defined | 1 << position });
                }
                (Expr::element(self.scope[entry].name, index), value)
            }
            _ => (self.helper_variable(Sort::INT), self.fitting(Sort::INT)),
        };
        self.assignment(planted.unwrap_or(place), value)
    }

    /// Most new values build on the old one, so that every assignment, and their order, shows at the end.
    fn new_value(&mut self, place: &Expr, sort: Sort, defined: bool) -> Expr {
        if !defined || sort != Sort::INT || self.one_in(3) {
            return self.fitting(sort);
        }
        let levels = self.levels_left.saturating_sub(1);
        let change = self.with_levels(levels, |builder| builder.fitting(sort));
        match self.below(4) {
            0 | 1 => Expr::sum(place.clone(), change),
            2 if self.has(Feature::Subtraction) => Expr::difference(change, place.clone()),
            _ => Expr::sum(Expr::sum(place.clone(), place.clone()), change),
        }
    }
}
