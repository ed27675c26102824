//! Parses commands, statements and blocks.

use super::parser::{Parsed, Parser};
use super::{SyntaxError, Token};
use crate::tree::{Block, Command, Expr, ExprKind, Stmt, StmtKind};

impl Parser<'_> {
    pub(super) fn command(&mut self) -> Parsed<Command> {
        let label = self.at_label().then(|| self.name()).transpose()?;
        if label.is_some() {
            self.advance();
        }
        Ok(Command { label, stmt: self.stmt()? })
    }

    fn at_label(&self) -> bool {
        self.peek(0) == Token::Name && self.peek(1) == Token::Sign(b':')
    }

    pub(super) fn block(&mut self) -> Parsed<Block> {
        self.expect(b'{')?;
        Ok(Block { decls: self.decls()?.into(), stmts: self.until(b'}', Self::stmt)?.into() })
    }

    pub(crate) fn stmt(&mut self) -> Parsed<Stmt> {
        let start = self.span();
        let kind = self.nested(Self::stmt_kind)?;
        Ok(Stmt { kind, span: self.span_from(start) })
    }

    fn stmt_kind(&mut self) -> Parsed<StmtKind> {
        if self.at_decl()? {
            return Err(self.error(
                "a declaration cannot follow a statement or be a body: \
                 move it to the start of its block, or open a new block `{ … }`",
            ));
        }
        if self.at_label() {
            return Err(
                self.error("a label stands only before a command of the outermost block, and only one")
            );
        }
        if self.at_for_loop() {
            return self.for_loop();
        }
        if self.eat(b';') {
            Ok(StmtKind::Empty)
        } else if self.at(b'{') {
            Ok(StmtKind::Block(Box::new(self.block()?)))
        } else if self.at(b'[') {
            self.sequence()
        } else if self.eat_word("if") {
            self.conditional()
        } else if self.eat_word("goto") {
            let label = self.name()?;
            self.expect(b';').map(|()| StmtKind::Goto(label))
        } else if self.eat_word("return") {
            let value = (!self.at(b';')).then(|| self.expr()).transpose()?;
            self.expect(b';').map(|()| StmtKind::Return(value))
        } else {
            // `while (c)` starts like a call, so its advice must wait until the statement fails.
            let habit = self.habit();
            self.expr().and_then(|expr| self.stmt_after(expr)).map_err(|error| habit.unwrap_or(error))
        }
    }

    pub(super) fn at_stmt_only(&self) -> bool {
        matches!(self.text(0), ";" | "{" | "[" | "if" | "goto" | "return") || self.at_for_loop()
    }

    fn sequence(&mut self) -> Parsed<StmtKind> {
        let start = self.span();
        self.advance();
        let stmts = self.until(b']', Self::stmt)?;
        if stmts.len() < 2 {
            return Err(SyntaxError::new(start, "a bare sequence `[ … ]` holds two statements or more"));
        }
        Ok(StmtKind::Sequence(stmts.into()))
    }

    fn conditional(&mut self) -> Parsed<StmtKind> {
        self.expect(b'(')?;
        let condition = self.expr()?;
        self.expect(b')')?;
        Ok(StmtKind::If { condition, body: Box::new(self.stmt()?) })
    }

    /// The rest of a statement that began with an expression.
    pub(super) fn stmt_after(&mut self, expr: Expr) -> Parsed<StmtKind> {
        let kind = match expr.kind {
            _ if self.eat(b'=') => StmtKind::Assign { place: expr, value: self.expr()? },
            ExprKind::Apply { name, args } => StmtKind::Call { name, args },
            ExprKind::Unknown(unknown) => StmtKind::Unknown(*unknown),
            _ => return Err(self.expected("`=`")),
        };
        self.expect(b';').map(|()| kind)
    }
}
