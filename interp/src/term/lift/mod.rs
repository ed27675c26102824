//! From the course's constructors to the tree: the inverse of `lower`.
//!
//! Lowering what was lifted gives the same value back. So whatever the tree has no node for becomes a
//! `Unknown` one: a constructor that is not the dialect's, a hole (named `$name`), and the odd uses of
//! published constructors that have no text, such as `EE` as an operand.

mod decl;
mod expr;
mod stmt;
mod unknown;

use std::cell::Cell;

use ustr::UstrMap;

pub use self::unknown::Signature;
use super::{Con, HoleSort, Sort, Term, TermKind};
use crate::limits::{self, deeper};
use crate::syntax::SyntaxError;
use crate::syntax::parser::Parsed;
use crate::tree::{Fold, FoldStep, Name, Program, Seq};
use crate::{Dialect, Needs};

/// Reads a value of the dialect's `prog` type.
pub fn lift(term: &Term, dialect: Dialect) -> Parsed<Program> {
    Lifter::new(dialect).program(term)
}

/// The smallest dialect that has the published constructors in `term`.
pub fn infer_dialect(term: &Term) -> Dialect {
    let small20 = term.parts().last().is_some_and(|body| has_shape(body, Con::Seq));
    let base = if small20 { Dialect::SMALL20 } else { Dialect::SMALL21 };
    // Some constructors of `multiparam` differ from the core's only in the sort of an operand.
    let telling = Con::ALL.iter().filter_map(|&con| match con.needs() {
        Needs::Ext(extension) if Con::of(base).all(|core| core.name() != con.name()) => {
            Some((con, extension))
        }
        _ => None,
    });
    let telling: Vec<_> = telling.collect();
    let used = term.nodes().flat_map(|node| telling.iter().filter(|(con, _)| has_shape(node, *con)));
    used.fold(base, |dialect, &(_, extension)| dialect.with(extension).unwrap_or(dialect))
}

/// Lifts programs and their parts.
pub struct Lifter {
    dialect: Dialect,
    published: UstrMap<Con>,
    signatures: UstrMap<Signature>,
    depth: Cell<usize>,
}

impl Lifter {
    pub fn new(dialect: Dialect) -> Lifter {
        let published = Con::of(dialect).map(|con| (con.name().into(), con)).collect();
        Lifter { dialect, published, signatures: UstrMap::default(), depth: Cell::new(0) }
    }

    /// Adds what is known of constructors that are not the dialect's. Without it, the sort of an
    /// operand is told from the operand's own constructor.
    pub fn knowing(mut self, signatures: impl IntoIterator<Item = (Name, Signature)>) -> Lifter {
        self.signatures.extend(signatures);
        self
    }

    pub fn program(&self, term: &Term) -> Parsed<Program> {
        let Some((_, [name, body])) = self.view(term, Sort::Prog) else {
            return Err(expected(term, "`Prog (name, body)`"));
        };
        let name = self.name(name)?;
        if self.dialect.is_small20() {
            let Some((_, [items])) = self.view(body, Sort::Body) else {
                return Err(expected(body, "Small20's `Seq [items]`"));
            };
            let commands = items.parts().iter().map(|item| self.stmt(item).map(Into::into));
            return Ok(Program {
                name,
                decls: Seq::default(),
                commands: commands.collect::<Parsed<Vec<_>>>()?.into(),
            });
        }
        let Some((_, [decls, commands])) = self.view(body, Sort::Block) else {
            return Err(expected(body, "`Block (declarations, commands)`"));
        };
        Ok(Program { name, decls: self.decls(decls)?, commands: self.commands(commands)? })
    }

    /// The dialect's constructor that `term` has the name and shape of.
    fn published(&self, term: &Term) -> Option<Con> {
        let TermKind::Con(name, _) = &term.kind else { return None };
        self.published.get(name).copied().filter(|&con| has_shape(term, con))
    }

