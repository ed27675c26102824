//! Reads OCaml values, such as a student's tests and laws, as trees.

use small21_interp::term::{Lifter, Signature};

use super::grammar::Shape;
use super::profile::Profile;

impl Profile {
    /// A lifter that knows the operands of every constructor in the file.
    /// It reads what [`Reshaping::lift`](super::Reshaping::lift) gives.
    pub(crate) fn lifter(&self) -> Lifter {
        let grammar = &self.grammar;
        let sort_of = |shape: &Shape| match shape {
            Shape::List(item) | Shape::Array(item) => grammar.sort_of(item),
            _ => grammar.sort_of(shape),
        };
        let signatures = grammar.types.iter().enumerate().flat_map(|(number, definition)| {
            definition.constructors().iter().map(move |constructor| {
                let operands = constructor.fields.operands.iter().map(sort_of).collect();
                (
                    constructor.name.as_str().into(),
                    Signature { sort: sort_of(&Shape::Named(number)), operands },
                )
            })
        });
        let some = ("Some".into(), Signature { sort: None, operands: vec![None] });
        Lifter::new(self.dialect).knowing(signatures.chain([some]))
    }
}
