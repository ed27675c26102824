//! What a name can be bound to besides the core's meanings: an alias, a closure or a thunk.

use super::{form, refusal, stop};
use crate::Error;
use crate::errors::Site;
use crate::form::Form;
use crate::machine::stack::{CALLER, Meaning};
use crate::machine::value::{Place, Region, Value};
use crate::machine::{Machine, Observer, Step, Stop, fault};
use crate::tree::{BaseType, Expr, ExprKind, Mode, Operand, Proc, Span, Type};

impl<'p, O: Observer> Machine<'p, '_, O> {
    /// What a declaring form binds its name to.
    pub(super) fn meaning_by(&mut self, form: Form, operands: &'p [Operand], at: Span) -> Step<Meaning<'p>> {
        Ok(match (form, operands) {
            (Form::Value, [Operand::Expr(value)]) => Meaning::Constant(self.eval(value)?),
            (Form::Alias, [Operand::Expr(place)]) => match self.denote(place)? {
                Meaning::Constant(_) | Meaning::Label(_) | Meaning::LoopIndex(_) => return Err(refusal(at)),
                meaning => meaning,
            },
            (Form::ReadOnly, [Operand::Expr(place)]) => {
                Meaning::Region(Region { is_read_only: true, ..self.region(place)? })
            }
            (Form::Shallow, [Operand::Expr(name)]) => match self.denote(name)? {
                Meaning::Proc { proc, .. } => Meaning::Proc { proc, frame: CALLER },
                _ => return Err(refusal(at)),
            },
            (Form::Define, [Operand::Expr(value), Operand::Expr(place)]) => {
                Meaning::Thunk { value, place, frame: self.stack.top_position() }
            }
            (Form::Aggregate, [Operand::Type(ty)]) => Meaning::Region(self.new_region(ty, at)?),
            (Form::TypeName, [Operand::Type(ty)]) => Meaning::Type(self.layout_of(ty, at)?),
            _ => return Err(Stop::Unspecified(at)),
        })
    }

    /// What an expression stands for, where its value is not wanted. It is never a thunk.
    pub(super) fn denote(&mut self, expr: &'p Expr) -> Step<Meaning<'p>> {
        let at = expr.span;
        self.enter(at)?;
        let part = match &expr.kind {
            ExprKind::Name(name) => {
                return match self.lookup(*name, Site::Plain, at)? {
                    Meaning::Thunk { place, frame, .. } => {
                        self.in_frame_under(frame, |machine| machine.denote(place))
                    }
                    meaning => Ok(meaning),
                };
            }
            ExprKind::Element { array, index } => {
                let whole = self.lookup(*array, Site::Plain, at)?;
                let whole = self.region_of(whole, at)?;
                self.element_of(whole, index, at)?
            }
            ExprKind::Unknown(unknown) => match form(unknown, at)? {
                (Form::Then, [Operand::Stmt(first), Operand::Expr(place)]) => {
                    return self.exec(first).and_then(|_| self.denote(place));
                }
                (Form::Part, [Operand::Expr(whole), selector]) => self.part(whole, selector, at)?,
                (Form::ByOffset, [Operand::Expr(whole), Operand::Args(indices), Operand::Int(order)]) => {
                    self.by_offset(whole, indices, *order != 0, at)?
                }
                (Form::Unspecified, _) => return Err(stop(Form::Unspecified, at)),
                _ => return Err(fault(Error::NotAPlace, at)),
            },
            _ => match self.place(expr)? {
                Place::Cell { loc, ty } => return Ok(Meaning::Variable { loc, ty }),
                _ => return Err(refusal(at)),
            },
        };
        Ok(Meaning::Region(part))
    }

    #[cold]
    pub(in crate::machine) fn force(&mut self, value: &'p Expr, frame: usize) -> Step<Value> {
        self.in_frame_under(frame, |machine| machine.eval(value))
    }

    pub(super) fn has_type(&mut self, subject: &'p Expr, ty: &'p Type) -> Step<bool> {
        let at = subject.span;
        Ok(match (self.denote(subject)?, signature_of(ty)) {
            (Meaning::Proc { proc, .. }, Some((result, formals))) => {
                has_signature(proc, result, formals, at)?
            }
            (Meaning::Proc { .. }, None) | (_, Some(_)) => false,
            (Meaning::Constant(value), None) => value.ty.fits(ty.into()),
            (meaning, None) => self.region_of(meaning, at)?.layout == self.layout_of(ty, at)?,
        })
    }
}

fn signature_of(ty: &Type) -> Option<(&Type, &[Operand])> {
    let BaseType::Unknown(unknown) = &ty.base else { return None };
    match (Form::of(unknown)?, &unknown.operands[..]) {
        (Form::Signature, [Operand::Type(result), Operand::List(formals)]) => Some((result, formals)),
        _ => None,
    }
}

/// Whether the way of passing an argument is part of a type is not known.
fn has_signature(proc: &Proc, result: &Type, formals: &[Operand], at: Span) -> Step<bool> {
    if proc.formals.iter().any(|formal| formal.mode != Mode::Value) {
        return Err(Stop::Unspecified(at));
    }
    let own = proc.formals.iter().map(|formal| Operand::Type(formal.ty.clone()));
    Ok(proc.result == *result && own.eq(formals.iter().cloned()))
}
