//! Parses and prints `@Name(operands)`, a constructor that we do not know.

use super::Token;
use super::parser::{Parsed, Parser};
use super::printer::Printer;
use crate::tree::{Decl, DeclKind, Name, Operand, Stmt, Unknown};

impl Parser<'_> {
    /// `declare @Name(…);`, since `@Name(…);` alone is a statement.
    pub(crate) fn at_unknown_decl(&self) -> bool {
        self.text(0) == "declare" && self.peek(1) == Token::Sign(b'@')
    }

    pub(crate) fn unknown_decl(&mut self) -> Parsed<DeclKind> {
        self.advance();
        let unknown = self.unknown()?;
        self.expect(b';').map(|()| DeclKind::Unknown(unknown))
    }

    /// An unknown constructor is a type if a star, a length or a name comes after it.
    pub(crate) fn at_unknown_type(&self) -> bool {
        if !self.at(b'@') {
            return false;
        }
        let (mut distance, mut open) = (2, 0usize);
        loop {
            match self.peek(distance) {
                Token::End => return false,
                Token::Sign(b'(') => open += 1,
                Token::Sign(b')') if open > 0 => open -= 1,
                _ if open > 0 => {}
                _ if self.text(distance) == "array" => return true,
                next => return matches!(next, Token::Name | Token::Sign(b'*' | b'[')),
            }
            distance += 1;
        }
    }

    /// From the `@` or `#`.
    pub(super) fn unknown(&mut self) -> Parsed<Unknown> {
        // A textbook construct has a lower-case name, which no OCaml constructor can have.
        let may_be_textbook = self.advance() == "@";
        let starts_name = |c: char| c.is_ascii_uppercase() || (may_be_textbook && c.is_ascii_lowercase());
        if !self.text(0).starts_with(starts_name) {
            return Err(self.expected("a constructor's name, which starts with a capital"));
        }
        let name = self.advance().into();
        let operands = if self.eat(b'(') { self.separated(b')', Self::operand)? } else { Vec::new() };
        Ok(Unknown { name, operands })
    }

    fn operand(&mut self) -> Parsed<Operand> {
        self.nested(|parser| match parser.peek(0) {
            Token::Text => parser.quoted().map(Operand::Text),
            Token::Sign(b'#') => parser.tagged_operand(),
            _ if parser.at_stmt_only() => parser.stmt().map(Operand::Stmt),
            _ => {
                let expr = parser.expr()?;
                if !parser.at(b'=') && !parser.at(b';') {
                    return Ok(Operand::Expr(expr));
                }
                let start = expr.span;
                Ok(Operand::Stmt(Stmt { kind: parser.stmt_after(expr)?, span: parser.span_from(start) }))
            }
        })
    }

    fn tagged_operand(&mut self) -> Parsed<Operand> {
        if self.text(1).starts_with(|c: char| c.is_ascii_uppercase()) {
            return self.unknown().map(Operand::Data);
        }
        self.advance();
        if self.eat(b'[') {
            return self.separated(b']', Self::operand).map(Operand::List);
        }
        if self.eat(b'(') {
            return self.separated(b')', Self::operand).map(Operand::Tuple);
        }
        if self.peek(0) != Token::Name {
            return self.number().map(Operand::Int);
        }
        let unknown_tag = self.expected("`type`, `decls`, `formals`, `args`, `body`, `float` or `char`");
        let operand = match self.advance() {
            "formals" => return self.parameters(Self::formal).map(Operand::Formals),
            "args" => return self.parameters(Self::expr).map(Operand::Args),
            _ if !self.eat(b'(') => return Err(unknown_tag),
            "type" => Operand::Type(self.ty()?),
            "decls" => Operand::Decls(self.decls()?.into()),
            "body" => Operand::Body(self.block()?),
            "float" => {
                let number = self.quoted()?.parse().ok().filter(|number: &f64| number.is_finite());
                Operand::Float(number.ok_or_else(|| self.error("this is not a finite float"))?)
            }
            "char" => Operand::Char(self.number()?.try_into().map_err(|_| self.error("a char is 0 to 255"))?),
            _ => return Err(unknown_tag),
        };
        self.expect(b')').map(|()| operand)
    }

    fn quoted(&mut self) -> Parsed<Name> {
        if self.peek(0) != Token::Text {
            return Err(self.expected("a string"));
        }
        let text = serde_json::from_str::<String>(self.text(0));
        let text = text.map_err(|_| self.error("a string is on one line, and escapes as in JSON"))?;
        self.advance();
        Ok(text.into())
    }
}

impl Printer {
    pub(super) fn unknown(&mut self, sigil: &str, unknown: &Unknown) {
        if let Some(text) = self.notation.and_then(|notation| notation(unknown, &|part| self.text_of(part))) {
            return self.show(text);
        }
        self.put(sigil).put(&unknown.name);
        if !unknown.operands.is_empty() {
            self.list("(", &unknown.operands, ")", Self::operand);
        }
    }

    /// With a semicolon, unless a notation gives the whole statement or declaration.
    pub(super) fn unknown_item(&mut self, sigil: &str, unknown: &Unknown) {
        self.unknown(sigil, unknown);
        if self.notation.is_none_or(|notation| notation(unknown, &|_| String::new()).is_none()) {
            self.put(";");
        }
    }

    fn text_of(&self, operand: &Operand) -> String {
        self.aside(|printer| match operand {
            Operand::Text(text) => printer.show(text),
            Operand::Int(number) => printer.show(number),
            Operand::Type(ty) => printer.ty(ty),
            Operand::Decls(decls) => printer.decls_in_line(decls),
            _ => printer.operand(operand),
        })
    }

    fn decls_in_line(&mut self, decls: &[Decl]) {
        for (position, decl) in decls.iter().enumerate() {
            self.put(if position == 0 { "" } else { " " }).decl(decl);
        }
    }

    fn operand(&mut self, operand: &Operand) {
        match operand {
            Operand::Expr(expr) => self.leading_expr(expr),
            Operand::Stmt(stmt) => self.stmt(stmt),
            Operand::Type(ty) => self.list("#type(", std::slice::from_ref(ty), ")", Self::ty),
            Operand::Decls(decls) => {
                self.put("#decls(").decls_in_line(decls);
                self.put(")");
            }
            Operand::Formals(formals) => self.list("#formals(", formals, ")", Self::formal),
            Operand::Args(args) => self.list("#args(", args, ")", Self::expr),
            Operand::Body(block) => self.list("#body(", std::slice::from_ref(block), ")", Self::block),
            Operand::Text(text) => self.show(serde_json::Value::from(text.as_str())),
            Operand::Int(number) => self.show(format_args!("#{number}")),
            Operand::Float(number) => self.show(format_args!("#float(\"{number:?}\")")),
            Operand::Char(byte) => self.show(format_args!("#char({byte})")),
            Operand::List(parts) => self.list("#[", parts, "]", Self::operand),
            Operand::Tuple(parts) => self.list("#(", parts, ")", Self::operand),
            Operand::Data(data) => self.unknown("#", data),
        }
    }
}
