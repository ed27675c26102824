//! Puts an unknown node in its context, so that it runs and what it gives ends up in a cell.

use std::ptr;

use small21_interp::Name;
use small21_interp::tree::{BinOp, Block, Decl, Expr, ExprKind, Formal, Mode, Span, Stmt, StmtKind};

use super::operands::{Binder, binder_role};
use crate::Choices;
use crate::builder::{Builder, Passing, Role, Signature, Sort};
use crate::typing::{Access, Context, Position, Typing, Use, ValueKind};

impl<'t> Builder<'t, '_> {
    /// The subject's nodes are marked.
    pub(super) fn span_of(&mut self, typing: &Typing) -> Span {
        if !self.unknown.subject.is_some_and(|subject| ptr::eq(subject, typing)) {
            return Span::default();
        }
        self.unknown.has_subject = true;
        Span::MARK
    }

    pub(super) fn expr_of(&mut self, typing: &'t Typing) -> Expr {
        Expr { span: self.span_of(typing), kind: ExprKind::Unknown(Box::new(self.unknown_node(typing).0)) }
    }

    /// A statement that uses a typing of any position.
    pub(super) fn exercise(&mut self, typing: &'t Typing) -> Stmt {
        self.spend();
        if let Some(host) =
            typing.within.as_deref().filter(|host| !self.unknown.inside.contains(&host.construct.name))
        {
            self.unknown.enclosed = Some(typing);
            let stmt = self.exercise(host);
            self.unknown.enclosed = None;
            return stmt;
        }
        match (typing.construct.position, typing.context) {
            (_, Context::Formal(kind, access)) => self.passing_to(typing, kind, access),
            (_, Context::Held(kind, holder)) => self.holding(typing, kind, holder),
            (_, Context::Gives(meaning)) => {
                let expr = self.expr_of(typing);
                self.uses(expr, meaning)
            }
            (_, Context::Compared) => {
                let expr = self.expr_of(typing);
                self.reading(Expr::binary(BinOp::Equal, expr.clone(), expr), ValueKind::Bool)
            }
            (Position::Decl | Position::Type, _) => self.declaring(typing),
            _ => Stmt { span: self.span_of(typing), kind: StmtKind::Unknown(self.unknown_node(typing).0) },
        }
    }

    /// As [`Builder::exercise`], but now and then in a procedure of its own, which its operands can leave or call.
    pub(super) fn exercise_somewhere(&mut self, typing: &'t Typing) -> Stmt {
        let can_move = typing.construct.position != Position::Command && !self.dialect.is_small20();
        if self.unknown.is_probe || !can_move || !self.one_in(4) {
            return self.exercise(typing);
        }
        let result = (!self.one_in(3)).then_some(Sort::INT);
        let signature = Signature { result, formals: vec![(Passing::Value, Sort::INT)] };
        let may_recur = !typing.construct.is_sealed && self.one_in(2);
        let name = self.repeated(1, |builder| {
            builder.hoist(|builder, name| {
                builder.proc_with(name, &signature, |builder| {
                    let formals = builder.bind_formals(&signature, None);
                    let outer = std::mem::replace(
                        &mut builder.unknown.enclosing_proc,
                        may_recur.then_some((name, result)),
                    );
                    let mut stmts = vec![builder.exercise(typing), builder.log_effect()];
                    builder.unknown.enclosing_proc = outer;
                    stmts.extend(result.map(|sort| Stmt::returning(Some(builder.leaf(sort)))));
                    (formals, stmts)
                })
            })
        });
        let argument = self.leaf(Sort::INT);
        self.call_with(name, vec![argument], result)
    }

    /// A function's result goes where the last state shows it.
    pub(super) fn call_with(&mut self, name: Name, args: Vec<Expr>, result: Option<Sort>) -> Stmt {
        match result {
            Some(_) => self.reading(Expr::apply(name, args), ValueKind::Int),
            None => Stmt::call(name, args),
        }
    }

    pub(super) fn bind_binder(&mut self, Binder { name, meaning }: Binder) {
        self.scope.bind(name, binder_role(meaning).unwrap_or(Role::Unusable));
    }

    pub(super) fn uses_of_binders(&mut self, binders: &[Binder]) -> Vec<Stmt> {
        let meant = binders.iter().filter_map(|binder| Some((binder.name.name(), binder.meaning?)));
        meant.map(|(name, meaning)| self.uses_of_name(name, meaning)).collect()
    }

    fn uses_of_name(&mut self, name: Name, Use(access, kind): Use) -> Stmt {
        match (kind, kind.array()) {
            (_, Some((element, length))) => {
                self.uses(Expr::element(name, Expr::number(i64::from(length) - 1)), Use(access, element))
            }
            (ValueKind::Procedure | ValueKind::Function, _) => {
                // A new kind of procedure may keep something from one call to the next.
                let calls = if self.unknown.is_probe { 1 } else { self.one_of(&[1, 2, 3]) };
                let call = |_| {
                    let args = self.one_argument();
                    self.call_with(name, args, (kind == ValueKind::Function).then_some(Sort::INT))
                };
                Stmt::sequence((0..calls).map(call).collect())
            }
            _ => self.uses(Expr::name(name), Use(access, kind)),
        }
    }

    /// A new kind of procedure may well do without it.
    fn one_argument(&mut self) -> Vec<Expr> {
        if !self.unknown.is_probe && self.one_in(5) {
            Vec::new()
        } else {
            vec![self.value_of(ValueKind::Int)]
        }
    }

    pub(super) fn uses(&mut self, expr: Expr, Use(access, kind): Use) -> Stmt {
        let order: &[Access] = match access {
            Access::Read => return self.reading(expr, kind),
            Access::Both if self.unknown.is_probe => &[Access::Read, Access::Write],
            Access::Write if self.unknown.is_probe => &[Access::Write],
            Access::Both if self.one_in(2) => &[Access::Read],
            _ if self.one_in(2) => &[Access::Write],
            _ => &[Access::Write, Access::Read],
        };
        let step = |access: &Access| match access {
            Access::Read => self.reading(expr.clone(), kind),
            _ => {
                let value = self.value_of(kind);
                self.assignment(expr.clone(), value)
            }
        };
        Stmt::sequence(order.iter().map(step).collect())
    }

    /// A new type may allow only one of assigning and initialising.
    pub(super) fn reading(&mut self, expr: Expr, kind: ValueKind) -> Stmt {
        let place = match kind {
            ValueKind::New(_) if self.one_in(2) => {
                let decl = Decl::var(self.type_of(kind), self.helper_name(), Some(expr));
                return Block::new(vec![decl], Vec::new()).into();
            }
            _ => self.existing(kind, true),
        };
        self.assignment(Expr::name(place), expr)
    }

    /// A procedure with a formal of the new mode, and a call of it.
    fn passing_to(&mut self, typing: &'t Typing, kind: ValueKind, access: Option<Access>) -> Stmt {
        let is_probe = self.unknown.is_probe;
        let result = (!is_probe && self.one_in(3)).then_some(Sort::INT);
        let (span, mode) = (self.span_of(typing), Mode::Unknown(Box::new(self.unknown_node(typing).0)));
        let fill = |builder: &mut Self, name| {
            let binder = Binder { name: builder.new_name(), meaning: access.map(|access| Use(access, kind)) };
            builder.bind_binder(binder);
            let mut stmts = builder.uses_of_binders(&[binder]);
            if !is_probe && builder.one_in(4) {
                let argument = builder.last_operand(typing);
                stmts.extend(builder.recursion_of(name, argument, result));
                stmts.extend(builder.uses_of_binders(&[binder]));
            }
            if !is_probe {
                stmts.extend(builder.block_items(Some(result)));
            }
            (vec![Formal { mode, ty: builder.type_of(kind), name: binder.name.name() }], stmts)
        };
        self.unknown.inside.push(typing.construct.name);
        let signature = Signature { result, formals: Vec::new() };
        let name = self.repeated(1, |builder| {
            builder.hoist(|builder, name| Decl {
                span,
                ..builder.proc_with(name, &signature, |builder| fill(builder, name))
            })
        });
        let args = vec![self.last_operand(typing)];
        self.unknown.inside.pop();
        self.call_with(name, args, result)
    }

    pub(super) fn last_operand(&mut self, typing: &'t Typing) -> Expr {
        let mut node = self.start_node(typing);
        self.expr_operand(typing.fills.len() - 1, &mut node)
    }
}
