//! Any number of formals and arguments (E. Calandrini, 2021).

use crate::check::types::Quoted;
use crate::check::{At, Checker};
use crate::machine::{Machine, Observer, Step, formal_type, require};
use crate::syntax::parser::{Parsed, Parser};
use crate::tree::{Formal, Span};
use crate::{Error, Extension};

impl Parser<'_> {
    /// The formals or arguments, with their parentheses.
    pub(crate) fn parameters<T>(&mut self, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.expect(b'(')?;
        self.separated(b')', |parser| {
            let parameter = item(parser)?;
            if parser.at(b',') {
                parser.require(Extension::Multiparam, "a second parameter")?;
            }
            Ok(parameter)
        })
    }
}

impl<O: Observer> Machine<'_, '_, O> {
    pub(crate) fn check_formals(&mut self, formals: &[Formal], at: Span) -> Step {
        self.burn(formals.len())?;
        let mut earlier = ustr::UstrSet::default();
        for formal in formals {
            require(formal_type(formal, at)?.is_simple(), Error::FormalType, at)?;
            require(formals.len() == 1 || earlier.insert(formal.name), Error::FormalDuplicate, at)?;
        }
        Ok(())
    }
}

impl<'p> Checker<'p> {
    pub(crate) fn formals(&mut self, formals: &[Formal], at: At<'p>) {
        let mut earlier = ustr::UstrSet::default();
        for formal in formals {
            self.formal(formal, Error::FormalType, at);
            let message = format_args!("two formals are named {}", Quoted(formal.name));
            self.require(earlier.insert(formal.name), Error::FormalDuplicate, at, message);
        }
    }
}
