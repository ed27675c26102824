//! The errors that are a student's own to decide once she has replaced one of the course's constructors.

use enumset::EnumSet;
use small21_interp::term::Con;
use small21_interp::tree::{Decl, DeclKind, Node, Walk};
use small21_interp::{Error, Program};

/// The errors that a constructor checks for. Its replacement may give them other codes, in another order.
pub(super) fn checked_by(con: Con) -> EnumSet<Error> {
    use Error::*;
    let arguments = ArgumentMismatch | TooManyArguments | TooFewArguments;
    match con {
        Con::Var => VarDuplicate | VarTypeNotSimple | VarTypeNotSimpleBare | VarMismatch,
        Con::Const => ConstDuplicate | ConstValueNotSimple | ConstTypeNotSimple | ConstMismatch,
        Con::Arr | Con::Array => ArrayElementType | ArrayLength | ArrayDuplicate | ReadBounds | WriteBounds,
        Con::Pcd | Con::MultiPcd | Con::Fp => {
            arguments | ProcResultType | ProcDuplicate | ProcFormalType | FormalType | FormalDuplicate
        }
        Con::Apply | Con::MultiApply => arguments | ApplyNotFunction | ApplyVoid | MissingReturn,
        Con::Call | Con::MultiCall => arguments | CallNotProcedure,
        Con::Ap => arguments,
        Con::Arrow1 => {
            ReadNotArray | ReadIndexType | ReadBounds | WriteNotArray | WriteIndexType | WriteBounds
        }
        Con::Plus | Con::Minus | Con::Lt | Con::Gt | Con::Eq | Con::Or => LeftOperand | RightOperand,
        Con::Upd => AssignMismatch | NotAssignable | NotAPlace,
        Con::IfT => ConditionType.into(),
        Con::Goto | Con::LabC => GotoNotLabel | GotoNoLabel | GotoInBlock,
        Con::Return => ReturnMismatch | MissingReturn,
        _ => EnumSet::empty(),
    }
}

/// The errors that a wider constructor may do away with, so that this program is no longer wrong there.
pub(super) fn lifted_by(con: Con, program: &Program) -> EnumSet<Error> {
    use Error::*;
    let has_array =
        || program.any_node(|node| matches!(node, Node::Decl(Decl { kind: DeclKind::Array { .. }, .. })));
    match con {
        // What can be indexed is a place or a value, and may be an element itself.
        Con::Arrow1 if has_array() => NotAValue | NotAssignable | ArrayElementType,
        // Between two bounds there may be no index at all.
        Con::Arr => ArrayLength | ArrayElementType,
        // The core has one formal, so it says nothing of two with one name.
        Con::MultiPcd => FormalDuplicate.into(),
        // A label on a block is there to be jumped to.
        Con::BlockS => GotoInBlock.into(),
        _ => EnumSet::empty(),
    }
}
