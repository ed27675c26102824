//! Statements, labels and the program.

use super::types::{Known, Meaning, Place, Quoted};
use super::{At, Checker};
use crate::limits::deeper;
use crate::machine::Ty;
use crate::tree::{Block, Expr, Name, Stmt, StmtKind};
use crate::{Error, Program};

impl<'p> Checker<'p> {
    /// Jumps change which labels are bound, but any use of a label other than `goto` fails either way.
    /// So one pass in the order of the text is enough.
    pub(super) fn program(&mut self, program: &'p Program) {
        program.decls.iter().for_each(|decl| self.declare(decl));
        for command in program.commands.iter() {
            if let Some(label) = command.label {
                self.bind_fresh(label, Meaning::Label, Error::DuplicateLabel, &command.stmt.span);
            }
            self.stmt(&command.stmt);
        }
        self.leave_frame();
    }

    pub fn stmt(&mut self, stmt: &'p Stmt) {
        let at = &stmt.span;
        self.work += 1;
        deeper(|| match &stmt.kind {
            StmtKind::Empty => {}
            StmtKind::Assign { place, value } => _ = self.assign(place, value, at),
            StmtKind::If { condition, body } => {
                let found = self.expr(condition);
                let rule = format_args!("a condition must be bool");
                self.expect(found, |ty| ty == Ty::BOOL, Error::ConditionType, at, rule);
                self.stmt(body);
            }
            StmtKind::Call { name, args } => self.call(*name, args, at),
            StmtKind::Goto(label) => self.goto(*label, at),
            StmtKind::Return(value) => self.return_with(value.as_ref(), at),
            StmtKind::Block(block) => {
                let exit = self.scopes.top().exit;
                self.scopes.push(exit);
                self.finish_block(block);
            }
            StmtKind::Sequence(stmts) => stmts.iter().for_each(|stmt| self.stmt(stmt)),
            StmtKind::For(for_loop) => self.for_loop(for_loop, at),
            StmtKind::Declare(decl) => self.declare(decl),
            StmtKind::Eval(expr) => _ = self.expr(expr),
            StmtKind::Unknown(_) => self.unknown_construct(at),
        });
    }

    /// Checks the declarations and statements of the frame on top, and pops it.
    pub(super) fn finish_block(&mut self, block: &'p Block) {
        block.decls.iter().for_each(|decl| self.declare(decl));
        block.stmts.iter().for_each(|stmt| self.stmt(stmt));
        self.leave_frame();
    }

    /// `p = e;`
    pub(super) fn assign(&mut self, place: &'p Expr, value: &'p Expr, at: At<'p>) -> Known {
        let value = self.expr(value);
        match self.place(place)? {
            Place::Cell(wanted) => {
                let rule = format_args!("the value must be {wanted} like the place");
                self.expect(value, |ty| ty.fits(wanted.ty), Error::AssignMismatch, at, rule).and(Some(wanted))
            }
            Place::Array(array) => self.assign_array(array, value, at),
            Place::LoopIndex => {
                self.fail(Error::AssignIndex, at, format_args!("a loop index cannot be assigned to"));
                None
            }
        }
    }

    /// Whether a label will be found depends on the path, so that is never more than a warning.
    fn goto(&mut self, label: Name, at: At<'p>) {
        let name = Quoted(label);
        if self.scopes.top_position() > 0 {
            let message = format_args!("`goto` works only outside blocks, procedures and loops");
            return self.fail(Error::GotoInBlock, at, message);
        }
        match self.scopes.lookup(label) {
            None if !self.labels.contains(&label) => {
                self.warn(at, format_args!("no command has the label {name}"))
            }
            None | Some(Meaning::Label | Meaning::Unknown) => {}
            Some(other) => self.fail(Error::GotoNotLabel, at, format_args!("{name} is {other}, not a label")),
        }
    }
}
