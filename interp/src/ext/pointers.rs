//! `T*`, `new T`, `&p` and `*e` (D. Canzoneri, 2021). Cells are never freed, so nothing dangles.

use crate::check::types::{self, Known};
use crate::check::{At, Checker};
use crate::machine::value::{Place, Value};
use crate::machine::{Machine, Observer, Rule, Step, Ty, fault, require};
use crate::syntax::Token;
use crate::syntax::parser::{Parsed, Parser};
use crate::tree::{Expr, ExprKind, Span, Type};
use crate::{Error, Extension, limits};

impl Parser<'_> {
    pub(crate) fn stars(&mut self) -> Parsed<u16> {
        let mut stars = 0;
        while self.at(b'*') {
            self.require(Extension::Pointers, "a pointer type")?;
            if usize::from(stars) == limits::NESTING {
                return Err(self.too_deep());
            }
            self.advance();
            stars += 1;
        }
        Ok(stars)
    }

    pub(crate) fn at_new(&self) -> bool {
        self.text(0) == "new" && (self.peek(0) == Token::Reserved || self.at_type_word(1))
    }

    pub(crate) fn new_cell(&mut self) -> Parsed<ExprKind> {
        self.require(Extension::Pointers, "`new`")?;
        self.advance();
        Ok(ExprKind::New(Box::new(self.ty()?)))
    }

    pub(crate) fn pointer_operator(&mut self) -> Parsed<ExprKind> {
        let follows = self.at(b'*');
        self.require(Extension::Pointers, if follows { "`*`" } else { "`&`" })?;
        self.advance();
        let operand = Box::new(self.atom()?);
        Ok(if follows { ExprKind::Deref(operand) } else { ExprKind::Address(operand) })
    }
}

fn pointer_to(loc: usize, ty: Ty) -> Value {
    Value { ty: ty.pointer(), bits: loc as i64 }
}

impl<'p, O: Observer> Machine<'p, '_, O> {
    /// `new T`
    pub(crate) fn new_cell(&mut self, ty: Ty, at: Span) -> Step<Value> {
        self.uses(Rule::New);
        require(ty.is_simple(), Error::NewType, at)?;
        Ok(pointer_to(self.allocate(1, None, at)?, ty))
    }

    /// `&p` The cell is not read.
    pub(crate) fn address(&mut self, place: &'p Expr, at: Span) -> Step<Value> {
        self.uses(Rule::Address);
        match self.place(place)? {
            Place::Cell { loc, ty } => Ok(pointer_to(loc, ty)),
            Place::Array(_) => Err(fault(Error::AddressOfArray, at)),
            Place::LoopIndex => Err(fault(Error::AddressOfIndex, at)),
        }
    }

    /// `*e`
    pub(crate) fn read_through(&mut self, pointer: &'p Expr, at: Span) -> Step<Value> {
        self.uses(Rule::Deref);
        let (loc, ty) = self.follow(pointer, Error::ReadNotPointer, at)?;
        self.read(loc, ty, at)
    }

    /// `*e` as a place.
    pub(crate) fn place_through(&mut self, pointer: &'p Expr, at: Span) -> Step<Place> {
        self.uses(Rule::DerefPlace);
        self.follow(pointer, Error::WriteNotPointer, at).map(|(loc, ty)| Place::Cell { loc, ty })
    }

    fn follow(&mut self, pointer: &'p Expr, error: Error, at: Span) -> Step<(usize, Ty)> {
        let pointer = self.eval(pointer)?;
        Ok((pointer.bits as usize, pointer.ty.pointee().ok_or(fault(error, at))?))
    }
}

impl<'p> Checker<'p> {
    pub(crate) fn new_cell(&mut self, ty: &Type, at: At<'p>) -> Known {
        self.simple(ty, Error::NewType, at, "a new cell's").map(|cell| cell.ty.pointer().into())
    }

    pub(crate) fn address(&mut self, place: &'p Expr, at: At<'p>) -> Known {
        let (error, what) = match self.place(place)? {
            types::Place::Cell(cell) => return Some(cell.ty.pointer().into()),
            types::Place::Array(_) => (Error::AddressOfArray, "a whole array"),
            types::Place::LoopIndex => (Error::AddressOfIndex, "a loop index"),
        };
        self.fail(error, at, format_args!("{what} has no address"));
        None
    }

    /// `*e`, as a value or as a place.
    pub(crate) fn follow(&mut self, pointer: &'p Expr, error: Error, at: At<'p>) -> Known {
        let found = self.expr(pointer);
        let rule = format_args!("the operand of `*` must be a pointer");
        self.expect(found, |ty| ty.pointee().is_some(), error, at, rule)?.ty.pointee().map(Into::into)
    }
}
