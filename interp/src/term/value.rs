//! An OCaml value with no types attached.

use crate::Name;
use crate::limits::deeper;
use crate::tree::Span;

/// A folded list is as deep as it is long, so cloning, comparing and dropping must not trust the
/// native stack.
#[derive(Debug)]
pub struct Term {
    pub kind: TermKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TermKind {
    /// A constructor and its operands.
    Con(Name, Vec<Term>),
    Int(i64),
    String(Name),
    Float(f64),
    Char(u8),
    List(Vec<Term>),
    /// A tuple, or a record with its fields in order.
    Tuple(Vec<Term>),
    /// A hole of a law. Its name starts with `$`.
    Hole(Name, HoleSort),
}

/// What may fill a hole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub enum HoleSort {
    Int,
    Bool,
    Stm,
    Dcl,
    Place,
    Name,
}

impl Term {
    pub fn parts(&self) -> &[Term] {
        match &self.kind {
            TermKind::Con(_, parts) | TermKind::List(parts) | TermKind::Tuple(parts) => parts,
            _ => &[],
        }
    }

    /// This term and all inside it, in prefix order.
    pub fn nodes(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|term| pending.extend(term.parts().iter().rev())))
    }

    pub(super) fn take_parts(&mut self) -> Vec<Term> {
        match &mut self.kind {
            TermKind::Con(_, parts) | TermKind::List(parts) | TermKind::Tuple(parts) => std::mem::take(parts),
            _ => Vec::new(),
        }
    }
}

impl From<TermKind> for Term {
    fn from(kind: TermKind) -> Term {
        Term { kind, span: Span::default() }
    }
}

impl Clone for Term {
    fn clone(&self) -> Term {
        Term { kind: deeper(|| self.kind.clone()), span: self.span }
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        deeper(|| self.kind == other.kind)
    }
}

impl Drop for Term {
    fn drop(&mut self) {
        let mut pending = self.take_parts();
        while let Some(mut term) = pending.pop() {
            pending.append(&mut term.take_parts());
        }
    }
}
