//! Declarations.

use super::types::{Known, Meaning, Quoted, Typed};
use super::{At, Checker};
use crate::machine::Ty;
use crate::tree::{Decl, DeclKind, Expr, Formal, Mode, Name, Proc, Type};
use crate::{Error, Extension};

impl<'p> Checker<'p> {
    pub(super) fn declare(&mut self, decl: &'p Decl) {
        let at = &decl.span;
        self.work += 1;
        match &decl.kind {
            DeclKind::Const { ty, name, init } => self.constant(ty, *name, init.as_ref(), at),
            DeclKind::Var { ty, name, init } => self.variable(ty, *name, init.as_ref(), at),
            DeclKind::Array { element, length, name } => self.array(element, *length, *name, at),
            DeclKind::Proc(proc) => self.procedure(proc, at),
            DeclKind::Multi { ty, names } => self.multi_variable(ty, names, at),
            DeclKind::Unknown(_) => {
                self.unknown_construct(at);
                self.scopes.top().has_hidden_names = true;
            }
        }
    }

    /// Reports `duplicate` if the top frame already binds `name`.
    pub fn bind_fresh(&mut self, name: Name, meaning: Meaning, duplicate: Error, at: At<'p>) {
        let top = self.scopes.top_position();
        let Some((earlier, _)) = self.scopes.peek_from(top, name).filter(|(_, frame)| *frame == top) else {
            return self.bind(name, meaning, at);
        };
        self.fail(duplicate, at, format_args!("{} is already {earlier} in this scope", Quoted(name)));
        // A run ignores a second label. Otherwise there is no telling which of the two a use means.
        if meaning != earlier && meaning != Meaning::Label {
            self.bind(name, Meaning::Unknown, at);
        }
    }

    pub fn bind(&mut self, name: Name, meaning: Meaning, at: At<'p>) {
        self.work += 1;
        self.check_due_bodies();
        self.warn_of_shadowed_index(name, at);
        self.scopes.bind(name, meaning);
    }

    /// A written type, if it is simple.
    pub fn simple(&mut self, ty: &Type, error: Error, at: At<'p>, whose: &str) -> Known {
        let ty = self.written(ty, at);
        self.expect(ty, Ty::is_simple, error, at, format_args!("{whose} type must be simple"))
    }

    /// `const T x = e;`
    fn constant(&mut self, ty: &Type, name: Name, init: Option<&'p Expr>, at: At<'p>) {
        let value = self.optional(init);
        let rule = format_args!("a constant needs a simple value");
        self.expect(value, Ty::is_simple, Error::ConstValueNotSimple, at, rule);
        let simple = self.simple(ty, Error::ConstTypeNotSimple, at, "a constant's");
        self.initialise(name, ty, value, Error::ConstMismatch, at);
        self.bind_fresh(name, simple.map_or(Meaning::Unknown, Meaning::Constant), Error::ConstDuplicate, at);
    }

    /// `T x = e;` and `T x;`
    fn variable(&mut self, ty: &Type, name: Name, init: Option<&'p Expr>, at: At<'p>) {
        let value = init.and_then(|init| self.expr(init));
        let error = if init.is_some() { Error::VarTypeNotSimple } else { Error::VarTypeNotSimpleBare };
        let simple = self.simple(ty, error, at, "a variable's");
        self.initialise(name, ty, value, Error::VarMismatch, at);
        self.bind_fresh(name, simple.map_or(Meaning::Unknown, Meaning::Variable), Error::VarDuplicate, at);
    }

    fn initialise(&mut self, name: Name, ty: &Type, value: Known, error: Error, at: At<'p>) {
        if let Some(wanted) = self.written(ty, at) {
            let rule = format_args!("the value of {} must be {wanted}", Quoted(name));
            self.expect(value, |ty| ty.fits(wanted.ty), error, at, rule);
        }
    }

    /// `T[n] a;`
    fn array(&mut self, element: &Type, length: i64, name: Name, at: At<'p>) {
        let element = self.simple(element, Error::ArrayElementType, at, "an element's");
        let message = format_args!("an array's length must be positive, not {length}");
        let length = self.require(length > 0, Error::ArrayLength, at, message).then_some(length);
        let array = element.map(|element| Typed { ty: element.ty.array(), length });
        self.bind_fresh(name, array.map_or(Meaning::Unknown, Meaning::Array), Error::ArrayDuplicate, at);
    }

    /// `T f(F) {…}` The body waits for its calls.
    fn procedure(&mut self, proc: &'p Proc, at: At<'p>) {
        let result = self.written(&proc.result, at);
        let rule = format_args!("a result's type must be simple or void");
        self.expect(result, |ty| ty.is_simple() || ty == Ty::VOID, Error::ProcResultType, at, rule);
        if self.dialect.has(Extension::Multiparam) {
            self.formals(&proc.formals, at);
        } else if let Some(formal) = proc.formals.first() {
            self.formal(formal, Error::ProcFormalType, at);
        }
        let id = self.scopes.add_body(proc, at);
        self.bind_fresh(proc.name, Meaning::Proc(id), Error::ProcDuplicate, at);
    }

    pub fn formal(&mut self, formal: &Formal, error: Error, at: At<'p>) {
        self.work += 1;
        if matches!(formal.mode, Mode::Unknown(_)) {
            return self.unknown_construct(at);
        }
        let ty = self.written(&formal.ty, at);
        let rule = format_args!("the type of the formal {} must be simple", Quoted(formal.name));
        self.expect(ty, Ty::is_simple, error, at, rule);
    }
}
