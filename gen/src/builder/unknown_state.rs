//! The part of a `Builder` that only the productions for unknown constructs use.

use small21_interp::Name;
use small21_interp::tree::{Decl, Expr, Stmt};

use super::Sort;
use crate::typing::{Typing, ValueKind, Vocabulary};

#[derive(Default)]
pub(crate) struct UnknownState<'t> {
    pub vocabulary: Option<&'t Vocabulary>,
    /// The typing that this program is made to test.
    pub subject: Option<&'t Typing>,
    /// How many more times a production may choose the subject.
    pub subject_turns: usize,
    pub has_subject: bool,
    /// The other typings that this program may use.
    pub others: Vec<&'t Typing>,
    /// The operands are the plainest, so that only the typing can make the program fail.
    pub is_probe: bool,
    /// Statements of the student's own tests are among the program's.
    pub splices: bool,
    /// The constructs around this point.
    pub inside: Vec<Name>,
    /// A construct such as `break`, which goes into the first statement operand of the one being made.
    pub enclosed: Option<&'t Typing>,
    /// Declarations that need nothing in scope, and the statements that fill their arrays.
    pub globals: Vec<Decl>,
    pub preamble: Vec<Stmt>,
    /// The known programs that open this one, each with the number of its commands to keep.
    pub settings: Vec<(usize, usize)>,
    /// The variable that records the order of side effects.
    pub effect_log: Option<Name>,
    /// A value of a new type, which the next operand of its kind is to be.
    pub held: Option<(Expr, ValueKind)>,
    pub last_label: Option<Name>,
    pub last_text: Option<Name>,
    /// A procedure around this point that takes an `int` and may be called again, with its result.
    pub enclosing_proc: Option<(Name, Option<Sort>)>,
}
