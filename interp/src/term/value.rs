//! An OCaml value with no types attached.

use crate::Name;

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    /// A constructor and its operands.
    Con(Name, Vec<Term>),
    Int(i64),
    String(Name),
    Float(f64),
    Char(u8),
    List(Vec<Term>),
    /// A tuple, or a record with its fields in order.
    Tuple(Vec<Term>),
}