    fn view<'t>(&self, term: &'t Term, sort: Sort) -> Option<(Con, &'t [Term])> {
        self.published(term).filter(|con| con.sort() == sort).map(|con| (con, term.parts()))
    }

    fn is(&self, term: &Term, con: Con) -> bool {
        self.published(term) == Some(con)
    }

    fn name(&self, term: &Term) -> Parsed<Name> {
        match term.kind {
            TermKind::String(name) if name.contains(char::is_control) => {
                Err(SyntaxError::new(term.span, "a name cannot hold a control character"))
            }
            TermKind::String(name) | TermKind::Hole(name, HoleSort::Name) => Ok(name),
            _ => Err(expected(term, "a name in double quotes")),
        }
    }

    /// Lifts something that may hold its own kind, under the same limit as in text.
    fn nested<T>(&self, term: &Term, lift: impl FnOnce(&Self, &Term) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth.get();
        if depth > limits::NESTING {
            return Err(SyntaxError::too_deep(term.span));
        }
        self.depth.set(depth + 1);
        let result = deeper(|| lift(self, term));
        self.depth.set(depth);
        result
    }

    /// Flattens a tree of `pair`s. `leaf` gives a leaf's step, and its item if it has one.
    fn unfold<T>(
        &self,
        term: &Term,
        pair: Con,
        leaf: impl Fn(&Term) -> Parsed<(FoldStep, Option<T>)>,
    ) -> Parsed<Seq<T>> {
        let (mut items, mut steps, mut pending) = (Vec::new(), Vec::new(), vec![term]);
        while let Some(term) = pending.pop() {
            if self.is(term, pair) {
                steps.push(FoldStep::Pair);
                pending.extend(term.parts().iter().rev());
            } else {
                SyntaxError::require_room(items.len(), term.span)?;
                let (step, item) = leaf(term)?;
                steps.push(step);
                items.extend(item);
            }
        }
        let regular = [Fold::Right, Fold::Left].into_iter().find(|fold| fold.steps(items.len()) == steps);
        Ok(Seq { items, fold: regular.unwrap_or_else(|| Fold::Shape(steps.into())) })
    }
}

fn has_shape(term: &Term, con: Con) -> bool {
    let TermKind::Con(name, operands) = &term.kind else { return false };
    let suits = |(operand, sort): (&Term, &Sort)| match (&operand.kind, sort) {
        (TermKind::Hole(..), sort) => !matches!(sort, Sort::List(_)),
        (TermKind::String(_), Sort::Ide)
        | (TermKind::Int(_), Sort::Num)
        | (TermKind::List(_), Sort::List(_)) => true,
        (_, Sort::Ide | Sort::Num | Sort::List(_)) => false,
        (kind, _) => matches!(kind, TermKind::Con(..)),
    };
    *name == con.name()
        && operands.len() == con.operands().len()
        && operands.iter().zip(con.operands()).all(suits)
}

fn number(term: &Term) -> Parsed<i64> {
    match term.kind {
        TermKind::Int(number) => Ok(number),
        _ => Err(expected(term, "a number")),
    }
}

fn expected(term: &Term, what: &str) -> SyntaxError {
    let found = match &term.kind {
        TermKind::Con(name, operands) if operands.is_empty() => format!("`{name:.40}`"),
        TermKind::Con(name, operands) if operands.len() == 1 => format!("`{name:.40}` with 1 operand"),
        TermKind::Con(name, operands) => format!("`{name:.40}` with {} operands", operands.len()),
        TermKind::Int(_) | TermKind::Float(_) => "a number".to_owned(),
        TermKind::String(_) => "a string".to_owned(),
        TermKind::Char(_) => "a character".to_owned(),
        TermKind::List(_) => "a list".to_owned(),
        TermKind::Tuple(_) => "a tuple".to_owned(),
        TermKind::Hole(_, sort) => format!("a hole of sort `{sort}`"),
    };
    SyntaxError::new(term.span, format!("expected {what}, found {found}"))
}
