//! Invoking a procedure, and returning from one.

use super::stack::{CALLER, Head, Meaning};
use super::value::{Place, Ty, Value};
use super::{Flow, Machine, Observer, Rule, Step, Stop, fault, require};
use crate::errors::Site;
use crate::tree::{Expr, Formal, Mode, Name, Proc, Span, Stmt};
use crate::{Change, Error};

fn results_differ(one: &Proc, other: &Proc) -> bool {
    !std::ptr::eq(one, other) && one.result != other.result
}

impl<'p, O: Observer> Machine<'p, '_, O> {
    /// `f(e)` in an expression.
    pub(super) fn apply(&mut self, name: Name, args: &'p [Expr], at: Span) -> Step<Value> {
        self.uses(Rule::Apply);
        let Meaning::Proc { proc, frame } = self.lookup(name, Site::Applied, at)? else {
            return Err(fault(Error::ApplyNotFunction, at));
        };
        require(Ty::from(&proc.result) != Ty::VOID, Error::ApplyVoid, at)?;
        self.invoke(proc, frame, args, at)?.ok_or(fault(Error::MissingReturn, at))
    }

    /// `f(e);`
    pub(super) fn call(&mut self, name: Name, args: &'p [Expr], at: Span) -> Step {
        self.uses(Rule::Call);
        match self.lookup(name, Site::Called, at)? {
            Meaning::Proc { proc, frame } if Ty::from(&proc.result) == Ty::VOID => {
                self.invoke(proc, frame, args, at).map(drop)
            }
            _ => Err(fault(Error::CallNotProcedure, at)),
        }
    }

    /// A wrong count is noticed only after the arguments that have a formal were passed.
    fn invoke(
        &mut self,
        proc: &'p Proc,
        declared_in: usize,
        args: &'p [Expr],
        at: Span,
    ) -> Step<Option<Value>> {
        self.uses_if(args.len().max(proc.formals.len()) > 1, Rule::Multiparam);
        let (first_formal, cells, caller) =
            (self.pending_formals.len(), self.store.len(), self.stack.top_position());
        for (formal, arg) in proc.formals.iter().zip(args) {
            let meaning = match formal.mode {
                Mode::Ref => self.pass_by_ref(formal, arg, at)?,
                Mode::Value => self.pass_by_value(formal, arg, at)?,
                Mode::Unknown(_) => Meaning::Thunk { value: arg, place: arg, frame: caller },
            };
            self.pending_formals.push((formal.name, meaning));
        }
        require(args.len() <= proc.formals.len(), Error::TooManyArguments, at)?;
        require(args.len() >= proc.formals.len(), Error::TooFewArguments, at)?;
        self.uses_if(declared_in != caller, Rule::StaticScope);
        let is_dynamic = declared_in == CALLER || self.dialect.is_changed_by(Change::DynamicScope);
        self.push_frame(Head::Proc(proc), if is_dynamic { caller } else { declared_in })?;
        for (name, meaning) in self.pending_formals.drain(first_formal..) {
            self.stack.bind(name, meaning);
        }
        self.run_block(&proc.body)?;
        self.release_cells(cells);
        Ok(self.stack.pop())
    }

    fn pass_by_value(&mut self, formal: &Formal, arg: &'p Expr, at: Span) -> Step<Meaning<'p>> {
        self.uses(Rule::ByValue);
        let (value, ty) = (self.eval(arg)?, Ty::from(&formal.ty));
        require(self.fits(value.ty, ty), Error::ArgumentMismatch, at)?;
        self.uses_if(value.ty.widens_to(ty), Rule::NatWidening);
        let loc = self.allocate(1, Some(formal.name), at)?;
        self.write(loc, value);
        Ok(Meaning::Variable { loc, ty })
    }

    fn pass_by_ref(&mut self, formal: &Formal, arg: &'p Expr, at: Span) -> Step<Meaning<'p>> {
        self.uses(Rule::ByRef);
        let Place::Cell { loc, ty } = self.place(arg)? else {
            return Err(fault(Error::ArgumentMismatch, at));
        };
        require(self.same_type(ty, Ty::from(&formal.ty)), Error::ArgumentMismatch, at)?;
        Ok(Meaning::Variable { loc, ty })
    }

    /// `return e;` in whatever frame is on top. `value` gives `e` when its turn comes.
    pub(super) fn return_with(
        &mut self,
        value: impl FnOnce(&mut Self) -> Step<Value>,
        stmt: &'p Stmt,
    ) -> Step<Flow<'p>> {
        self.uses(Rule::Return);
        let flow = match self.stack.top().head {
            Head::Loop | Head::LoopBlock if !self.dialect.is_changed_by(Change::ReturningFor) => {
                return Err(fault(Error::ReturnInFor, stmt.span));
            }
            Head::Block | Head::Starting | Head::Scope | Head::Loop | Head::LoopBlock => {
                self.uses(Rule::ReturnFromBlock);
                Flow::Returning(value(self)?, stmt)
            }
            Head::Proc(proc) => self.set_result(proc.name, Some(proc), value, stmt.span)?,
            Head::Program(name) => self.set_result(name, None, value, stmt.span)?,
        };
        self.end_step(Some(stmt))?;
        Ok(flow)
    }

    /// The procedure is looked up by the frame's head, so a local of that name gets in the way.
    fn set_result(
        &mut self,
        head: Name,
        running: Option<&Proc>,
        value: impl FnOnce(&mut Self) -> Step<Value>,
        at: Span,
    ) -> Step<Flow<'p>> {
        self.uses_if(running.is_none(), Rule::ReturnFromProgram);
        let wanted = match self.lookup(head, Site::Return, at)? {
            Meaning::Proc { proc, .. } if running.is_some_and(|running| results_differ(running, proc)) => {
                return Err(Stop::Unspecified(at));
            }
            Meaning::Proc { proc, .. } => Some(Ty::from(&proc.result)),
            _ => None,
        };
        let value = value(self)?;
        let wanted =
            wanted.filter(|&wanted| self.fits(value.ty, wanted)).ok_or(fault(Error::ReturnMismatch, at))?;
        self.uses_if(value.ty.widens_to(wanted), Rule::NatWidening);
        self.stack.top().result = Some(value.typed(wanted));
        Ok(Flow::Returned)
    }
}
