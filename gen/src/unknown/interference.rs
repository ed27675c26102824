//! Makes the operands of an unknown node affect each other. Most slips show only then: if a student's `Find(a, e)`
//! searches the array `a` in a stale store, it takes an `e` that writes to `a` to see it.

use itertools::Itertools;
use small21_interp::Name;
use small21_interp::tree::{BinOp, Decl, Expr, Stmt};

use super::loop_guard::counted;
use crate::Choices;
use crate::builder::{Builder, Role, Sort, State};
use crate::typing::{Fill, Position, Typing, ValueKind};

/// How often one recursive call is made.
const REENTRIES: i64 = 2;

impl Builder<'_, '_> {
    /// Declares what the operands of the construct under test may name, where all productions can use it.
    pub(super) fn declare_shared(&mut self, subject: &Typing) {
        let kinds = subject.fills.iter().filter_map(|fill| fill.value_kind());
        for kind in kinds.chain([ValueKind::Int]).unique() {
            if let Some((element, length)) = kind.array() {
                let element = element.sort().unwrap_or(Sort::INT);
                self.shared_array(element, length);
                if self.one_in(2) {
                    let other_length = self.one_of(&[length, 2, 4, 1, 5]);
                    self.shared_array(element, other_length);
                }
            }
            let Some(sort) = kind.sort() else { continue };
            let (name, init) = (self.declare(Role::Var(sort, State::Defined)), self.plain_literal(sort));
            self.unknown.globals.push(Decl::var(sort.written(), name, Some(init)));
            if subject.fills.contains(&Fill::Place(kind)) {
                self.another_place(sort);
            }
        }
    }

    /// Often a variable or an array that has no value yet, or an array that has.
    fn another_place(&mut self, sort: Sort) {
        match self.below(4) {
            0 => {
                let name = self.declare(Role::Var(sort, State::Undefined));
                self.unknown.globals.push(Decl::var(sort.written(), name, None));
            }
            1 => {
                let name = self.declare(Role::Array { element: sort, length: 2, defined: 0 });
                self.unknown.globals.push(Decl::array(sort.written(), name, 2));
            }
            2 => self.shared_array(sort, 2),
            _ => {}
        }
    }

    fn shared_array(&mut self, element: Sort, length: u8) {
        let name = self.declare(Role::full_array(element, length));
        self.declare_global_array(name, element, length);
    }

    /// Often gives an expression side effects, so that every evaluation of it shows.
    pub(super) fn with_effects(&mut self, sort: Sort, value: impl FnOnce(&mut Self) -> Expr) -> Expr {
        if self.dialect.is_small20() || self.unknown.is_probe || !self.one_in(3) {
            return value(self);
        }
        if self.one_in(2) {
            return self.function_of(sort, |builder| builder.effects_then(value));
        }
        // Outside the function, the value can use the names that the node binds.
        let (op, neutral) = neutral(sort);
        let call = self.function_of(sort, |builder| builder.effects_then(|_| neutral));
        let mut operands = [call, value(self)];
        operands.rotate_left(self.below(2));
        let [left, right] = operands;
        Expr::binary(op, left, right)
    }

    /// A function's body: it records that it ran, often writes to something or uses a new construct, and returns.
    fn effects_then(&mut self, result: impl FnOnce(&mut Self) -> Expr) -> Vec<Stmt> {
        let mut stmts = vec![self.log_effect()];
        stmts.extend(self.reentry());
        match self.below(6) {
            1..4 => stmts.push(self.with_levels(0, Builder::update)),
            4 => {
                let typing = self.pick_typing(|typing| typing.construct.position != Position::Command);
                stmts.extend(typing.map(|typing| self.with_levels(0, |builder| builder.exercise(typing))));
            }
            _ => {}
        }
        stmts.push(Stmt::returning(Some(result(self))));
        stmts
    }

    /// Often a call of the procedure that holds the node, so that a second use starts before the first ends.
    pub(super) fn reentry(&mut self) -> Option<Stmt> {
        let (callee, result) = self.unknown.enclosing_proc.filter(|_| self.one_in(2))?;
        let argument = self.leaf(Sort::INT);
        self.recursion_of(callee, argument, result)
    }

    /// A recursive call that is made only a few times. Nothing, if the target has no `if` to stop it with.
    pub(super) fn recursion_of(
        &mut self,
        callee: Name,
        argument: Expr,
        result: Option<Sort>,
    ) -> Option<Stmt> {
        (!self.vocabulary().lacks_conditional).then_some(())?;
        let counter = self.counter();
        let body = Stmt::sequence(vec![counted(counter), self.call_with(callee, vec![argument], result)]);
        Some(Stmt::when(Expr::binary(BinOp::Less, Expr::name(counter), Expr::number(REENTRIES)), body))
    }

    /// A string operand that trials found no meaning for. It is often the string of an earlier node, or a variable's
    /// name, in case it names a handler or binds a name. It is sometimes empty, in case it is data.
    pub(super) fn text_without_meaning(&mut self, position: Position) -> Name {
        // Half as often in a declaration, which is refused if it repeats a name.
        let reused = match self.below(if position == Position::Decl { 16 } else { 8 }) {
            1 | 2 => self.unknown.last_text,
            3 | 4 => self.pick_name(|role| role == Role::Var(Sort::INT, State::Defined)),
            5 => self.one_in(2).then(|| self.one_of(&["", "w", "w"]).into()),
            _ => None,
        };
        let text = reused.unwrap_or_else(|| self.helper_name());
        *self.unknown.last_text.insert(text)
    }
}

/// An operator, and the operand that leaves the other's value as it is.
pub(super) fn neutral(sort: Sort) -> (BinOp, Expr) {
    if sort == Sort::BOOL { (BinOp::Or, Expr::boolean(false)) } else { (BinOp::Plus, Expr::number(0)) }
}
