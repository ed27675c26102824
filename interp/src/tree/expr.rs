//! Expressions.

use std::ops::{Deref, DerefMut};

use super::{Name, Span, Type, Unknown};
use crate::limits::deeper;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Number(i64),
    Bool(bool),
    Name(Name),
    Element {
        array: Name,
        index: Box<Expr>,
    },
    Binary(BinOp, Operands),
    Apply {
        name: Name,
        args: Vec<Expr>,
    },
    New(Box<Type>),
    Address(Box<Expr>),
    Deref(Box<Expr>),
    ArrayLiteral(Vec<Expr>),
    Cast(Box<Type>, Box<Expr>),
    /// Small20 only.
    Negate(Box<Expr>),
    /// Small20 only: the place, then the value.
    Assign(Operands),
    Unknown(Box<Unknown>),
}

impl Default for ExprKind {
    fn default() -> Self {
        ExprKind::Number(0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::VariantArray)]
pub enum BinOp {
    #[strum(serialize = "+")]
    Plus,
    #[strum(serialize = "-")]
    Minus,
    #[strum(serialize = "<")]
    Less,
    #[strum(serialize = ">")]
    Greater,
    #[strum(serialize = "==")]
    Equal,
    #[strum(serialize = "or")]
    Or,
}

/// A left and a right operand. A chain of operators is as deep as it is long, so cloning,
/// comparing and dropping must not trust the native stack.
#[derive(Debug)]
pub struct Operands(Box<[Expr; 2]>);

impl Operands {
    pub fn new(left: Expr, right: Expr) -> Operands {
        Operands(Box::new([left, right]))
    }
}

impl Deref for Operands {
    type Target = [Expr; 2];

    fn deref(&self) -> &[Expr; 2] {
        &self.0
    }
}

impl DerefMut for Operands {
    fn deref_mut(&mut self) -> &mut [Expr; 2] {
        &mut self.0
    }
}

impl Clone for Operands {
    fn clone(&self) -> Operands {
        deeper(|| Operands(self.0.clone()))
    }
}

impl PartialEq for Operands {
    fn eq(&self, other: &Operands) -> bool {
        deeper(|| self.0 == other.0)
    }
}

impl Drop for Operands {
    fn drop(&mut self) {
        while let ExprKind::Binary(_, inner) = &mut self.0[0].kind {
            self.0[0] = std::mem::take(&mut inner[0]);
        }
    }
}

impl From<ExprKind> for Expr {
    fn from(kind: ExprKind) -> Expr {
        Expr { kind, span: Span::default() }
    }
}

impl Expr {
    pub fn number(number: i64) -> Expr {
        ExprKind::Number(number).into()
    }

    pub fn boolean(truth: bool) -> Expr {
        ExprKind::Bool(truth).into()
    }

    pub fn name(name: Name) -> Expr {
        ExprKind::Name(name).into()
    }

    pub fn element(array: Name, index: Expr) -> Expr {
        ExprKind::Element { array, index: Box::new(index) }.into()
    }

    pub fn binary(op: BinOp, left: Expr, right: Expr) -> Expr {
        ExprKind::Binary(op, Operands::new(left, right)).into()
    }

    pub fn sum(left: Expr, right: Expr) -> Expr {
        Expr::binary(BinOp::Plus, left, right)
    }

    pub fn difference(left: Expr, right: Expr) -> Expr {
        Expr::binary(BinOp::Minus, left, right)
    }

    pub fn apply(name: Name, args: Vec<Expr>) -> Expr {
        ExprKind::Apply { name, args }.into()
    }

    pub fn allocation(ty: Type) -> Expr {
        ExprKind::New(Box::new(ty)).into()
    }

    pub fn address(place: Expr) -> Expr {
        ExprKind::Address(Box::new(place)).into()
    }

    pub fn pointee(pointer: Expr) -> Expr {
        ExprKind::Deref(Box::new(pointer)).into()
    }

    pub fn cast(ty: Type, operand: Expr) -> Expr {
        ExprKind::Cast(Box::new(ty), Box::new(operand)).into()
    }

    pub fn negate(operand: Expr) -> Expr {
        ExprKind::Negate(Box::new(operand)).into()
    }

    pub fn assign(place: Expr, value: Expr) -> Expr {
        ExprKind::Assign(Operands::new(place, value)).into()
    }
}
