//! Statements, labels and the program.
//!
//! The rules keep a list of pending statements in each frame. Here that list is the rest of a Rust
//! loop, and a [`Flow`] other than `Next` drops it.

use super::stack::{Head, Meaning};
use super::value::{Place, Ty, Value};
use super::{Machine, Observer, Rule, State, Step, Stop, fault, require};
use crate::limits;
use crate::tree::{Block, Command, Expr, Name, Span, Stmt, StmtKind};
use crate::{Change, Error, Program};

#[derive(Clone, Copy)]
pub(crate) enum Flow<'p> {
    Next,
    /// A block's `return`, which the frame below must repeat.
    Returning(Value, &'p Stmt),
    Returned,
    Goto(Name, Span),
}

impl<'p, O: Observer> Machine<'p, '_, O> {
    pub(super) fn program(&mut self, program: &'p Program) -> Step {
        self.declare_all(&program.decls)?;
        self.stack.top().head = Head::Program(program.name);
        self.end_step(None)?;
        if program.commands.is_empty() {
            self.end_step(None)?;
        }
        let mut position = 0;
        while let Some(command) = program.commands.get(position) {
            self.bind_label(command, position);
            position = match self.exec(&command.stmt)? {
                Flow::Next => position + 1,
                Flow::Goto(label, at) => self.jump_target(label, &program.commands, position, at)?,
                Flow::Returning(..) | Flow::Returned => break,
            };
        }
        self.observer.finished(State { dialect: self.dialect, stack: &self.stack, store: &self.store });
        Ok(())
    }

    /// A label is bound when its command is reached, unless the name is bound already.
    fn bind_label(&mut self, command: &Command, position: usize) {
        let Some(label) = command.label else { return };
        self.uses(Rule::Label);
        match self.stack.lookup(label) {
            None => self.stack.bind(label, Meaning::Label(position)),
            Some((Meaning::Label(bound), _)) if bound == position => {}
            Some(_) => self.uses(Rule::IgnoredLabel),
        }
    }

    fn jump_target(&mut self, label: Name, commands: &[Command], from: usize, at: Span) -> Step<usize> {
        match self.stack.lookup(label) {
            Some((Meaning::Label(position), _)) => {
                self.uses(Rule::GotoBound);
                Ok(position)
            }
            Some(_) => Err(fault(Error::GotoNotLabel, at)),
            None => {
                self.uses(Rule::GotoAhead);
                let skipped = commands[from + 1..].iter().position(|command| command.label == Some(label));
                let skipped = skipped.ok_or(fault(Error::GotoNoLabel, at))?;
                self.burn(skipped)?;
                Ok(from + 1 + skipped)
            }
        }
    }

    #[inline]
    pub(crate) fn end_step(&mut self, stmt: Option<&Stmt>) -> Step {
        self.steps += 1;
        let state = State { dialect: self.dialect, stack: &self.stack, store: &self.store };
        self.observer.step(state, stmt).continue_value().ok_or(Stop::Limit)
    }

    pub(crate) fn push_frame(&mut self, head: Head<'p>, enclosing: usize) -> Step {
        let bindings = self.stack.binding_count() + self.pending_formals.len();
        if self.stack.frames().len() >= limits::FRAMES || bindings > limits::BINDINGS {
            return Err(self.too_deep());
        }
        self.stack.push(head, enclosing);
        Ok(())
    }

    pub(crate) fn exec(&mut self, stmt: &'p Stmt) -> Step<Flow<'p>> {
        let at = stmt.span;
        self.enter(at)?;
        self.observer.statement(stmt);
        match &stmt.kind {
            StmtKind::Empty => self.uses(Rule::Empty),
            StmtKind::Assign { place, value } => _ = self.assign(place, value, at)?,
            StmtKind::If { condition, body } => {
                if self.condition(condition, at)? {
                    return self.nested(1, |machine| machine.exec(body));
                }
            }
            StmtKind::Call { name, args } => self.call(*name, args, at)?,
            StmtKind::Goto(label) => return self.goto(*label, at),
            StmtKind::Return(value) => {
                return self.return_with(|machine| machine.eval_optional(value.as_ref()), stmt);
            }
            StmtKind::Block(block) => return self.block(block, stmt),
            StmtKind::Sequence(stmts) => {
                self.uses(Rule::Sequence);
                return self.nested(1, |machine| machine.exec_all(stmts));
            }
            StmtKind::For(for_loop) => {
                let flow = self.nested(1, |machine| machine.for_loop(for_loop, at))?;
                if !matches!(flow, Flow::Next) {
                    return self.pass_on(flow);
                }
            }
            StmtKind::Declare(decl) => self.declare(decl)?,
            StmtKind::Eval(expr) => _ = self.eval(expr)?,
            StmtKind::Unknown(unknown) => return self.exec_form(unknown, at),
        }
        // A loop is one step, apart from the blocks and invocations in it.
        if !matches!(self.stack.top().head, Head::Loop) {
            self.end_step(Some(stmt))?;
        }
        Ok(Flow::Next)
    }

    fn exec_all(&mut self, stmts: &'p [Stmt]) -> Step<Flow<'p>> {
        for stmt in stmts {
            let flow = self.exec(stmt)?;
            if !matches!(flow, Flow::Next) {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    /// The declarations and statements of the frame on top.
    pub(super) fn run_block(&mut self, block: &'p Block) -> Step<Flow<'p>> {
        self.nested(1, |machine| {
            machine.declare_all(&block.decls)?;
            if block.stmts.is_empty() {
                machine.end_step(None)?;
            }
            machine.exec_all(&block.stmts)
        })
    }

    /// `p = e;` The value comes first, so its side effects can move the place.
    pub(super) fn assign(&mut self, place: &'p Expr, value: &'p Expr, at: Span) -> Step<Value> {
        self.uses(Rule::Assign);
        let value = self.eval(value)?;
        match self.place(place)? {
            Place::Cell { loc, ty } => {
                require(self.fits(value.ty, ty), Error::AssignMismatch, at)?;
                self.write(loc, value);
                Ok(value.typed(ty))
            }
            Place::Array(array) => self.assign_array(array, value, at),
            Place::LoopIndex => Err(fault(Error::AssignIndex, at)),
        }
    }

    pub(super) fn condition(&mut self, condition: &'p Expr, at: Span) -> Step<bool> {
        self.uses(Rule::If);
        let value = self.eval(condition)?;
        require(value.ty == Ty::BOOL, Error::ConditionType, at)?;
        Ok(value.bits != 0)
    }

    /// The target runs in the same step, so no step ends here.
    fn goto(&mut self, label: Name, at: Span) -> Step<Flow<'p>> {
        self.uses(Rule::Goto);
        let leaves_blocks = self.dialect.is_changed_by(Change::GotoOutOfBlocks);
        let may_leave = |head| matches!(head, Head::Scope) || (leaves_blocks && matches!(head, Head::Block));
        let error = if leaves_blocks { Error::Refused } else { Error::GotoInBlock };
        require(self.stack.frames()[1..].iter().all(|frame| may_leave(frame.head)), error, at)?;
        Ok(Flow::Goto(label, at))
    }

    /// `{ … }`
    fn block(&mut self, block: &'p Block, stmt: &'p Stmt) -> Step<Flow<'p>> {
        self.uses(Rule::Block);
        let (head, cells) = (self.stack.top().head, self.store.len());
        let in_loop = matches!(head, Head::Loop | Head::LoopBlock);
        self.push_frame(if in_loop { Head::LoopBlock } else { Head::Block }, self.stack.top_position())?;
        let flow = self.run_block(block)?;
        self.stack.pop();
        self.release_cells(cells);
        if !matches!(head, Head::Loop) {
            self.end_step(Some(stmt))?;
        }
        self.pass_on(flow)
    }

    /// Goes on in the frame below the one that ended with `flow`.
    pub(super) fn pass_on(&mut self, flow: Flow<'p>) -> Step<Flow<'p>> {
        match flow {
            Flow::Returning(value, origin) => self.return_with(|_| Ok(value), origin),
            _ => Ok(flow),
        }
    }
}
