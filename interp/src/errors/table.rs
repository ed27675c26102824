//! One row for each error.

use crate::Extension::{Arrays, For, Multidecl, Multiparam, Nat, Pointers};
use crate::Needs::{self, Both, Ext, Nothing, Small20, Small21, Small21Without};

pub(super) struct Row {
    pub course: &'static str,
    pub definition: &'static str,
    pub small20: &'static str,
    is_static: bool,
    needs: Needs,
    meaning: &'static str,
}

const STATIC: bool = true;
const DYNAMIC: bool = false;

macro_rules! errors {
    ($($name:ident: $course:literal $definition:literal $small20:literal $when:ident $needs:expr, $meaning:literal;)*) => {
        #[derive(Debug, Hash, PartialOrd, Ord, enumset::EnumSetType, strum::Display, strum::EnumString, strum::IntoStaticStr)]
        #[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
        pub enum Error {
            $($name,)*
        }

        const ROWS: &[Row] = &[$(Row {
            course: $course,
            definition: $definition,
            small20: $small20,
            is_static: $when,
            needs: $needs,
            meaning: $meaning,
        },)*];
    };
}

// The codes are the course's, the definition's and Small20's. `?` is unpublished, `-` impossible.
errors! {
    ConstDuplicate: "E3" "E3" "?" STATIC Nothing, "the constant's name is already declared in this scope";
    ConstValueNotSimple: "E1" "E2" "?" STATIC Nothing, "the constant's value is missing or not simple";
    ConstTypeNotSimple: "E2" "E1" "-" STATIC Small21, "the constant's type is not simple";
    ConstMismatch: "E2" "E2" "E2" STATIC Nothing, "the constant's value has another type than the declared one";
    VarDuplicate: "E6" "E6" "?" STATIC Nothing, "the variable's name is already declared in this scope";
    VarTypeNotSimple: "E4" "E4" "-" STATIC Small21, "an initialised variable's type is not simple";
    VarTypeNotSimpleBare: "E5" "E4" "-" STATIC Small21, "an uninitialised variable's type is not simple";
    VarMismatch: "E4" "E5" "E4" STATIC Nothing, "the initialiser has another type than the variable";
    ArrayElementType: "E7" "E7" "-" STATIC Small21, "the array's element type is not simple";
    ArrayLength: "E8" "E8" "?" STATIC Nothing, "the array's length is not positive";
    ArrayDuplicate: "E9" "E9" "?" STATIC Nothing, "the array's name is already declared in this scope";
    ProcResultType: "E12" "E12" "-" STATIC Small21, "the procedure's result type is neither simple nor void";
    ProcFormalType: "E13" "E13" "-" STATIC Small21Without(Multiparam), "the formal's type is not simple";
    ProcDuplicate: "E14" "E14" "-" STATIC Small21, "the procedure's name is already declared in this scope";
    Unbound: "UnboundIde" "E19" "?" STATIC Nothing, "the name is not declared at this moment";
    NotAValue: "SystemErrorE" "E18" "?" STATIC Nothing, "the name stands for something that has no value";
    NotAssignable: "E17" "E17" "?" STATIC Nothing, "the name is used as a place but is not a variable";
    NotAPlace: "SystemErrorE" "?" "?" STATIC Nothing, "the expression is used as a place but names no cell";
    LeftOperand: "E25" "E25" "E14" STATIC Nothing, "the left operand has the wrong type";
    RightOperand: "E26" "E26" "E15" STATIC Nothing, "the right operand has the wrong type";
    ReadNotArray: "E28" "E29.1" "?" STATIC Nothing, "an element is read from something that is not an array";
    ReadIndexType: "E30" "E30.1" "E11" STATIC Nothing, "the index of an element being read is not an integer";
    ReadBounds: "E31" "E31" "?" DYNAMIC Nothing, "the index of an element being read is outside the array";
    WriteNotArray: "E28.1" "E29" "?" STATIC Nothing, "a place indexes something that is not an array";
    WriteIndexType: "E30.1" "E30" "E11" STATIC Nothing, "the index in a place is not an integer";
    WriteBounds: "E31.1" "E31" "?" DYNAMIC Nothing, "the index in a place is outside the array";
    ApplyNotFunction: "E32" "E32" "-" STATIC Small21, "an expression calls something that is not a procedure";
    ApplyVoid: "E34.1" "E34.1" "-" STATIC Small21, "an expression calls a void procedure";
    AssignMismatch: "E39" "E19" "E19" STATIC Nothing, "the assigned value has another type than the place";
    ConditionType: "E41" "E41" "-" STATIC Small21, "the condition is not a bool";
    GotoNotLabel: "E43" "E43" "-" STATIC Small21, "goto names something that is not a label";
    GotoNoLabel: "E43" "E44" "-" DYNAMIC Small21, "goto names a label that was not passed and does not come later";
    GotoInBlock: "E45" "E45" "-" STATIC Small21, "goto stands inside a block, procedure or loop";
    CallNotProcedure: "E45" "E45" "-" STATIC Small21, "a statement calls something that is not a void procedure";
    ArgumentMismatch: "E61.1" "E61.1" "-" STATIC Small21, "the argument has another type than the formal";
    TooManyArguments: "E62" "E62" "-" STATIC Small21, "the call has more arguments than the procedure has formals";
    TooFewArguments: "E63" "E63" "-" STATIC Small21, "the call has fewer arguments than the procedure has formals";
    ReturnMismatch: "E65" "E65" "-" STATIC Small21, "the returned value does not suit the procedure of that name";
    MissingReturn: "InvalidInvocationReturnedValue" "?" "-" DYNAMIC Small21, "the function ended without a result";
    UndefinedRead: "UndefinedLoc" "?" "SystemErrorE" DYNAMIC Nothing, "a cell is read before it was written";
    StoreFull: "StoreSizeExceeded" "?" "?" DYNAMIC Nothing, "the store has no room for the new cells";
    DuplicateLabel: "-" "E36" "-" STATIC Small21, "the label's name is already in use, which only a type checker reports";

    MultideclType: "E4.1" "E4.1" "-" STATIC Ext(Multidecl), "the type of a multiple declaration is not simple";

    FormalType: "E70.1" "E70.2" "-" STATIC Ext(Multiparam), "a formal's type is not simple";
    FormalDuplicate: "E70.2" "E70.1" "-" STATIC Ext(Multiparam), "two formals have the same name";

    ForStartType: "EU4" "EU4" "-" STATIC Ext(For), "the loop's start is not an integer";
    ForEndType: "EU5" "EU5" "-" STATIC Ext(For), "the loop's end is not an integer";
    AssignIndex: "E38" "E38" "-" STATIC Ext(For), "a loop index is assigned to";
    ReturnInFor: "StaticErrorS" "?" "-" STATIC Ext(For), "return stands in a loop's body";

    WriteNotPointer: "E101.1" "E101.1" "-" STATIC Ext(Pointers), "a place follows something that is not a pointer";
    ReadNotPointer: "E102.1" "E102.1" "-" STATIC Ext(Pointers), "a read follows something that is not a pointer";
    AddressOfArray: "E103" "E103" "-" STATIC Both(Pointers, Arrays), "the address of a whole array is taken";
    AddressOfIndex: "E103.1" "E103.1" "-" STATIC Both(Pointers, For), "the address of a loop index is taken";
    NewType: "E104" "E104" "-" STATIC Ext(Pointers), "new is given a type that is not simple";

    LiteralElementType: "E37" "E37" "E37" STATIC Ext(Arrays), "the first element of an array literal is not simple";
    LiteralMixed: "E38" "E38" "E38" STATIC Ext(Arrays), "the elements of an array literal have different types";
    LiteralEmpty: "E39" "E39" "E39" STATIC Ext(Arrays), "the array literal has no elements";
    AssignElementType: "E19.1" "E19.1" "E19.1" STATIC Ext(Arrays), "the assigned array has another element type";
    AssignLength: "E19.2" "E19.2" "E19.2" STATIC Ext(Arrays), "the assigned array has another length";
    AssignNotArray: "E19.3" "E19.3" "E19.3" STATIC Ext(Arrays), "an array is assigned a value that is not an array";

    NatUnderflow: "E14.5" "E14.5" "E14.5" DYNAMIC Ext(Nat), "the difference of two nats is below zero";
    CastTarget: "E37" "E37" "E37" STATIC Ext(Nat), "the cast is to a type other than int or nat";
    CastOperand: "E38" "E38" "E38" STATIC Ext(Nat), "the cast's operand is not a number";
    CastNegative: "E39" "E39" "E39" DYNAMIC Ext(Nat), "a negative value is cast to nat";

    NegateOperand: "-" "-" "E16" STATIC Small20, "the negated value is not a number";

    Refused: "?" "?" "-" DYNAMIC Small21, "a textbook feature refuses this use, with a code of its author's choice";
}

impl Error {
    pub(super) fn row(self) -> &'static Row {
        &ROWS[self as usize]
    }

    /// Whether a type checker can rule it out without running the program.
    pub fn is_static(self) -> bool {
        self.row().is_static
    }

    pub fn meaning(self) -> &'static str {
        self.row().meaning
    }

    pub fn needs(self) -> Needs {
        self.row().needs
    }
}
