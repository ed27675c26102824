//! What a call must know of a procedure.

use super::sort::Sort;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Passing {
    Value,
    Ref,
    /// By `ref`, and perhaps not yet written.
    Out,
    /// By value: the number of recursive calls still to come.
    Counter {
        deepest: u8,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Signature {
    pub result: Option<Sort>,
    pub formals: Vec<(Passing, Sort)>,
}

pub(crate) struct ProcInfo {
    pub signature: Signature,
    /// How many statements a call may execute. Unknown until the body exists, and so not callable.
    pub work: Option<usize>,
    pub called: bool,
    /// The body waits until the frame's declarations are done, so that it can use later names.
    pub postponed: bool,
}
