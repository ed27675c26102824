//! Calls, bodies and `return`.

use super::scopes::{Body, Exit};
use super::types::{Known, Meaning, Place, ProcId, Quoted, Typed};
use super::{At, Checker, Severity};
use crate::Error;
use crate::errors::Site;
use crate::limits::deeper;
use crate::machine::{HIDDEN_PROCEDURE, Ty};
use crate::tree::{Expr, ExprKind, Formal, Mode, Name, Proc};

/// A result type that its declaration accepted.
fn result_of(proc: &Proc) -> Known {
    Some(Typed::from(&proc.result)).filter(|result| result.ty.is_simple() || result.ty == Ty::VOID)
}

/// A formal's type, if its declaration accepted it.
fn type_of(formal: &Formal) -> Known {
    Some(Typed::from(&formal.ty)).filter(|ty| ty.ty.is_simple() && !matches!(formal.mode, Mode::Unknown(_)))
}

impl<'p> Checker<'p> {
    /// `f(e)` in an expression.
    pub(super) fn apply(&mut self, name: Name, args: &'p [Expr], at: At<'p>) -> Known {
        let result = self.invoke(name, args, Site::Applied, Error::ApplyNotFunction, at)?;
        let message = format_args!("{} is void, so a call of it has no value", Quoted(name));
        self.require(result.ty != Ty::VOID, Error::ApplyVoid, at, message).then_some(result)
    }

    /// `f(e);`
    pub(super) fn call(&mut self, name: Name, args: &'p [Expr], at: At<'p>) {
        let result = self.invoke(name, args, Site::Called, Error::CallNotProcedure, at);
        let rule = format_args!("to be called as a statement, {} must be void", Quoted(name));
        self.expect(result, |ty| ty == Ty::VOID, Error::CallNotProcedure, at, rule);
    }

    fn invoke(&mut self, name: Name, args: &'p [Expr], site: Site, error: Error, at: At<'p>) -> Known {
        match self.lookup(name, site, at) {
            Meaning::Proc(id) => return self.pass_all(id, args, at),
            Meaning::Unknown => {}
            other => self.fail(error, at, format_args!("{} is {other}, not a procedure", Quoted(name))),
        }
        args.iter().for_each(|arg| self.unpaired(arg));
        None
    }

    fn pass_all(&mut self, id: ProcId, args: &'p [Expr], at: At<'p>) -> Known {
        let proc = self.scopes.proc(id);
        for (position, arg) in args.iter().enumerate() {
            match proc.formals.get(position).and_then(|formal| Some((formal, type_of(formal)?))) {
                Some((formal, wanted)) => self.pass(formal, wanted, arg, at),
                None => self.unpaired(arg),
            }
        }
        let (name, wanted, given) = (Quoted(proc.name), proc.formals.len(), args.len());
        let message =
            format_args!("{name} takes {wanted} argument{}, not {given}", if wanted == 1 { "" } else { "s" });
        self.require(given <= wanted, Error::TooManyArguments, at, message);
        self.require(given >= wanted, Error::TooFewArguments, at, message);
        self.scopes.call(id);
        result_of(proc)
    }

    fn pass(&mut self, formal: &Formal, wanted: Typed, arg: &'p Expr, at: At<'p>) {
        let (name, error) = (Quoted(formal.name), Error::ArgumentMismatch);
        let rule = format_args!("the argument for {name} must be {wanted}");
        if formal.mode == Mode::Value {
            let value = self.expr(arg);
            self.expect(value, |ty| ty.fits(wanted.ty), error, at, rule);
            return;
        }
        match self.place(arg) {
            Some(Place::Cell(found) | Place::Array(found)) => {
                self.expect(Some(found), |ty| ty == wanted.ty, error, at, rule);
            }
            Some(Place::LoopIndex) => {
                self.fail(error, at, format_args!("a loop index cannot be passed by `ref` for {name}"))
            }
            None => {}
        }
    }

    /// An expression that may have been meant as a place, so that a name only has to be declared.
    fn unpaired(&mut self, expr: &'p Expr) {
        match expr.kind {
            ExprKind::Name(name) => _ = self.lookup(name, Site::Plain, &expr.span),
            _ => _ = self.expr(expr),
        }
    }

    pub(super) fn check_due_bodies(&mut self) {
        while let Some(body) = self.scopes.next_due() {
            self.body(body, true);
        }
    }

    /// A body that nothing calls is checked against all that its frame declares.
    pub fn leave_frame(&mut self) {
        self.check_due_bodies();
        self.scopes.uncalled().into_iter().for_each(|body| self.body(body, false));
        self.scopes.pop();
    }

    fn body(&mut self, Body { proc, at, .. }: Body<'p>, is_called: bool) {
        if !self.may_go_on(at) {
            return;
        }
        self.scopes.push_body(proc, is_called);
        for formal in &proc.formals {
            let meaning = type_of(formal).map_or(Meaning::Unknown, Meaning::Variable);
            self.bind(formal.name, meaning, at);
        }
        deeper(|| self.finish_block(&proc.body));
    }

    /// `return e;` finds its procedure by name, from the frame that it leaves.
    pub(super) fn return_with(&mut self, value: Option<&'p Expr>, at: At<'p>) {
        let value = self.optional(value);
        let Exit::Frame { position, head, running } = self.scopes.top().exit else {
            return self.return_in_loop(at);
        };
        let name = Quoted(head);
        let proc = match self.scopes.peek_from(position, head) {
            Some((Meaning::Proc(id), _)) => self.scopes.proc(id),
            Some((Meaning::Unknown, _)) => return,
            Some((other, _)) => {
                let message =
                    format_args!("`return` looks up {name}, which here is {other}, not a procedure");
                return self.fail(Error::ReturnMismatch, at, message);
            }
            None => {
                let message =
                    format_args!("`return` outside a procedure looks up {name}, which is not declared");
                return self.report(Severity::Error, Some((Error::Unbound, Site::Return)), at, message);
            }
        };
        if running.is_some_and(|running| running.result != proc.result) {
            self.warn(at, format_args!("the outcome is unspecified: {HIDDEN_PROCEDURE}"));
        } else if let Some(wanted) = result_of(proc) {
            let rule = format_args!("the result of {name} must be {wanted}");
            self.expect(value, |ty| ty.fits(wanted.ty), Error::ReturnMismatch, at, rule);
        }
    }
}
