//! `T x, y, z;` (E. Calandrini, 2021).

use crate::check::types::Meaning;
use crate::check::{At, Checker};
use crate::machine::{Machine, Observer, Rule, Step, Ty, require};
use crate::syntax::parser::{Parsed, Parser};
use crate::tree::{DeclKind, Name, Span, Type};
use crate::{Error, Extension};

impl Parser<'_> {
    /// From the first comma.
    pub(crate) fn multi_decl(&mut self, ty: Type, first: Name) -> Parsed<DeclKind> {
        self.require(Extension::Multidecl, "declaring several names at once")?;
        let mut names = vec![first];
        while self.eat(b',') {
            names.push(self.name()?);
        }
        self.expect(b';').map(|()| DeclKind::Multi { ty, names })
    }
}

impl<O: Observer> Machine<'_, '_, O> {
    pub(crate) fn multi_variable(&mut self, ty: Ty, names: &[Name], at: Span) -> Step {
        self.uses(Rule::Multidecl);
        require(ty.is_simple(), Error::MultideclType, at)?;
        names.iter().try_for_each(|&name| self.variable(ty, name, None, at))
    }
}

impl<'p> Checker<'p> {
    pub(crate) fn multi_variable(&mut self, ty: &Type, names: &[Name], at: At<'p>) {
        let ty = self.simple(ty, Error::MultideclType, at, "a variable's");
        let meaning = ty.map_or(Meaning::Unknown, Meaning::Variable);
        names.iter().for_each(|&name| self.bind_fresh(name, meaning, Error::VarDuplicate, at));
    }
}
