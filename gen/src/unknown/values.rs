//! Names, places and values of each kind.

use small21_interp::tree::{BinOp, Decl, DeclKind, Expr, Stmt, Type};
use small21_interp::{Extension, Name};

use super::interference::neutral;
use super::loop_guard::counted;
use crate::Choices;
use crate::builder::{Builder, Passing, Role, Signature, Sort, State, Wanted};
use crate::typing::{Access, ValueKind};

impl ValueKind {
    pub(super) fn sort(self) -> Option<Sort> {
        match self {
            ValueKind::Int => Some(Sort::INT),
            ValueKind::Bool => Some(Sort::BOOL),
            _ => None,
        }
    }
}

impl Builder<'_, '_> {
    /// A new variable of the outermost frame, so that the last state shows it.
    pub(super) fn global(&mut self, sort: Sort) -> Name {
        let (name, init) = (self.helper_name(), self.plain_literal(sort));
        self.unknown.globals.push(Decl::var(sort.written(), name, Some(init)));
        name
    }

    /// A number is a good divisor, step and index.
    pub(super) fn plain_literal(&mut self, sort: Sort) -> Expr {
        if sort == Sort::BOOL { Expr::boolean(self.one_in(2)) } else { Expr::number(self.between(1, 2)) }
    }

    fn global_array(&mut self, element: Sort, length: u8) -> Name {
        let name = self.helper_name();
        self.declare_global_array(name, element, length);
        name
    }

    pub(super) fn declare_global_array(&mut self, name: Name, element: Sort, length: u8) {
        let decl = DeclKind::Array { element: element.written(), length: length.into(), name };
        self.unknown.globals.push(decl.into());
        for index in 0..i64::from(length) {
            let value = if element == Sort::INT {
                Expr::number(self.between(1, 9))
            } else {
                self.plain_literal(element)
            };
            self.unknown.preamble.push(self.assignment(Expr::element(name, Expr::number(index)), value));
        }
    }

    /// The name of something that exists and holds a value. A `plain` one holds a small number.
    pub(super) fn existing(&mut self, kind: ValueKind, plain: bool) -> Name {
        let role = match (kind, kind.array()) {
            (ValueKind::New(specimen), _) => return self.specimen_variable(specimen),
            (ValueKind::Grid, _) => {
                let name = self.helper_name();
                self.unknown.globals.push(Decl::array(Type::INT.array_of(3), name, 4));
                return name;
            }
            (ValueKind::Function | ValueKind::Procedure, _) => {
                let result = (kind == ValueKind::Function).then_some(Sort::INT);
                return self
                    .helper_proc(&Signature { result, formals: vec![(Passing::Value, Sort::INT)] }, true);
            }
            (_, Some((element, length))) => Role::full_array(element.sort().unwrap_or(Sort::INT), length),
            (_, None) => Role::Var(kind.sort().unwrap_or(Sort::INT), State::Defined),
        };
        let has_any_length = !plain && self.one_in(2);
        let suits = |other| match (role, other) {
            (Role::Array { element, .. }, Role::Array { length, .. }) if has_any_length => {
                other == Role::full_array(element, length)
            }
            _ => other == role,
        };
        let visible = if plain || self.one_in(6) { None } else { self.pick(suits) };
        match (visible, role) {
            (Some(entry), _) => self.scope[entry].name,
            (_, Role::Array { element, length, .. }) => self.global_array(element, length),
            _ => self.global(kind.sort().unwrap_or(Sort::INT)),
        }
    }

    /// The type as it is written. Its setting comes along, since a type may need a declaration.
    pub(super) fn type_of(&mut self, kind: ValueKind) -> Type {
        if let ValueKind::New(specimen) = kind {
            self.include(self.vocabulary().specimens[specimen].setting, usize::MAX);
        }
        self.vocabulary().written(kind).unwrap_or(Type::VOID)
    }

    fn specimen_variable(&mut self, specimen: usize) -> Name {
        let ty = self.type_of(ValueKind::New(specimen));
        let is_blank = self.vocabulary().specimens[specimen].is_blank;
        let value = if !is_blank && self.one_in(3) { None } else { self.produced(ValueKind::New(specimen)) };
        match value {
            Some(value) => self.hoist(|_, name| Decl::var(ty, name, Some(value))),
            None => self.one_of(&self.vocabulary().specimens[specimen].names),
        }
    }

    /// A new construct that gives this kind of value. Deep down, only one that does not need it in turn.
    fn produced(&mut self, kind: ValueKind) -> Option<Expr> {
        let is_shallow = self.unknown.inside.len() < 2 && !self.unknown.is_probe;
        let producers = self.vocabulary().typings.iter().filter(|typing| {
            let is_leaf = typing
                .fills
                .iter()
                .all(|fill| !matches!(fill.value_kind(), Some(ValueKind::New(_) | ValueKind::Nameless)));
            typing.gives(Access::Read, kind) && typing.within.is_none() && (is_leaf || is_shallow)
        });
        let producers: Vec<_> = producers.collect();
        let typing = *producers.get(self.below(producers.len()))?;
        Some(self.with_levels(0, |builder| builder.expr_of(typing)))
    }

