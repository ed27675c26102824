//! Lifts expressions.

use strum::VariantArray;

use super::{Lifter, expected, number};
use crate::limits;
use crate::syntax::parser::Parsed;
use crate::syntax::{SyntaxError, precedence};
use crate::term::lower::operator;
use crate::term::{Con, Sort, Term, TermKind};
use crate::tree::{BinOp, Expr, ExprKind, Operands};

impl Lifter {
    /// A chain of operators leans to the left and may be far longer than the limit on nesting, so it
    /// is climbed in a loop.
    pub fn expr(&self, mut term: &Term) -> Parsed<Expr> {
        let (mut chain, mut weakest) = (Vec::new(), 0);
        while let Some(op) = self.operator(term).filter(|&op| precedence(op).0 >= weakest) {
            if chain.len() == limits::OPERATOR_CHAIN {
                return Err(SyntaxError::chain_too_long(term.span));
            }
            let (level, chains) = precedence(op);
            weakest = level + u8::from(!chains);
            chain.push((op, term));
            term = &term.parts()[0];
        }
        if chain.is_empty() {
            return Ok(Expr { kind: self.atom(term)?, span: term.span });
        }
        chain.into_iter().try_rfold(self.operand_above(term, weakest)?, |left, (op, whole)| {
            let right = self.operand_above(&whole.parts()[1], precedence(op).0 + 1)?;
            Ok(Expr { kind: ExprKind::Binary(op, Operands::new(left, right)), span: whole.span })
        })
    }

    fn operator(&self, term: &Term) -> Option<BinOp> {
        let con = self.published(term)?;
        BinOp::VARIANTS.iter().copied().find(|&op| operator(op) == con)
    }

    /// An operand is a level of nesting where its text needs parentheses.
    fn operand_above(&self, term: &Term, weakest: u8) -> Parsed<Expr> {
        match self.operator(term) {
            Some(op) if precedence(op).0 < weakest => self.nested(term, Self::expr),
            _ => self.expr(term),
        }
    }

    fn atom(&self, term: &Term) -> Parsed<ExprKind> {
        let inner = |term| self.nested(term, Self::expr);
        Ok(match self.view(term, Sort::Exp) {
            Some((Con::N, [digits])) => ExprKind::Number(number(digits)?),
            Some((Con::B, [truth])) => ExprKind::Bool(boolean(truth)?),
            Some((Con::Val, [name])) => ExprKind::Name(self.name(name)?),
            Some((Con::Arrow1 | Con::GetArrow, [array, index])) => {
                ExprKind::Element { array: self.name(array)?, index: Box::new(inner(index)?) }
            }
            Some((Con::Apply | Con::MultiApply, [name, args])) if !self.is_new(args) => {
                ExprKind::Apply { name: self.name(name)?, args: self.args(args)? }
            }
            Some((Con::New, [ty])) => ExprKind::New(Box::new(self.ty(ty)?)),
            Some((Con::Addr, [place])) => ExprKind::Address(Box::new(inner(place)?)),
            Some((Con::Deref, [pointer])) => ExprKind::Deref(Box::new(inner(pointer)?)),
            Some((Con::ArrayE, [elements])) => {
                ExprKind::ArrayLiteral(elements.parts().iter().map(inner).collect::<Parsed<_>>()?)
            }
            Some((Con::Cast, [ty, operand])) => {
                ExprKind::Cast(Box::new(self.ty(ty)?), Box::new(inner(operand)?))
            }
            Some((Con::Neg, [operand])) => ExprKind::Negate(Box::new(inner(operand)?)),
            Some((Con::Upd20, [place, value])) => {
                ExprKind::Assign(Operands::new(inner(place)?, inner(value)?))
            }
            _ => ExprKind::Unknown(Box::new(self.unknown(term, Sort::Exp)?)),
        })
    }

    pub(super) fn optional(&self, term: &Term) -> Parsed<Option<Expr>> {
        (!self.is(term, Con::Ee)).then(|| self.expr(term)).transpose()
    }

    pub(super) fn args(&self, term: &Term) -> Parsed<Vec<Expr>> {
        self.parameters(term, [Con::Eap, Con::Sap, Con::Esap], |arg| match self.view(arg, Sort::Apars) {
            Some((Con::Ap, [expr])) => self.nested(expr, Self::expr),
            _ => Err(expected(arg, "an argument, `AP expression`")),
        })
    }
}

fn boolean(term: &Term) -> Parsed<bool> {
    match &term.kind {
        TermKind::Con(name, none) if none.is_empty() && matches!(name.as_str(), "True" | "true") => Ok(true),
        TermKind::Con(name, none) if none.is_empty() && matches!(name.as_str(), "False" | "false") => {
            Ok(false)
        }
        _ => Err(expected(term, "`True` or `False`")),
    }
}
