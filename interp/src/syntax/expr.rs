//! Parses expressions.

use super::parser::{Parsed, Parser};
use super::{SyntaxError, Token};
use crate::limits;
use crate::tree::{BinOp, Expr, ExprKind, INT_MAX, INT_MIN, Operands, Span};

/// How tightly an operator binds, and whether it can be chained without parentheses.
pub(crate) fn precedence(op: BinOp) -> (u8, bool) {
    match op {
        BinOp::Equal => (1, false),
        BinOp::Or => (2, true),
        BinOp::Less | BinOp::Greater => (3, false),
        BinOp::Plus | BinOp::Minus => (4, true),
    }
}

impl Parser<'_> {
    /// In Small20 this takes an assignment too.
    pub(crate) fn expr(&mut self) -> Parsed<Expr> {
        let expr = self.binary(1)?;
        if self.dialect.is_small20() && self.at(b'=') { self.assignment_to(expr) } else { Ok(expr) }
    }

    fn operator(&self) -> Option<BinOp> {
        match self.peek(0) {
            Token::Equals => Some(BinOp::Equal),
            Token::Sign(b'<') => Some(BinOp::Less),
            Token::Sign(b'>') => Some(BinOp::Greater),
            Token::Sign(b'+') => Some(BinOp::Plus),
            Token::Sign(b'-') => Some(BinOp::Minus),
            _ => self.at_word("or").then_some(BinOp::Or),
        }
    }

    fn binary(&mut self, weakest: u8) -> Parsed<Expr> {
        let start = self.span();
        let mut left = self.atom()?;
        let mut previous = None;
        let mut length = 0;
        while let Some(op) = self.operator().filter(|&op| precedence(op).0 >= weakest) {
            let (level, chains) = precedence(op);
            if previous.replace(level) == Some(level) && !chains {
                return Err(self.error("comparisons cannot be chained: add parentheses"));
            }
            length += 1;
            if length > limits::OPERATOR_CHAIN {
                return Err(SyntaxError::chain_too_long(self.span()));
            }
            let habit = (op == BinOp::Minus).then(|| self.habit()).flatten();
            self.advance();
            let right = self.binary(level + 1).map_err(|error| habit.unwrap_or(error))?;
            left =
                Expr { kind: ExprKind::Binary(op, Operands::new(left, right)), span: self.span_from(start) };
        }
        if self.at(b'*') {
            return Err(self.error("there is no multiplication: arithmetic is `+` and `-`"));
        }
        Ok(left)
    }

    pub(crate) fn atom(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let kind = match self.peek(0) {
            Token::Sign(b'(') => return self.bracketed(b')'),
            Token::Sign(b'-') if self.at_negation() => self.nested(Self::negation)?,
            Token::Digits | Token::Sign(b'-') => ExprKind::Number(self.number()?),
            Token::Sign(b'*' | b'&') => self.nested(Self::pointer_operator)?,
            Token::Sign(b'{') => self.nested(Self::array_literal)?,
            Token::Sign(b'@') => ExprKind::Unknown(Box::new(self.unknown()?)),
            _ if self.at_new() => self.new_cell()?,
            _ if self.at_cast() => self.nested(Self::cast)?,
            Token::Name => self.named()?,
            _ if self.eat_word("true") => ExprKind::Bool(true),
            _ if self.eat_word("false") => ExprKind::Bool(false),
            _ => return Err(self.expected("an expression")),
        };
        Ok(Expr { kind, span: self.span_from(start) })
    }

    fn bracketed(&mut self, close: u8) -> Parsed<Expr> {
        self.advance();
        let inner = self.nested(Self::expr)?;
        self.expect(close).map(|()| inner)
    }

    fn named(&mut self) -> Parsed<ExprKind> {
        let name = self.name()?;
        Ok(match self.peek(0) {
            Token::Sign(b'[') => ExprKind::Element { array: name, index: Box::new(self.bracketed(b']')?) },
            Token::Sign(b'(') if self.dialect.is_small20() => return Err(self.not_in_small20("calls")),
            Token::Sign(b'(') => {
                ExprKind::Apply { name, args: self.nested(|parser| parser.parameters(Self::expr))? }
            }
            _ => ExprKind::Name(name),
        })
    }

    pub(crate) fn number(&mut self) -> Parsed<i64> {
        let start = self.span();
        let negative = self.eat(b'-');
        match self.peek(0) {
            Token::Digits => {}
            _ if negative => return Err(self.error("`-` stands only before digits: write `0 - e` to negate")),
            _ => return Err(self.expected("a number")),
        }
        let magnitude = self.advance().parse::<i64>().ok();
        let number = magnitude.map(|magnitude| if negative { -magnitude } else { magnitude });
        number
            .filter(|number| (INT_MIN..=INT_MAX).contains(number))
            .ok_or_else(|| out_of_range(self.span_from(start)))
    }
}

pub(crate) fn out_of_range(span: Span) -> SyntaxError {
    SyntaxError::new(span, format!("the number is outside the range of integers, {INT_MIN} to {INT_MAX}"))
}
