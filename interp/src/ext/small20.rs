//! Small20, the previous year's language: one flat list of declarations and expressions.

use crate::check::types::Known;
use crate::check::{At, Checker};
use crate::machine::value::Value;
use crate::machine::{Machine, Observer, Rule, Step, Ty, require};
use crate::syntax::parser::{Parsed, Parser};
use crate::syntax::printer::Printer;
use crate::syntax::{SyntaxError, Token};
use crate::tree::{Decl, DeclKind, Expr, ExprKind, Operands, Span, Stmt, StmtKind, Type};
use crate::{Dialect, Error};

impl Parser<'_> {
    pub(crate) fn small20_item(&mut self) -> Parsed<Stmt> {
        let start = self.span();
        self.refuse_nat_type()?;
        let kind = match self.small20_decl()? {
            Some(kind) => StmtKind::Declare(Box::new(Decl { kind, span: self.span_from(start) })),
            None if matches!(self.text(0), "if" | "goto" | "return" | "const") => {
                return Err(self.not_in_small20(&format!("`{}`", self.text(0))));
            }
            None => {
                let habit = self.habit();
                let expr = self.expr().and_then(|expr| self.expect(b';').map(|()| expr));
                StmtKind::Eval(expr.map_err(|error| habit.unwrap_or(error))?)
            }
        };
        Ok(Stmt { kind, span: self.span_from(start) })
    }

    fn small20_decl(&mut self) -> Parsed<Option<DeclKind>> {
        if self.at_unknown_decl() {
            return self.unknown_decl().map(Some);
        }
        if self.at_word("final") || self.at_word("var") {
            let constant = self.advance() == "final";
            let (ty, name) = (Type::plain(self.base_type()?), self.name()?);
            if constant && !self.at(b'=') {
                return Err(self.expected("`=` and the constant's value"));
            }
            let init = self.initialiser()?;
            return Ok(Some(if constant {
                DeclKind::Const { ty, name, init }
            } else {
                DeclKind::Var { ty, name, init }
            }));
        }
        if !self.at_type_word(0) && !self.at_unknown_type() {
            return Ok(None);
        }
        if self.peek(1) == Token::Name && self.at_type_word(0) {
            return Err(self.error(
                "Small20 declares with `var`, `final` or `array`: for this form use `--dialect small21`",
            ));
        }
        let element = Type::plain(self.base_type()?);
        self.expect_word("array")?;
        let name = self.name()?;
        self.expect(b'[')?;
        let length = self.number()?;
        self.expect(b']')?;
        self.expect(b';').map(|()| Some(DeclKind::Array { element, length, name }))
    }

    /// In Small21 Small20's words are names, so it takes the next word to tell.
    pub(crate) fn refuse_small20_decl(&self) -> Parsed<()> {
        let type_at = |distance| matches!(self.text(distance), "int" | "bool" | "nat");
        let array = type_at(0) && self.text(1) == "array" && self.peek(2) == Token::Name;
        if !(array || (matches!(self.text(0), "var" | "final") && type_at(1))) {
            return Ok(());
        }
        let extensions = self.dialect.extensions().iter();
        let small20 = extensions
            .fold(Dialect::SMALL20, |dialect, extension| dialect.with(extension).unwrap_or(dialect));
        Err(self.error(format!("this declaration is Small20's: use `--dialect {small20}`")))
    }

    pub(crate) fn not_in_small20(&self, what: &str) -> SyntaxError {
        self.error(format!("Small20 has no {what}: use `--dialect small21`"))
    }

    /// From the `=`. Assignment groups to the right.
    pub(crate) fn assignment_to(&mut self, place: Expr) -> Parsed<Expr> {
        self.advance();
        let value = self.nested(Self::expr)?;
        Ok(Expr { span: self.span_from(place.span), kind: ExprKind::Assign(Operands::new(place, value)) })
    }

    /// `-2` is a literal, and `-(2)` a negation.
    pub(crate) fn at_negation(&self) -> bool {
        self.dialect.is_small20() && !(self.peek(1) == Token::Digits && self.touches_next())
    }

    pub(crate) fn negation(&mut self) -> Parsed<ExprKind> {
        self.advance();
        Ok(ExprKind::Negate(Box::new(self.atom()?)))
    }
}

impl Printer {
    pub(crate) fn small20_decl(&mut self, decl: &Decl) {
        match &decl.kind {
            DeclKind::Const { ty, name, init } => self.put("final ").variable(ty, name, init.as_ref()),
            DeclKind::Var { ty, name, init } => self.put("var ").variable(ty, name, init.as_ref()),
            DeclKind::Array { element, length, name } => {
                self.ty(element);
                self.show(format_args!(" array {name}[{length}];"));
            }
            _ => self.decl(decl),
        }
    }
}

impl<'p, O: Observer> Machine<'p, '_, O> {
    /// `-e`
    pub(crate) fn negate(&mut self, operand: &'p Expr, at: Span) -> Step<Value> {
        self.uses(Rule::Negate);
        let value = self.eval(operand)?;
        require(value.ty.is_number(), Error::NegateOperand, at)?;
        Ok(Value::int(-value.bits))
    }
}

impl<'p> Checker<'p> {
    pub(crate) fn negate(&mut self, operand: &'p Expr, at: At<'p>) -> Known {
        let found = self.expr(operand);
        let rule = format_args!("the operand of `-` must be int");
        self.expect(found, Ty::is_number, Error::NegateOperand, at, rule).map(|_| Ty::INT.into())
    }
}
