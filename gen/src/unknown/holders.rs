//! Gives a value of a new type to one of the core's constructs: a declaration, an assignment, a call, a `return`
//! or a comparison.

use small21_interp::tree::{BinOp, Block, Decl, Expr, Formal, Mode, Stmt, Type};

use crate::Choices;
use crate::builder::Builder;
use crate::typing::{Holder, Position, Typing, ValueKind};

impl<'t> Builder<'t, '_> {
    /// `kind` is the new type. The typing has one operand, which is the value to give.
    pub(super) fn holding(&mut self, typing: &'t Typing, kind: ValueKind, holder: Holder) -> Stmt {
        let (ty, value) =
            (self.type_of(kind), Expr { span: self.span_of(typing), ..self.last_operand(typing) });
        let (name, inner) = (self.helper_name(), self.helper_name());
        let (decl, mut stmts, held) = match holder {
            Holder::Variable => (Decl::var(ty, name, Some(value)), Vec::new(), Expr::name(name)),
            Holder::Constant => (Decl::constant(ty, name, Some(value)), Vec::new(), Expr::name(name)),
            Holder::Assignment => {
                (Decl::var(ty, name, None), vec![self.assignment(Expr::name(name), value)], Expr::name(name))
            }
            Holder::Element => {
                let element = Expr::element(name, Expr::number(1));
                (Decl::array(ty, name, 2), vec![self.assignment(element.clone(), value)], element)
            }
            Holder::Comparison => {
                let other = Expr::name(self.existing(kind, true));
                return self.reading(Expr::binary(BinOp::Equal, other, value), ValueKind::Bool);
            }
            Holder::ValueFormal | Holder::RefFormal => {
                let mode = if holder == Holder::RefFormal { Mode::Ref } else { Mode::Value };
                let body = Block::of(self.use_of_held(Expr::name(inner), typing, kind).into_iter().collect());
                let callee = Decl::proc(Type::VOID, name, vec![Formal { mode, ty, name: inner }], body);
                // What the callee did to its formal may show in the argument.
                let afterwards = self.use_of_held(value.clone(), typing, kind);
                let stmts = [Stmt::call(name, vec![value])].into_iter().chain(afterwards);
                return Block::new(vec![callee], stmts.collect()).into();
            }
            Holder::Result => {
                let mut exit = Stmt::returning(Some(value));
                if !self.unknown.is_probe && self.one_in(2) {
                    exit = Block::of(vec![exit]).into();
                }
                let call = Expr::apply(name, Vec::new());
                let read =
                    self.use_of_held(call.clone(), typing, kind).unwrap_or_else(|| self.reading(call, kind));
                return Block::new(vec![Decl::proc(ty, name, Vec::new(), Block::of(vec![exit]))], vec![read])
                    .into();
            }
        };
        stmts.extend(self.use_of_held(held, typing, kind));
        Block::new(vec![decl], stmts).into()
    }

    /// Often uses what was stored, or no variable would show that it was stored wrongly. An `int` that went into
    /// a subrange is read back as an `int`, and a queue goes to a construct that takes queues.
    fn use_of_held(&mut self, held: Expr, typing: &Typing, kind: ValueKind) -> Option<Stmt> {
        if self.unknown.is_probe || self.one_in(4) {
            return None;
        }
        if let Some(given) = typing.fills[0].value_kind().filter(|given| *given != kind && self.one_in(2)) {
            return Some(self.reading(held, given));
        }
        let takes_it = |user: &&Typing| {
            user.construct.position != Position::Command
                && user.fills.iter().any(|fill| fill.value_kind() == Some(kind))
        };
        let users: Vec<_> = self.vocabulary().typings.iter().filter(takes_it).collect();
        let user = *users.get(self.below(users.len())).filter(|_| self.has_room())?;
        self.unknown.held = Some((held, kind));
        let stmt = self.exercise(user);
        self.unknown.held = None;
        Some(stmt)
    }

    /// The value that [`Builder::use_of_held`] is looking for a place for, if it suits.
    pub(super) fn held(&mut self, kind: ValueKind, suits: impl Fn(&Expr) -> bool) -> Option<Expr> {
        self.unknown.held.take_if(|(held, own)| *own == kind && suits(held)).map(|(held, _)| held)
    }
}
