//! Lifts commands, statements and blocks.
//!
//! An `ES` in a list is an empty statement, not a part of the fold, because it takes a step in the trace.

use super::{Lifter, expected};
use crate::syntax::parser::Parsed;
use crate::term::{Con, Sort, Term};
use crate::tree::{Block, COMMAND, Command, FoldStep, ForLoop, Operand, Seq, Stmt, StmtKind, Unknown};

impl Lifter {
    pub(super) fn commands(&self, term: &Term) -> Parsed<Seq<Command>> {
        if self.is(term, Con::UnL) && self.is(&term.parts()[0], Con::Es) {
            return Ok(Seq::default());
        }
        self.unfold(term, Con::SeqC, |leaf| {
            let command = match self.view(leaf, Sort::Cmd) {
                Some((Con::UnL, [stmt])) => self.stmt(stmt)?.into(),
                Some((Con::LabC, [label, stmt])) => {
                    Command { label: Some(self.name(label)?), stmt: self.stmt(stmt)? }
                }
                _ if self.is_new(leaf) => {
                    let operands = vec![Operand::Data(self.unknown(leaf, Sort::Cmd)?)];
                    Stmt::from(StmtKind::Unknown(Unknown { name: COMMAND.into(), operands })).into()
                }
                _ => return Err(expected(leaf, "a command, `UnL statement` or `LabC (label, statement)`")),
            };
            Ok((FoldStep::Item, Some(command)))
        })
    }

    pub(super) fn body(&self, term: &Term) -> Parsed<Block> {
        match self.view(term, Sort::BlockP) {
            Some((_, [decls, stmts])) => self.block(decls, stmts),
            _ => Err(expected(term, "a body, `BlockP (declarations, statements)`")),
        }
    }

    fn block(&self, decls: &Term, stmts: &Term) -> Parsed<Block> {
        Ok(Block { decls: self.decls(decls)?, stmts: self.stmts(stmts)? })
    }

    fn stmts(&self, term: &Term) -> Parsed<Seq<Stmt>> {
        if self.is(term, Con::Es) {
            return Ok(Seq::default());
        }
        self.unfold(term, Con::SeqS, |leaf| Ok((FoldStep::Item, Some(self.stmt(leaf)?))))
    }

    /// A `stm`, or an item of Small20.
    pub fn stmt(&self, term: &Term) -> Parsed<Stmt> {
        Ok(Stmt { kind: self.nested(term, Self::stmt_kind)?, span: term.span })
    }

    fn stmt_kind(&self, term: &Term) -> Parsed<StmtKind> {
        let sort = if self.dialect.is_small20() { Sort::Item } else { Sort::Stm };
        Ok(match self.view(term, sort) {
            Some((Con::Es, _)) => StmtKind::Empty,
            Some((Con::Upd, [place, value])) => {
                StmtKind::Assign { place: self.expr(place)?, value: self.expr(value)? }
            }
            Some((Con::IfT, [condition, body])) => {
                StmtKind::If { condition: self.expr(condition)?, body: Box::new(self.stmt(body)?) }
            }
            Some((Con::Call | Con::MultiCall, [name, args])) if !self.is_new(args) => {
                StmtKind::Call { name: self.name(name)?, args: self.args(args)? }
            }
            Some((Con::Goto, [label])) => StmtKind::Goto(self.name(label)?),
            Some((Con::Return, [value])) => StmtKind::Return(self.optional(value)?),
            Some((Con::BlockS, [decls, stmts])) => StmtKind::Block(Box::new(self.block(decls, stmts)?)),
            Some((Con::SeqS, _)) => StmtKind::Sequence(self.stmts(term)?),
            Some((Con::ForInit, [index, start, end, body])) => StmtKind::For(Box::new(ForLoop {
                index: self.name(index)?,
                start: self.expr(start)?,
                end: self.expr(end)?,
                body: self.stmt(body)?,
            })),
            Some((Con::StmD, [decl])) => StmtKind::Declare(Box::new(self.decl(decl)?)),
            Some((Con::StmC, [command])) if self.is(command, Con::Cmd) => {
                StmtKind::Eval(self.expr(&command.parts()[0])?)
            }
            _ => StmtKind::Unknown(self.unknown(term, Sort::Stm)?),
        })
    }
}
