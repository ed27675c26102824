//! Parses types and declarations.

use super::Token;
use super::parser::{Parsed, Parser};
use crate::limits;
use crate::tree::{BaseType, Decl, DeclKind, Expr, Formal, Mode, Name, Proc, Type};

impl Parser<'_> {
    pub(crate) fn decls(&mut self) -> Parsed<Vec<Decl>> {
        let mut decls = Vec::new();
        while self.at_decl()? {
            let start = self.span();
            decls.push(Decl { kind: self.decl()?, span: self.span_from(start) });
        }
        Ok(decls)
    }

    pub(super) fn at_decl(&self) -> Parsed<bool> {
        self.refuse_small20_decl()?;
        self.refuse_nat_type()?;
        Ok(self.at_word("const") || self.at_type_word(0) || self.at_unknown_decl() || self.at_unknown_type())
    }

    pub(crate) fn at_type_word(&self, distance: usize) -> bool {
        self.peek(distance) == Token::Reserved
            && matches!(self.text(distance), "int" | "bool" | "void" | "nat")
    }

    fn decl(&mut self) -> Parsed<DeclKind> {
        if self.at_unknown_decl() {
            return self.unknown_decl();
        }
        let constant = self.eat_word("const");
        let mut ty = self.ty()?;
        let name = self.name()?;
        if constant {
            return Ok(DeclKind::Const { ty, name, init: self.initialiser()? });
        }
        match self.peek(0) {
            Token::Sign(b'(') => self.nested(|parser| parser.proc(ty, name)),
            Token::Sign(b',') => self.multi_decl(ty, name),
            Token::Sign(b'[') => Err(self.error("an array's length follows its type, as in `int[3] a;`")),
            _ => Ok(match self.initialiser()? {
                None if !ty.lengths.is_empty() => {
                    DeclKind::Array { length: ty.lengths.remove(0), element: ty, name }
                }
                init => DeclKind::Var { ty, name, init },
            }),
        }
    }

    /// `= e;` or `;`
    pub(crate) fn initialiser(&mut self) -> Parsed<Option<Expr>> {
        let init = self.eat(b'=').then(|| self.expr()).transpose()?;
        self.expect(b';')?;
        Ok(init)
    }

    fn proc(&mut self, result: Type, name: Name) -> Parsed<DeclKind> {
        let formals = self.parameters(Self::formal)?;
        Ok(DeclKind::Proc(Box::new(Proc { result, name, formals, body: self.block()? })))
    }

    pub(super) fn formal(&mut self) -> Parsed<Formal> {
        let mode = match self.text(0) {
            "ref" | "value" => {
                if self.advance() == "ref" {
                    Mode::Ref
                } else {
                    Mode::Value
                }
            }
            "@" if !self.at_unknown_type() => Mode::Unknown(Box::new(self.unknown()?)),
            _ => Mode::Value,
        };
        Ok(Formal { mode, ty: self.ty()?, name: self.name()? })
    }

    pub(crate) fn ty(&mut self) -> Parsed<Type> {
        let mut ty = Type::plain(self.base_type()?);
        ty.stars = self.stars()?;
        while self.eat(b'[') {
            if ty.lengths.len() == limits::NESTING {
                return Err(self.too_deep());
            }
            ty.lengths.push(self.number()?);
            self.expect(b']')?;
        }
        Ok(ty)
    }

    pub(crate) fn base_type(&mut self) -> Parsed<BaseType> {
        let base = match self.text(0) {
            "@" => return Ok(BaseType::Unknown(Box::new(self.unknown()?))),
            "int" => BaseType::Int,
            "bool" => BaseType::Bool,
            "void" if !self.dialect.is_small20() => BaseType::Void,
            "nat" => self.nat_type()?,
            _ => return Err(self.expected("a type")),
        };
        self.advance();
        Ok(base)
    }
}
