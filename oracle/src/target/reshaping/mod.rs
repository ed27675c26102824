//! How a file writes those of the course's constructors that it has replaced or widened.
//!
//! ```text
//! IfT (e, s)       is  If (e, s, ES)
//! Plus (e1, e2)    is  Binop (Add, e1, e2)
//! Var (t, x, EE)   is  Var (Auto, t, x, None)
//! ```
//!
//! Read from the left, these bindings give programs to the file. Read from the right, they make trees of its tests
//! and laws. A value that matches no right side, such as an `If` with two branches, is an unknown construct.
//!
//! They are found when the file is opened, from the file alone, so every build, shard and command has the same.

mod candidates;
mod exhaustive;
mod form;
mod samples;
mod subject;
mod terms;
mod trial;

use small21_interp::limits::deeper;
use small21_interp::term::{Con, Term, TermKind};
use small21_interp::{Dialect, Name, Program};

use self::exhaustive::is_exhaustive;
use self::form::{Form, words_for};
use self::subject::{Binding, MAY_BE_BARE};
use self::terms::course_term;
pub(crate) use self::trial::Trial;
use super::Grammar;

#[derive(Clone, Debug)]
pub struct Reshaping {
    /// It has `multiparam` if the file's own lists of parameters are bound to that extension's.
    dialect: Dialect,
    bindings: Vec<Binding>,
}

/// One binding, as text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rewriting {
    /// The file's constructor.
    pub constructor: Name,
    pub course: String,
    pub file: String,
}

/// Picks the form to look for, and the one to put in its place.
type Direction = fn(&Binding) -> (&Form, &Form);

impl Reshaping {
    pub(crate) fn none(dialect: Dialect) -> Reshaping {
        Reshaping { dialect, bindings: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.bindings.is_empty()
    }

    pub(crate) fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// The course's constructors that the file writes in its own way.
    pub fn constructors(&self) -> impl Iterator<Item = Con> {
        self.bindings.iter().map(|binding| binding.subject.con)
    }

    /// Whether programs with a constructor that the file lacks can be given to it all the same.
    pub(crate) fn supplies(&self, con: Con) -> bool {
        let mut subjects = self.bindings.iter().map(|binding| &binding.subject);
        match con {
            Con::Ee => subjects.filter(|subject| subject.is_bare).count() == MAY_BE_BARE.len(),
            _ => subjects.any(|subject| subject.includes(con)),
        }
    }

    /// Whether programs of the core have this constructor of the file.
    pub(crate) fn uses(&self, name: Name) -> bool {
        self.bindings.iter().any(|binding| binding.form.constructors().any(|own| own == name))
    }

    /// Whether a constructor of the file needs no testing of its own: the course's say all that it can,
    /// or it is a part of one that is tested.
    pub(crate) fn accounts_for(&self, name: Name, grammar: &Grammar) -> bool {
        let is_exhausted = |binding: &Binding| {
            let alike = self.bindings.iter().filter(|other| other.head() == binding.head());
            let rows: Vec<_> = alike.map(|other| other.form.parts().iter().collect()).collect();
            let head =
                grammar.type_of(binding.subject.con.sort()).and_then(|it| it.constructor(&binding.head()));
            head.is_some_and(|head| is_exhaustive(&rows, &head.fields.operands, grammar))
        };
        // Inside a form, a constructor with operands is a formal, an argument or a body.
        let is_there = |form: &Form| matches!(form, Form::Con(own, _) if *own == name);
        let holds = |binding: &Binding| {
            binding.form.nodes().into_iter().any(|form| match form {
                Form::Parameters(parameters) => parameters.end.as_ref().is_some_and(is_there),
                _ => is_there(form) && !form.parts().is_empty(),
            })
        };
        let is_unknown = |head: Name| grammar.unknown(self.dialect).iter().any(|(_, it)| head == it.name);
        self.bindings.iter().any(|binding| match binding.head() {
            head if head == name => is_exhausted(binding),
            head => holds(binding) && (is_unknown(head) || is_exhausted(binding)),
        })
    }

    /// Whether the file is given this program in other constructors than the course's.
    pub fn changes(&self, program: &Program) -> bool {
        !self.is_empty() && self.lower(program) != course_term(program, self.dialect)
    }

    /// The program as a value of the file's types.
    pub(crate) fn lower(&self, program: &Program) -> Term {
        let term = course_term(program, self.dialect);
        self.rewrite(&term, |binding| (&binding.subject.form, &binding.form), &mut 0)
    }

    /// A value of the file's types, in the course's constructors wherever they can say the same.
    pub(crate) fn lift(&self, term: &Term) -> Term {
        self.rewrite(term, |binding| (&binding.form, &binding.subject.form), &mut 0)
    }

    fn rewrite(&self, term: &Term, direction: Direction, names: &mut usize) -> Term {
        deeper(|| {
            for (old, new) in self.bindings.iter().map(direction) {
                if let Some(operands) = old.take_apart(term) {
                    let mut operands = operands.map(|it| it.map(|it| self.rewrite(&it, direction, names)));
                    let mut rewritten = new.build(&mut operands, names);
                    rewritten.span = term.span;
                    return rewritten;
                }
            }
            let parts = term.parts().iter().map(|part| self.rewrite(part, direction, names));
            let kind = match &term.kind {
                TermKind::Con(name, _) => TermKind::Con(*name, parts.collect()),
                TermKind::List(_) => TermKind::List(parts.collect()),
                TermKind::Tuple(_) => TermKind::Tuple(parts.collect()),
                leaf => leaf.clone(),
            };
            Term { kind, span: term.span }
        })
    }

    /// Without a binding for `EE` that only repeats the general one.
    pub fn rewritings(&self) -> Vec<Rewriting> {
        let repeats = |bare: &Binding| {
            let words = [words_for(&bare.subject.operands), vec![Con::Ee.name().to_owned()]].concat();
            let mut general = self.bindings.iter().filter(|it| !it.subject.is_bare);
            general.any(|it| it.subject.con == bare.subject.con && it.form.show(&words) == bare.show())
        };
        let told = self.bindings.iter().filter(|binding| !(binding.subject.is_bare && repeats(binding)));
        told.map(|it| Rewriting { constructor: it.head(), course: it.subject.show(), file: it.show() })
            .collect()
    }
}
