//! The rules of the language by name: for coverage, for `--changed`, and for explaining a finding.

use enumset::{EnumSet, enum_set};

use crate::Dialect;
use crate::Extension::{Arrays, For, Multidecl, Multiparam, Nat, Pointers};
use crate::Needs::{self, Both, Ext, Nothing, Small20, Small21, Small21With};
use crate::tree::BinOp;

pub type Rules = EnumSet<Rule>;

/// A construct is something that one can write. The other rules are cases that arise at run time.
const CONSTRUCT: bool = true;
const CASE: bool = false;

macro_rules! rules {
    ($($name:ident: $kind:ident $needs:expr, $statement:literal;)*) => {
        #[derive(Debug, Hash, PartialOrd, Ord, enumset::EnumSetType, strum::Display, strum::EnumString, strum::IntoStaticStr)]
        #[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
        pub enum Rule {
            $($name,)*
        }

        const ROWS: &[(bool, Needs, &str)] = &[$(($kind, $needs, $statement),)*];
    };
}

// From the most ordinary to the most particular: a finding is explained by the last rule it uses.
rules! {
    Number: CONSTRUCT Nothing, "A number stands for itself.";
    Bool: CONSTRUCT Nothing, "`true` and `false` stand for themselves.";
    Empty: CONSTRUCT Small21, "The empty statement does nothing.";
    BareVar: CONSTRUCT Nothing, "A variable without an initialiser takes the next cell, which starts undefined.";
    Var: CONSTRUCT Nothing, "A variable's initialiser runs first; then the variable takes the next cell and that value.";
    Name: CONSTRUCT Nothing, "A name gives its constant's value, or what its variable's cell holds now.";
    Proc: CONSTRUCT Small21, "Declaring a procedure checks its result type, its name and its formals, but not its body.";
    Assign: CONSTRUCT Nothing, "An assignment evaluates its value first, then its place, and then writes.";
    Array: CONSTRUCT Nothing, "An array takes as many adjacent undefined cells as its length.";
    Const: CONSTRUCT Nothing, "A constant keeps its initialiser's value and side effects, and takes no cell.";
    Block: CONSTRUCT Small21, "A block runs in a new frame; its names end with it, but its cells stay.";
    OuterName: CASE Small21, "A name is looked up in the frames that enclose the current one in the text, as they are now.";
    Return: CONSTRUCT Small21, "`return` looks its procedure up by name, evaluates its value, and drops the rest of the body.";
    Call: CONSTRUCT Small21, "A call passes its arguments, then runs the void procedure's body in a new frame.";
    Apply: CONSTRUCT Small21, "A function call passes its arguments, runs the body in a new frame, and keeps its side effects.";
    StaticScope: CASE Small21, "A procedure's frame is enclosed by the frame that declared it, not by its caller's.";
    ByValue: CONSTRUCT Small21, "A value argument is evaluated in the caller's scope and copied to a new cell.";
    ByRef: CONSTRUCT Small21, "A `ref` formal is another name for the argument's cell, whose type must be the same.";
    Multiparam: CONSTRUCT Ext(Multiparam), "Arguments are passed from the left, and none of them sees the formals.";
    Multidecl: CONSTRUCT Ext(Multidecl), "`T x, y;` checks that the type is simple, then declares each name from the left.";
    If: CONSTRUCT Small21, "`if` keeps the side effects of its condition, and runs all of its body only if that is true.";
    Label: CONSTRUCT Small21, "A label is bound in the outermost frame when its command is reached.";
    Goto: CONSTRUCT Small21, "`goto` works only in the outermost frame, and drops the rest of a bare sequence.";
    GotoAhead: CASE Small21, "`goto` with an unbound label takes the first later command that has it; skipped labels stay unbound.";
    GotoBound: CASE Small21, "`goto` with a bound label goes on from the command that first bound it.";
    IgnoredLabel: CASE Small21, "A label whose name is already bound is ignored.";
    ReturnFromBlock: CASE Small21, "`return` in a block evaluates its value there, and leaves every block up to the procedure.";
    ReturnFromProgram: CASE Small21, "`return` outside a procedure needs a procedure named like the program, and ends the program.";
    ElementPlace: CONSTRUCT Nothing, "The place `a[e]` looks `a` up, evaluates `e` with its side effects, and checks its type, then its bounds.";
    ReadElement: CONSTRUCT Nothing, "`a[e]` looks `a` up, evaluates `e`, checks its type and bounds, and reads the cell as it is after `e` ran.";
    Plus: CONSTRUCT Nothing, "`+` evaluates its left operand, then its right one, and checks the right one's type first.";
    Minus: CONSTRUCT Nothing, "`-` evaluates its left operand, then its right one, and checks the right one's type first.";
    Less: CONSTRUCT Nothing, "`<` evaluates and checks its left operand first, and is false for equal numbers.";
    Greater: CONSTRUCT Nothing, "`>` evaluates and checks its left operand first, and is false for equal numbers.";
    Equal: CONSTRUCT Nothing, "`==` evaluates both operands from the left; the left must be simple, and the right of the same type.";
    Or: CONSTRUCT Nothing, "`or` always evaluates both operands, from the left, and checks the left one's type first.";
    Negate: CONSTRUCT Small20, "`-e` is an int, and wraps.";
    Wrap: CASE Nothing, "Integers have 63 bits, and `+` and `-` wrap around.";
    New: CONSTRUCT Ext(Pointers), "`new T` takes one undefined cell and gives its address.";
    Address: CONSTRUCT Ext(Pointers), "`&p` gives the address of a place, without reading it.";
    Deref: CONSTRUCT Ext(Pointers), "`*e` evaluates the pointer, then reads its cell as it is at that moment.";
    DerefPlace: CONSTRUCT Ext(Pointers), "The place `*e` is the cell that the pointer gives, which is not read.";
    ArrayLiteral: CONSTRUCT Ext(Arrays), "An array literal evaluates from the left, checks each element as it comes, and takes no cells.";
    ReadArray: CONSTRUCT Ext(Arrays), "An array's name, as a value, reads all of its cells.";
    AssignArray: CONSTRUCT Ext(Arrays), "Assigning to an array checks for an array, then the element type, then the length, and writes every cell.";
    NatArithmetic: CONSTRUCT Ext(Nat), "`+` and `-` on two nats give a nat, which cannot go below zero; a mix with an int gives an int.";
    Cast: CONSTRUCT Ext(Nat), "`cast` checks its target, evaluates its operand, and refuses a negative nat.";
    For: CONSTRUCT Ext(For), "`For` evaluates its bounds once, takes a cell for the index, and runs all of its body for each value below the end.";
    EmptyLoop: CASE Ext(For), "A loop whose start is not below its end runs no turn, but still takes a cell for its index.";
    Sequence: CONSTRUCT Small21, "A bare sequence runs all of its statements in order, in the current frame.";
    LastCell: CASE Nothing, "Every cell of the store can be handed out, the last one too.";
    NatWidening: CASE Small21With(Nat), "A nat may stand for an int as a value argument, a result or a loop bound (our rule).";
    NatElements: CASE Both(Nat, Arrays), "Nats and ints mix in an array literal, and nat elements fit an int array (our rule).";
    NatEquality: CASE Small21With(Nat), "A `ref` argument or a pointer must have exactly the wanted type, so nat is not int there (our rule).";
    IndexIsInt: CASE Both(Nat, For), "A loop index is an int, never a nat (our rule).";
}

