//! Declarations.

use super::stack::Meaning;
use super::value::{Array, BaseKind, Ty, Value};
use super::{Machine, Observer, Rule, Step, Stop, require};
use crate::form::Form;
use crate::tree::{Decl, DeclKind, Expr, Formal, Mode, Name, Proc, Span, Type};
use crate::{Change, Error, Extension};

/// No rule says what a type that we do not know allows.
pub(crate) fn known(ty: &Type, span: Span) -> Step<Ty> {
    Some(Ty::from(ty)).filter(|ty| ty.kind != BaseKind::Unknown).ok_or(Stop::Unspecified(span))
}

/// A mode that we do not know may admit any type, so no rule covers such a formal.
pub(crate) fn formal_type(formal: &Formal, at: Span) -> Step<Ty> {
    match formal.mode {
        Mode::Unknown(ref mode) if Form::of(mode).is_none() => Err(Stop::Unspecified(at)),
        _ => known(&formal.ty, at),
    }
}

impl<'p, O: Observer> Machine<'p, '_, O> {
    pub(super) fn declare_all(&mut self, decls: &'p [Decl]) -> Step {
        decls.iter().try_for_each(|decl| self.declare(decl))
    }

    pub(super) fn declare(&mut self, decl: &'p Decl) -> Step {
        let at = decl.span;
        self.enter(at)?;
        if self.dialect.is_changed_by(Change::UnshadowedIndex) {
            self.refuse_shadowing(decl.names(), at)?;
        }
        match &decl.kind {
            DeclKind::Const { ty, name, init } => self.constant(known(ty, at)?, *name, init.as_ref(), at),
            DeclKind::Var { ty, name, init } => self.variable(known(ty, at)?, *name, init.as_ref(), at),
            DeclKind::Array { element, length, name } => self.array(known(element, at)?, *length, *name, at),
            DeclKind::Proc(proc) => self.procedure(proc, at),
            DeclKind::Multi { ty, names } => self.multi_variable(known(ty, at)?, names, at),
            DeclKind::Unknown(unknown) => self.declare_form(unknown, at),
        }
    }

    fn require_fresh(&self, name: Name, error: Error, at: Span) -> Step {
        require(!self.stack.top_binds(name), error, at)
    }

    /// `const T x = e;` It takes no cell.
    fn constant(&mut self, ty: Ty, name: Name, init: Option<&'p Expr>, at: Span) -> Step {
        self.uses(Rule::Const);
        let value = self.eval_optional(init)?;
        self.require_fresh(name, Error::ConstDuplicate, at)?;
        require(value.ty.is_simple(), Error::ConstValueNotSimple, at)?;
        require(ty.is_simple(), Error::ConstTypeNotSimple, at)?;
        require(self.fits(value.ty, ty), Error::ConstMismatch, at)?;
        self.stack.bind(name, Meaning::Constant(value.typed(ty)));
        Ok(())
    }

    /// `T x = e;` and `T x;`
    pub(crate) fn variable(&mut self, ty: Ty, name: Name, init: Option<&'p Expr>, at: Span) -> Step {
        self.uses(if init.is_some() { Rule::Var } else { Rule::BareVar });
        let value: Option<Value> = init.map(|init| self.eval(init)).transpose()?;
        self.require_fresh(name, Error::VarDuplicate, at)?;
        require(
            ty.is_simple(),
            if init.is_some() { Error::VarTypeNotSimple } else { Error::VarTypeNotSimpleBare },
            at,
        )?;
        require(value.is_none_or(|value| self.fits(value.ty, ty)), Error::VarMismatch, at)?;
        let loc = self.allocate(1, Some(name), at)?;
        self.stack.bind(name, Meaning::Variable { loc, ty });
        if let Some(value) = value {
            self.write(loc, value);
        }
        Ok(())
    }

    /// `T[n] a;`
    fn array(&mut self, element: Ty, length: i64, name: Name, at: Span) -> Step {
        self.uses(Rule::Array);
        require(element.is_simple(), Error::ArrayElementType, at)?;
        require(length > 0, Error::ArrayLength, at)?;
        self.require_fresh(name, Error::ArrayDuplicate, at)?;
        let length = usize::try_from(length).unwrap_or(usize::MAX);
        let first = self.allocate(length, Some(name), at)?;
        self.stack.bind(name, Meaning::Array(Array { first, length, element }));
        Ok(())
    }

    /// `T f(F) {…}` The body is not looked at.
    fn procedure(&mut self, proc: &'p Proc, at: Span) -> Step {
        self.uses(Rule::Proc);
        let result = known(&proc.result, at)?;
        require(result.is_simple() || result == Ty::VOID, Error::ProcResultType, at)?;
        self.require_fresh(proc.name, Error::ProcDuplicate, at)?;
        if self.dialect.has(Extension::Multiparam) {
            self.check_formals(&proc.formals, at)?;
        } else if let Some(formal) = proc.formals.first() {
            require(formal_type(formal, at)?.is_simple(), Error::ProcFormalType, at)?;
        }
        self.stack.bind(proc.name, Meaning::Proc { proc, frame: self.stack.top_position() });
        Ok(())
    }
}
