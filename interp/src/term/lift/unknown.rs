//! Lifts constructors that are not the dialect's, and holes.

use super::{Lifter, expected};
use crate::Extension;
use crate::syntax::parser::Parsed;
use crate::term::{HoleSort, Sort, Term, TermKind};
use crate::tree::{Operand, Unknown};

/// What a student's types say of a constructor. `None` stands for any type that is not the course's.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Signature {
    /// The type that it belongs to.
    pub sort: Option<Sort>,
    /// For a list, either its own sort or that of its elements.
    pub operands: Vec<Option<Sort>>,
}

impl Lifter {
    /// A constructor or hole that stands where the tree wants a `sort`.
    pub(super) fn unknown(&self, term: &Term, sort: Sort) -> Parsed<Unknown> {
        match term.kind {
            TermKind::Con(..) => self.data(term),
            TermKind::Hole(name, hole) if sort_of_hole(hole) == sort => {
                Ok(Unknown { name, operands: Vec::new() })
            }
            _ => Err(expected(
                term,
                match sort {
                    Sort::Exp => "an expression",
                    Sort::Stm => "a statement",
                    Sort::Dcl => "a declaration",
                    Sort::Tye => "a type",
                    _ => "`Value` or `Ref`",
                },
            )),
        }
    }

    /// Whether the term starts with a constructor that the student's types have, and the dialect lacks.
    pub(super) fn is_new(&self, term: &Term) -> bool {
        matches!(&term.kind, TermKind::Con(name, _) if self.signatures.contains_key(name))
            && self.published(term).is_none()
    }

    fn data(&self, term: &Term) -> Parsed<Unknown> {
        let TermKind::Con(name, parts) = &term.kind else { return Err(expected(term, "a constructor")) };
        let sorts = self.signatures.get(name).map(|signature| signature.operands.as_slice());
        let operands = match sorts {
            // In text, one operand that is a tuple looks just like several operands.
            Some([_]) if parts.len() > 1 => vec![Operand::Tuple(self.operands(parts, None)?)],
            Some(sorts) if sorts.len() != parts.len() && self.published(term).is_none() => {
                return Err(expected(
                    term,
                    &format!("`{name}` with as many operands as its type has, {}", sorts.len()),
                ));
            }
            Some(sorts) if sorts.len() == parts.len() => parts
                .iter()
                .zip(sorts)
                .map(|(part, &sort)| self.operand(part, sort))
                .collect::<Parsed<_>>()?,
            _ => self.operands(parts, None)?,
        };
        Ok(Unknown { name: *name, operands })
    }

    fn operands(&self, terms: &[Term], sort: Option<Sort>) -> Parsed<Vec<Operand>> {
        terms.iter().map(|term| self.operand(term, sort)).collect()
    }

    fn operand(&self, term: &Term, sort: Option<Sort>) -> Parsed<Operand> {
        // With `multiparam`, a lone `FP` or `AP` is not a list of parameters.
        let (formals, args) = match self.dialect.has(Extension::Multiparam) {
            true => (Sort::SeqFpars, Sort::SeqApars),
            false => (Sort::Fpars, Sort::Apars),
        };
        self.nested(term, |this, term| {
            Ok(match (&term.kind, sort.or_else(|| this.sort_of(term))) {
                (TermKind::List(parts), Some(Sort::List(&sort))) => {
                    Operand::List(this.operands(parts, Some(sort))?)
                }
                (TermKind::List(parts), sort) => Operand::List(this.operands(parts, sort)?),
                (_, Some(Sort::Exp)) => Operand::Expr(this.expr(term)?),
                (_, Some(Sort::Stm | Sort::Item)) => Operand::Stmt(this.stmt(term)?),
                (_, Some(Sort::Tye)) => Operand::Type(this.ty(term)?),
                (_, Some(Sort::Dcl)) => Operand::Decls(this.decls(term)?),
                _ if this.is_new(term) => Operand::Data(this.data(term)?),
                (_, Some(Sort::BlockP)) => Operand::Body(this.body(term)?),
                (_, Some(sort)) if sort == formals => Operand::Formals(this.formals(term)?),
                (_, Some(sort)) if sort == args => Operand::Args(this.args(term)?),
                (TermKind::String(text), _) => Operand::Text(*text),
                (TermKind::Hole(..), _) | (_, Some(Sort::Ide)) => Operand::Text(this.name(term)?),
                (TermKind::Int(number), _) => Operand::Int(*number),
                (TermKind::Float(number), _) => Operand::Float(*number),
                (TermKind::Char(byte), _) => Operand::Char(*byte),
                (TermKind::Tuple(parts), _) => Operand::Tuple(this.operands(parts, None)?),
                (TermKind::Con(..), _) => Operand::Data(this.data(term)?),
            })
        })
    }

    /// The sort that a term's own constructor or hole shows.
    pub fn sort_of(&self, term: &Term) -> Option<Sort> {
        match &term.kind {
            TermKind::Hole(_, hole) => Some(sort_of_hole(*hole)),
            TermKind::Con(name, _) => {
                self.published(term).map(|con| con.sort()).or_else(|| self.signatures.get(name)?.sort)
            }
            _ => None,
        }
    }
}

fn sort_of_hole(hole: HoleSort) -> Sort {
    match hole {
        HoleSort::Int | HoleSort::Bool | HoleSort::Place => Sort::Exp,
        HoleSort::Stm => Sort::Stm,
        HoleSort::Dcl => Sort::Dcl,
        HoleSort::Name => Sort::Ide,
    }
}
