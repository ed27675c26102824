//! How a file writes those of the course's constructors that it has replaced or widened.
//!
//! ```text
//! IfT (e, s)       is  If (e, s, ES)
//! Plus (e1, e2)    is  Binop (Add, e1, e2)
//! Var (t, x, EE)   is  Var (Auto, t, x, None)
//! ```
//!
//! Read from the left, these mappings give programs to the file. Read from the right, they make trees of its tests
//! and laws. A value that matches no right side, such as an `If` with two branches, is an unknown construct.
//!
//! They are found when the file is opened, from the file alone, so every build, shard and command has the same.

mod candidates;
mod exhaustive;
mod samples;
mod subject;
mod template;
mod terms;
mod trial;

use small21_interp::limits::deeper;
use small21_interp::term::{Con, Term, TermKind};
use small21_interp::{Dialect, Name, Program};

use self::exhaustive::is_exhaustive;
use self::subject::{MAY_BE_BARE, Mapping};
use self::template::{Template, words_for};
use self::terms::course_term;
pub(crate) use self::trial::ReshapingTrial;
use super::Grammar;

#[derive(Clone, Debug)]
pub struct Reshaping {
    /// It has `multiparam` if the file's own lists of parameters are bound to that extension's.
    dialect: Dialect,
    mappings: Vec<Mapping>,
}

/// One mapping, as text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rewriting {
    /// The file's constructor.
    pub constructor: Name,
    pub course: String,
    pub file: String,
}

/// Picks the template to look for, and the one to put in its place.
type Direction = fn(&Mapping) -> (&Template, &Template);

impl Reshaping {
    pub(crate) fn none(dialect: Dialect) -> Reshaping {
        Reshaping { dialect, mappings: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.mappings.is_empty()
    }

    pub(crate) fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// The course's constructors that the file writes in its own way.
    pub fn constructors(&self) -> impl Iterator<Item = Con> {
        self.mappings.iter().map(|mapping| mapping.subject.con)
    }

    /// Whether programs with a constructor that the file lacks can be given to it all the same.
    pub(crate) fn supplies(&self, con: Con) -> bool {
        let mut subjects = self.mappings.iter().map(|mapping| &mapping.subject);
        match con {
            Con::Ee => subjects.filter(|subject| subject.is_bare).count() == MAY_BE_BARE.len(),
            _ => subjects.any(|subject| subject.includes(con)),
        }
    }

    /// Whether programs of the core have this constructor of the file.
    pub(crate) fn uses(&self, name: Name) -> bool {
        self.mappings.iter().any(|mapping| mapping.template.constructors().any(|own| own == name))
    }

    /// Whether a constructor of the file needs no testing of its own: the course's say all that it can,
    /// or it is a part of one that is tested.
    pub(crate) fn accounts_for(&self, name: Name, grammar: &Grammar) -> bool {
        let is_exhausted = |mapping: &Mapping| {
            let alike = self.mappings.iter().filter(|other| other.head() == mapping.head());
            let rows: Vec<_> = alike.map(|other| other.template.parts().iter().collect()).collect();
            let head =
                grammar.type_of(mapping.subject.con.sort()).and_then(|it| it.constructor(&mapping.head()));
            head.is_some_and(|head| is_exhaustive(&rows, &head.fields.operands, grammar))
        };
        // Inside a template, a constructor with operands is a formal, an argument or a body.
        let is_there = |template: &Template| matches!(template, Template::Con(own, _) if *own == name);
        let holds = |mapping: &Mapping| {
            mapping.template.nodes().into_iter().any(|template| match template {
                Template::Parameters(parameters) => parameters.end.as_ref().is_some_and(is_there),
                _ => is_there(template) && !template.parts().is_empty(),
            })
        };
        let is_unknown = |head: Name| grammar.unknown(self.dialect).iter().any(|(_, it)| head == it.name);
        self.mappings.iter().any(|mapping| match mapping.head() {
            head if head == name => is_exhausted(mapping),
            head => holds(mapping) && (is_unknown(head) || is_exhausted(mapping)),
        })
    }

    /// Whether the file is given this program in other constructors than the course's.
    pub fn changes(&self, program: &Program) -> bool {
        !self.is_empty() && self.lower(program) != course_term(program, self.dialect)
    }

    /// The program as a value of the file's types.
    pub(crate) fn lower(&self, program: &Program) -> Term {
        let term = course_term(program, self.dialect);
        self.rewrite(&term, |mapping| (&mapping.subject.template, &mapping.template), &mut 0)
    }

    /// A value of the file's types, in the course's constructors wherever they can say the same.
    pub(crate) fn lift(&self, term: &Term) -> Term {
        self.rewrite(term, |mapping| (&mapping.template, &mapping.subject.template), &mut 0)
    }

    fn rewrite(&self, term: &Term, direction: Direction, names: &mut usize) -> Term {
        deeper(|| {
            for (old, new) in self.mappings.iter().map(direction) {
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

    /// Without a mapping for `EE` that only repeats the general one.
    pub fn rewritings(&self) -> Vec<Rewriting> {
        let repeats = |bare: &Mapping| {
            let words = [words_for(&bare.subject.operands), vec![Con::Ee.name().to_owned()]].concat();
            let mut general = self.mappings.iter().filter(|it| !it.subject.is_bare);
            general.any(|it| it.subject.con == bare.subject.con && it.template.show(&words) == bare.show())
        };
        let told = self.mappings.iter().filter(|mapping| !(mapping.subject.is_bare && repeats(mapping)));
        told.map(|it| Rewriting { constructor: it.head(), course: it.subject.show(), file: it.show() })
            .collect()
    }
}
