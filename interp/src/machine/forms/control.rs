//! Loops, exits and handlers.
//!
//! A signal travels as the error `Refused`, which is also what it becomes if nothing handles it.

use super::refusal;
use crate::form::RAISED;
use crate::machine::stack::{Head, Meaning};
use crate::machine::value::Value;
use crate::machine::{Flow, Machine, Observer, Step};
use crate::tree::{Decl, Name, Operand, Span, Stmt};

#[derive(Clone, Copy)]
pub(crate) struct Signal {
    tag: Name,
    value: Value,
    at: Span,
}

impl<'p, O: Observer> Machine<'p, '_, O> {
    pub(super) fn in_scope<T>(
        &mut self,
        decls: &'p [Decl],
        body: impl FnOnce(&mut Self) -> Step<T>,
    ) -> Step<T> {
        self.in_frame_under(self.stack.top_position(), |machine| {
            machine.declare_all(decls)?;
            body(machine)
        })
    }

    pub(super) fn in_frame_under<T>(
        &mut self,
        enclosing: usize,
        body: impl FnOnce(&mut Self) -> Step<T>,
    ) -> Step<T> {
        self.push_frame(Head::Scope, enclosing)?;
        let result = self.nested(1, body)?;
        self.stack.pop();
        Ok(result)
    }

    pub(super) fn forever(&mut self, body: &'p Stmt) -> Step<Flow<'p>> {
        loop {
            let flow = self.exec(body)?;
            if !matches!(flow, Flow::Next) {
                return Ok(flow);
            }
        }
    }

    pub(super) fn raise(&mut self, tag: Name, value: &'p Operand, at: Span) -> Step<Flow<'p>> {
        let value = if let Operand::Expr(value) = value { self.eval(value)? } else { Value::UNIT };
        self.resume(Signal { tag, value, at })
    }

    fn resume(&mut self, signal: Signal) -> Step<Flow<'p>> {
        self.signal = Some(signal);
        Err(refusal(signal.at))
    }

    /// Stops any signal, and drops the frames that it has left.
    fn catching(&mut self, body: &'p Stmt) -> Step<Result<Flow<'p>, Signal>> {
        let (top, waiting) = (self.stack.top_position(), self.pending_formals.len());
        let stop = match self.exec(body) {
            Ok(flow) => return Ok(Ok(flow)),
            Err(stop) => stop,
        };
        let signal = self.signal.take().ok_or(stop)?;
        while self.stack.top_position() > top {
            self.stack.pop();
        }
        self.pending_formals.truncate(waiting);
        Ok(Err(signal))
    }

    pub(super) fn handle(&mut self, body: &'p Stmt, handlers: &'p [Operand]) -> Step<Flow<'p>> {
        let signal = match self.catching(body)? {
            Ok(flow) => return Ok(flow),
            Err(signal) => signal,
        };
        let suitable = handlers.iter().find_map(|handler| match handler {
            Operand::Tuple(parts) => match &parts[..] {
                [Operand::Text(tag), Operand::Stmt(handler)] => (*tag == signal.tag).then_some(handler),
                [_, Operand::Stmt(handler)] => (!signal.tag.starts_with('%')).then_some(handler),
                _ => None,
            },
            _ => None,
        });
        let Some(handler) = suitable else { return self.resume(signal) };
        let flow = self.in_scope(&[], |machine| {
            machine.stack.bind(RAISED.into(), Meaning::Constant(signal.value));
            machine.exec(handler)
        })?;
        self.pass_on(flow)
    }

    /// If `last` itself leaves, that is how the whole ends.
    pub(super) fn followed_by(&mut self, body: &'p Stmt, last: &'p Stmt, on_signals: bool) -> Step<Flow<'p>> {
        let ending = self.catching(body)?;
        let flow = if ending.is_ok() || on_signals { self.exec(last)? } else { Flow::Next };
        match flow {
            Flow::Next => ending.or_else(|signal| self.resume(signal)),
            _ => Ok(flow),
        }
    }
}