impl Rule {
    /// Rules that were never published: we chose them, to settle how extensions meet.
    pub const OURS: Rules =
        enum_set!(Rule::NatWidening | Rule::NatElements | Rule::NatEquality | Rule::IndexIsInt);

    pub fn of(dialect: Dialect) -> Rules {
        Rules::all().iter().filter(|&rule| dialect.meets(ROWS[rule as usize].1)).collect()
    }

    /// What a campaign must have executed before it can pass a file.
    pub fn constructs(dialect: Dialect) -> Rules {
        Rule::of(dialect).iter().filter(|&rule| ROWS[rule as usize].0).collect()
    }

    /// The rules that every use of this one needs as well.
    pub fn prerequisites(self) -> Rules {
        use Rule::*;
        match self {
            Call | Apply | ByValue | ByRef | Multiparam | Return => Proc.into(),
            ReadElement | ElementPlace | ReadArray => Array.into(),
            AssignArray => Array | Assign,
            _ => Rules::empty(),
        }
    }

    pub fn statement(self) -> &'static str {
        ROWS[self as usize].2
    }
}

impl From<BinOp> for Rule {
    fn from(op: BinOp) -> Rule {
        match op {
            BinOp::Plus => Rule::Plus,
            BinOp::Minus => Rule::Minus,
            BinOp::Less => Rule::Less,
            BinOp::Greater => Rule::Greater,
            BinOp::Equal => Rule::Equal,
            BinOp::Or => Rule::Or,
        }
    }
}
