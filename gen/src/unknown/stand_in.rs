//! Code of the core that an unfinished construct may amount to.

use std::fmt;

use small21_interp::tree::{
    BaseType, BinOp, Block, Decl, DeclKind, Expr, ExprKind, Flow, Formal, Mode, Node, NodeMut, Operand, Stmt,
    StmtKind, Type, Unknown, Walk,
};
use small21_interp::{Name, Program};
use strum::VariantArray;

use crate::typing::Position;

/// Operands are counted from 0, among those of their own sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StandIn {
    Nothing,
    Statement(usize),
    Sequence,
    Block,
    If(usize),
    /// An `if` with an empty body.
    Test,
    Assignment,
    Number(i64),
    Truth(bool),
    Expression(usize),
    Operator(BinOp),
    Variable,
    Constant,
    ByValue,
    ByRef,
    Int,
    Bool,
}

/// A node's own operands, by sort.
#[derive(Default)]
struct Parts {
    exprs: Vec<Expr>,
    stmts: Vec<Stmt>,
    types: Vec<Type>,
    texts: Vec<Name>,
}

impl Parts {
    fn of(unknown: &Unknown) -> Parts {
        let mut parts = Parts::default();
        unknown.walk(|node| {
            match node {
                Node::Expr(expr) => parts.exprs.push(expr.clone()),
                Node::Stmt(stmt) => parts.stmts.push(stmt.clone()),
                Node::Type(ty) => parts.types.push(ty.clone()),
                Node::Text(text) => parts.texts.push(*text),
                Node::Operand(Operand::Decls(_) | Operand::Body(_) | Operand::Formals(_)) => {}
                _ => return Flow::Enter,
            }
            Flow::Skip
        });
        parts
    }

    fn expr(&self, position: usize) -> Option<Expr> {
        self.exprs.get(position).cloned()
    }
}

impl StandIn {
    /// The plainest come first.
    pub fn all(position: Position, has_statements: bool) -> Vec<StandIn> {
        use StandIn::*;
        match position {
            Position::Stmt if has_statements => {
                vec![Nothing, Statement(0), Statement(1), Sequence, Block, Test, If(0), If(1)]
            }
            Position::Stmt => vec![Nothing, Assignment],
            Position::Expr => {
                let plain = [Number(0), Number(1), Truth(false), Truth(true)].into_iter();
                let operators = BinOp::VARIANTS.iter().copied().map(Operator);
                plain.chain((0..3).map(Expression)).chain(operators).collect()
            }
            Position::Decl => vec![Nothing, Variable, Constant],
            Position::Mode => vec![ByValue, ByRef],
            Position::Type => vec![Int, Bool],
            Position::Holder | Position::Command => Vec::new(),
        }
    }

    /// The program with this in place of each use of the constructor. Nothing, if some use lacks the operands.
    pub fn replacing(self, constructor: Name, program: &Program) -> Option<Program> {
        let mut twin = program.clone();
        let parts = |unknown: &Unknown| (unknown.name == constructor).then(|| Parts::of(unknown));
        twin.edit_bottom_up(|node| match node {
            NodeMut::Stmt(stmt)
                if let StmtKind::Unknown(unknown) = &stmt.kind
                    && let Some(new) = parts(unknown).and_then(|parts| self.stmt(parts)) =>
            {
                *stmt = new;
            }
            NodeMut::Expr(expr)
                if let ExprKind::Unknown(unknown) = &expr.kind
                    && let Some(new) = parts(unknown).and_then(|parts| self.expr(&parts)) =>
            {
                *expr = new;
            }
            NodeMut::Decls(decls) => decls.retain_mut(|decl| {
                let DeclKind::Unknown(unknown) = &decl.kind else { return true };
                let Some(parts) = parts(unknown) else { return true };
                if let Some(new) = self.decl(&parts) {
                    *decl = new;
                }
                self != StandIn::Nothing
            }),
            NodeMut::Formal(Formal { mode, .. }) if matches!(&*mode, Mode::Unknown(it) if it.name == constructor) => {
                *mode = if self == StandIn::ByRef { Mode::Ref } else { Mode::Value };
            }
            NodeMut::Type(Type { base, .. }) if matches!(&*base, BaseType::Unknown(it) if it.name == constructor) => {
                *base = if self == StandIn::Bool { BaseType::Bool } else { BaseType::Int };
            }
            _ => {}
        });
        (!twin.unknown_names().contains(&constructor)).then_some(twin)
    }

    fn stmt(self, parts: Parts) -> Option<Stmt> {
        Some(match self {
            StandIn::Nothing => Stmt::default(),
            StandIn::Statement(position) => parts.stmts.get(position)?.clone(),
            StandIn::Sequence => Stmt::sequence(parts.stmts),
            StandIn::Block => Block::of(parts.stmts).into(),
            StandIn::If(position) => Stmt::when(parts.expr(0)?, parts.stmts.get(position)?.clone()),
            StandIn::Test => Stmt::when(parts.expr(0)?, Stmt::default()),
            StandIn::Assignment => Stmt::assign(parts.expr(0)?, parts.expr(1)?),
            _ => return None,
        })
    }

    fn expr(self, parts: &Parts) -> Option<Expr> {
        match self {
            StandIn::Number(number) => Some(Expr::number(number)),
            StandIn::Truth(truth) => Some(Expr::boolean(truth)),
            StandIn::Expression(position) => parts.expr(position),
            StandIn::Operator(op) => Some(Expr::binary(op, parts.expr(0)?, parts.expr(1)?)),
            _ => None,
        }
    }

    fn decl(self, parts: &Parts) -> Option<Decl> {
        let (ty, name) = (parts.types.first()?.clone(), *parts.texts.first()?);
        match self {
            StandIn::Variable => Some(Decl::var(ty, name, parts.expr(0))),
            StandIn::Constant => Some(Decl::constant(ty, name, parts.expr(0))),
            _ => None,
        }
    }
}

/// To follow a constructor's name.
impl fmt::Display for StandIn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ordinal = |position: usize| ["first", "second", "third"][position];
        match *self {
            StandIn::Nothing => f.write_str("does nothing at all"),
            StandIn::Statement(position) => write!(f, "only runs its {} statement, once", ordinal(position)),
            StandIn::Sequence => f.write_str("does just what SeqS does"),
            StandIn::Block => f.write_str("does just what BlockS does"),
            StandIn::If(position) => {
                write!(f, "does just what IfT does, with its {} statement", ordinal(position))
            }
            StandIn::Test => f.write_str("only evaluates its condition"),
            StandIn::Assignment => f.write_str("does just what Upd does"),
            StandIn::Number(number) => write!(f, "always gives {number}"),
            StandIn::Truth(truth) => write!(f, "always gives {truth}"),
            StandIn::Expression(position) => write!(f, "always gives its {} operand", ordinal(position)),
            StandIn::Operator(op) => write!(f, "does just what `{}` does", <&str>::from(op)),
            StandIn::Variable => f.write_str("does just what Var does"),
            StandIn::Constant => f.write_str("does just what Const does"),
            StandIn::ByValue => f.write_str("does just what Value does"),
            StandIn::ByRef => f.write_str("does just what Ref does"),
            StandIn::Int => f.write_str("is just another name for Int"),
            StandIn::Bool => f.write_str("is just another name for Bool"),
        }
    }
}