    /// In a probe it is neither a place nor a literal.
    pub(super) fn value_of(&mut self, kind: ValueKind) -> Expr {
        let Some(sort) = kind.sort() else {
            let wants_variable = !self.unknown.is_probe && kind != ValueKind::Nameless && self.one_in(3);
            let produced = if wants_variable { None } else { self.produced(kind) };
            return produced.unwrap_or_else(|| Expr::name(self.existing(kind, self.unknown.is_probe)));
        };
        if self.unknown.is_probe {
            let (op, neutral) = neutral(sort);
            return Expr::binary(op, self.plain_literal(sort), neutral);
        }
        self.with_effects(sort, |builder| builder.expr(sort))
    }

    pub(super) fn place_of(&mut self, kind: ValueKind, plain: bool) -> Expr {
        match kind.sort().filter(|_| !plain).map(|sort| (sort, self.below(4))) {
            Some((sort, 1 | 2)) => {
                let is_written = !self.one_in(3);
                self.place(Wanted::to_share(sort, is_written))
            }
            Some((sort, 3)) => {
                let shared = self.pick_name(
                    |role| matches!(role, Role::Array { element, length: 2.., .. } if element == sort),
                );
                let array = shared.unwrap_or_else(|| self.global_array(sort, 2));
                let index = Sort::INT.below(2);
                Expr::element(array, self.with_effects(index, |builder| builder.leaf(index)))
            }
            _ => Expr::name(self.existing(kind, plain)),
        }
    }

    pub(super) fn still_place(&mut self) -> Expr {
        if self.one_in(4) {
            return Expr::element(self.existing(ValueKind::Ints, false), Expr::number(self.between(0, 2)));
        }
        Expr::name(self.existing(ValueKind::Int, false))
    }

    /// A call of a new function with these statements.
    pub(super) fn function_of(&mut self, sort: Sort, body: impl FnOnce(&mut Self) -> Vec<Stmt>) -> Expr {
        let signature = Signature { result: Some(sort), formals: Vec::new() };
        let name = self.hoist(|builder, name| {
            builder.proc_with(name, &signature, |builder| (Vec::new(), body(builder)))
        });
        Expr::apply(name, Vec::new())
    }

    /// `n = n + n + k`, whose result depends on the number and the order of such statements.
    pub(super) fn log_effect(&mut self) -> Stmt {
        let effect_log = self.unknown.effect_log.unwrap_or_else(|| self.global(Sort::INT));
        self.unknown.effect_log = Some(effect_log);
        let doubled = Expr::sum(Expr::name(effect_log), Expr::name(effect_log));
        let entry = Expr::number(self.between(1, 9));
        self.assignment(Expr::name(effect_log), Expr::sum(doubled, entry))
    }

    /// With `nat` a bare literal is not an `int`.
    pub(super) fn exact_int(&self, number: i64) -> Expr {
        let literal = Expr::number(number);
        if self.dialect.has(Extension::Nat) { Expr::cast(Type::INT, literal) } else { literal }
    }

    /// A condition that settles on `end` after a few evaluations, whatever happens between them.
    pub(super) fn settling(&mut self, end: bool) -> Expr {
        let counter = self.counter();
        let turns = self.one_of(&[1, 2, 0, 3]);
        if self.dialect.is_small20() {
            let step = Expr::sum(Expr::name(counter), Expr::number(1));
            return settled(Expr::assign(Expr::name(counter), step), turns + 1, end);
        }
        self.function_of(Sort::BOOL, |builder| {
            let mut result = settled(Expr::name(counter), turns + 1, true);
            if !builder.unknown.is_probe && builder.one_in(3) {
                result = Expr::binary(BinOp::Or, result, builder.expr(Sort::BOOL));
            }
            if !end {
                result = Expr::binary(BinOp::Equal, result, Expr::boolean(false));
            }
            vec![counted(counter), Stmt::returning(Some(result))]
        })
    }

    pub(super) fn counter(&mut self) -> Name {
        let name = self.helper_name();
        self.unknown.globals.push(Decl::var(Type::INT, name, Some(Expr::number(0))));
        name
    }
}

/// Is `end` once `count` has reached `limit`, and the opposite before.
pub(super) fn settled(count: Expr, limit: i64, end: bool) -> Expr {
    match end {
        true => Expr::binary(BinOp::Greater, count, Expr::number(limit - 1)),
        false => Expr::binary(BinOp::Less, count, Expr::number(limit)),
    }
}
