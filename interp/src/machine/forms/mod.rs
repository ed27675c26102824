//! The general forms of [`crate::form`]. No program of the core gets here, so none pays for them.

mod aggregate;
mod control;
mod names;

pub(crate) use self::aggregate::Layout;
pub(crate) use self::control::Signal;
use super::value::Value;
use super::{Flow, Machine, Observer, Step, Stop, fault, require};
use crate::Error;
use crate::form::Form;
use crate::tree::Operand::{Decls, Expr, List, Stmt, Text, Type};
use crate::tree::{self, Span, Unknown};

fn form(unknown: &Unknown, at: Span) -> Step<(Form, &[tree::Operand])> {
    Ok((Form::of(unknown).ok_or(Stop::Unspecified(at))?, &unknown.operands))
}

/// The end of a form that has no other meaning where it stands.
fn stop(form: Form, at: Span) -> Stop {
    if form == Form::Refuse { refusal(at) } else { Stop::Unspecified(at) }
}

fn refusal(at: Span) -> Stop {
    fault(Error::Refused, at)
}

impl<'p, O: Observer> Machine<'p, '_, O> {
    #[cold]
    pub(super) fn exec_form(&mut self, unknown: &'p Unknown, at: Span) -> Step<Flow<'p>> {
        self.nested(1, |machine| match form(unknown, at)? {
            (Form::Branch, [Expr(test), Stmt(then), Stmt(otherwise)]) => {
                let holds = machine.condition(test, at)?;
                machine.exec(if holds { then } else { otherwise })
            }
            (Form::Scope, [Decls(decls), Stmt(body)]) => {
                let flow = machine.in_scope(decls, |machine| machine.exec(body))?;
                machine.pass_on(flow)
            }
            (Form::Forever, [Stmt(body)]) => machine.forever(body),
            (Form::Raise, [Text(tag), value]) => machine.raise(*tag, value, at),
            (Form::Handle, [Stmt(body), List(handlers)]) => machine.handle(body, handlers),
            (form @ (Form::After | Form::Finally), [Stmt(body), Stmt(last)]) => {
                machine.followed_by(body, last, form == Form::Finally)
            }
            (Form::Copy, [Expr(target), Expr(source)]) => {
                machine.copy(target, source, at).map(|()| Flow::Next)
            }
            (form, _) => Err(stop(form, at)),
        })
    }

    #[cold]
    pub(super) fn eval_form(&mut self, expr: &'p tree::Expr, unknown: &'p Unknown) -> Step<Value> {
        let at = expr.span;
        match form(unknown, at)? {
            (Form::Branch, [Expr(test), Expr(then), Expr(otherwise)]) => {
                let holds = self.condition(test, at)?;
                self.eval(if holds { then } else { otherwise })
            }
            (Form::Scope, [Decls(decls), Expr(body)]) => self.in_scope(decls, |machine| machine.eval(body)),
            (Form::Then, [Stmt(first), Expr(value)]) => self.exec(first).and_then(|_| self.eval(value)),
            (form @ (Form::Product | Form::Quotient), [Expr(left), Expr(right)]) => {
                let (left, right) = (self.eval(left)?, self.eval(right)?);
                require(left.ty.is_number() && right.ty.is_number(), Error::Refused, at)?;
                let exact = match form {
                    Form::Product => Some(left.bits.wrapping_mul(right.bits)),
                    _ => left.bits.checked_div(right.bits),
                };
                exact.map(Value::int).ok_or(refusal(at))
            }
            (Form::IsDefined, [Expr(place)]) => self.is_defined(place).map(Value::bool),
            (Form::Address, [Expr(place)]) => Ok(Value::int(self.region(place)?.first as i64)),
            (Form::HasType, [Expr(subject), Type(ty)]) => self.has_type(subject, ty).map(Value::bool),
            _ => self.region(expr).and_then(|region| self.read_region(region, at)),
        }
    }

    #[cold]
    pub(super) fn declare_form(&mut self, unknown: &'p Unknown, at: Span) -> Step {
        let (name, meaning) = match form(unknown, at)? {
            (Form::Run, [Stmt(stmt)]) => return self.exec(stmt).map(drop),
            (form, [Text(name), operands @ ..]) => (*name, self.meaning_by(form, operands, at)?),
            (form, _) => return Err(stop(form, at)),
        };
        require(!self.stack.top_binds(name), Error::Refused, at)?;
        self.stack.bind(name, meaning);
        Ok(())
    }
}
