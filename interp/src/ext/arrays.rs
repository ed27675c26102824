//! Arrays as values: `{e1, …, ek}`, and an array's name as a value and a place (L. Demeio, 2020).

use crate::check::types::{Known, Typed};
use crate::check::{At, Checker};
use crate::machine::value::{Array, Value};
use crate::machine::{Machine, Observer, Rule, Step, Ty, fault, require};
use crate::syntax::parser::{Parsed, Parser};
use crate::tree::{Expr, ExprKind, Span};
use crate::{Cell, Error, Extension};

impl Parser<'_> {
    pub(crate) fn array_literal(&mut self) -> Parsed<ExprKind> {
        self.require(Extension::Arrays, "an array literal")?;
        self.advance();
        self.separated(b'}', Self::expr).map(ExprKind::ArrayLiteral)
    }
}

impl<'p, O: Observer> Machine<'p, '_, O> {
    /// Each element is checked as soon as it is evaluated. No cells are allocated.
    pub(crate) fn array_literal(&mut self, elements: &'p [Expr], at: Span) -> Step<Value> {
        self.uses(Rule::ArrayLiteral);
        let (first, later) = elements.split_first().ok_or(fault(Error::LiteralEmpty, at))?;
        let first = self.eval(first)?;
        require(first.ty.is_simple(), Error::LiteralElementType, at)?;
        let (mut cells, mut element_type) = (vec![first.cell()], first.ty);
        for element in later {
            let value = self.eval(element)?;
            self.uses_if(
                value.ty != first.ty && value.ty.is_number() && first.ty.is_number(),
                Rule::NatElements,
            );
            if element_type.widens_to(value.ty) {
                element_type = value.ty;
            }
            require(self.fits(value.ty, element_type), Error::LiteralMixed, at)?;
            cells.push(value.cell());
        }
        self.array = cells;
        Ok(Value::UNIT.typed(element_type.array()))
    }

    /// An array's name as a value reads all of its cells.
    pub(crate) fn read_array(&mut self, array: Array, at: Span) -> Step<Value> {
        self.uses(Rule::ReadArray);
        self.burn(array.length)?;
        let cells = &self.store[array.first..][..array.length];
        require(!cells.contains(&Cell::Undef), Error::UndefinedRead, at)?;
        cells.clone_into(&mut self.array);
        Ok(Value::UNIT.typed(array.element.array()))
    }

    pub(crate) fn assign_array(&mut self, array: Array, value: Value, at: Span) -> Step<Value> {
        self.uses(Rule::AssignArray);
        require(value.ty.is_array, Error::AssignNotArray, at)?;
        self.uses_if(value.ty.element().widens_to(array.element), Rule::NatElements);
        require(self.fits(value.ty.element(), array.element), Error::AssignElementType, at)?;
        require(self.array.len() == array.length, Error::AssignLength, at)?;
        self.burn(array.length)?;
        self.store[array.first..][..array.length].copy_from_slice(&self.array);
        Ok(value.typed(array.element.array()))
    }
}

impl<'p> Checker<'p> {
    pub(crate) fn array_literal(&mut self, elements: &'p [Expr], at: At<'p>) -> Known {
        let message = format_args!("an array literal needs an element");
        self.require(!elements.is_empty(), Error::LiteralEmpty, at, message);
        let types: Vec<Known> = elements.iter().map(|element| self.expr(element)).collect();
        let rule = format_args!("an element must be simple");
        let mut sound =
            self.expect(*types.first()?, Ty::is_simple, Error::LiteralElementType, at, rule).is_some();
        let mut wanted = types[0]?.ty;
        for &found in &types[1..] {
            wanted = found.map(|found| found.ty).filter(|&ty| wanted.widens_to(ty)).unwrap_or(wanted);
            let rule = format_args!("each element must be {wanted} like the first");
            sound &= self.expect(found, |ty| ty.fits(wanted), Error::LiteralMixed, at, rule).is_some();
        }
        sound.then_some(Typed { ty: wanted.array(), length: Some(elements.len() as i64) })
    }

    pub(crate) fn assign_array(&mut self, array: Typed, value: Known, at: At<'p>) -> Known {
        let rule = format_args!("the value must be {array} like the place");
        let value = self.expect(value, |ty| ty.is_array, Error::AssignNotArray, at, rule)?;
        let message = format_args!("{rule}, not {value}");
        let same_length = array.length.zip(value.length).is_none_or(|(wanted, found)| wanted == found);
        let sound =
            self.require(value.ty.element().fits(array.ty.element()), Error::AssignElementType, at, message)
                & self.require(same_length, Error::AssignLength, at, message);
        sound.then_some(array)
    }
}
