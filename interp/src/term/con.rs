//! The published constructors of the course's tree types.

use crate::Dialect;
use crate::Extension::{Arrays, For, Multidecl, Multiparam, Nat, Pointers};
use crate::Needs::{self, Ext, Nothing, Small20, Small21, Small21Without};

/// One of the course's types, by its role: students may give it another name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Ide,
    Num,
    Bool,
    Tye,
    Dcl,
    Ppf,
    Fpars,
    SeqFpars,
    Apars,
    SeqApars,
    BlockP,
    Exp,
    Stm,
    Cmd,
    Block,
    Prog,
    /// Small20's `Seq`.
    Body,
    /// Small20's `StmD` and `StmC`.
    Item,
    List(&'static Sort),
}

macro_rules! constructors {
    ($($con:ident $name:literal: $sort:ident($($operand:expr),*) $needs:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Con {
            $($con,)*
        }

        impl Con {
            /// Indexed by `con as usize`.
            pub const ALL: &[Con] = &[$(Con::$con,)*];

            fn row(self) -> (&'static str, Sort, &'static [Sort], Needs) {
                use Sort::*;
                match self {
                    $(Con::$con => ($name, $sort, &[$($operand),*], $needs),)*
                }
            }
        }
    };
}

// A name appears twice where its shape depends on the dialect.
constructors! {
    True "True": Bool() Nothing;
    False "False": Bool() Nothing;
    Int "Int": Tye() Nothing;
    Bool "Bool": Tye() Nothing;
    Void "Void": Tye() Small21;
    Arr "Arr": Tye(Tye, Num) Small21;
    Var "Var": Dcl(Tye, Ide, Exp) Nothing;
    Const "Const": Dcl(Tye, Ide, Exp) Nothing;
    Array "Array": Dcl(Tye, Ide) Small21;
    Pcd "Pcd": Dcl(Tye, Ide, Fpars, BlockP) Small21Without(Multiparam);
    SeqD "SeqD": Dcl(Dcl, Dcl) Small21;
    Ed "ED": Dcl() Small21;
    Efp "EFP": Fpars() Small21Without(Multiparam);
    Fp "FP": Fpars(Ppf, Tye, Ide) Small21;
    Value "Value": Ppf() Small21;
    Ref "Ref": Ppf() Small21;
    BlockP "BlockP": BlockP(Dcl, Stm) Small21;
    N "N": Exp(Num) Nothing;
    B "B": Exp(Bool) Nothing;
    Val "Val": Exp(Ide) Nothing;
    Arrow1 "Arrow1": Exp(Ide, Exp) Small21;
    Plus "Plus": Exp(Exp, Exp) Nothing;
    Minus "Minus": Exp(Exp, Exp) Nothing;
    Lt "LT": Exp(Exp, Exp) Nothing;
    Gt "GT": Exp(Exp, Exp) Nothing;
    Eq "Eq": Exp(Exp, Exp) Nothing;
    Or "Or": Exp(Exp, Exp) Nothing;
    Apply "Apply": Exp(Ide, Apars) Small21Without(Multiparam);
    Ee "EE": Exp() Small21;
    Eap "EAP": Apars() Small21Without(Multiparam);
    Ap "AP": Apars(Exp) Small21;
    Upd "Upd": Stm(Exp, Exp) Small21;
    IfT "IfT": Stm(Exp, Stm) Small21;
    Goto "Goto": Stm(Ide) Small21;
    BlockS "BlockS": Stm(Dcl, Stm) Small21;
    Call "Call": Stm(Ide, Apars) Small21Without(Multiparam);
    Return "Return": Stm(Exp) Small21;
    SeqS "SeqS": Stm(Stm, Stm) Small21;
    Es "ES": Stm() Small21;
    UnL "UnL": Cmd(Stm) Small21;
    LabC "LabC": Cmd(Ide, Stm) Small21;
    SeqC "SeqC": Cmd(Cmd, Cmd) Small21;
    Block "Block": Block(Dcl, Cmd) Small21;
    Prog "Prog": Prog(Ide, Block) Small21;

    Mvar "Mvar": Dcl(Tye, List(&Ide)) Ext(Multidecl);

    MultiPcd "Pcd": Dcl(Tye, Ide, SeqFpars, BlockP) Ext(Multiparam);
    MultiApply "Apply": Exp(Ide, SeqApars) Ext(Multiparam);
    MultiCall "Call": Stm(Ide, SeqApars) Ext(Multiparam);
    Esfp "ESFP": SeqFpars() Ext(Multiparam);
    Sfp "SFP": SeqFpars(Fpars, SeqFpars) Ext(Multiparam);
    Esap "ESAP": SeqApars() Ext(Multiparam);
    Sap "SAP": SeqApars(Apars, SeqApars) Ext(Multiparam);

    ForInit "ForInit": Stm(Ide, Exp, Exp, Stm) Ext(For);

    Ptr "Ptr": Tye(Tye) Ext(Pointers);
    Deref "Deref": Exp(Exp) Ext(Pointers);
    Addr "Addr": Exp(Exp) Ext(Pointers);
    New "New": Exp(Tye) Ext(Pointers);

    ArrayE "ArrayE": Exp(List(&Exp)) Ext(Arrays);

    Nat "Nat": Tye() Ext(Nat);
    Cast "Cast": Exp(Tye, Exp) Ext(Nat);

    Prog20 "Prog": Prog(Ide, Body) Small20;
    Seq "Seq": Body(List(&Item)) Small20;
    StmD "StmD": Item(Dcl) Small20;
    StmC "StmC": Item(Cmd) Small20;
    Cmd "Cmd": Cmd(Exp) Small20;
    VarN "VarN": Dcl(Tye, Ide) Small20;
    Array20 "Array": Dcl(Tye, Ide, Num) Small20;
    GetArrow "GetArrow": Exp(Ide, Exp) Small20;
    Upd20 "Upd": Exp(Exp, Exp) Small20;
    Neg "Neg": Exp(Exp) Small20;
}

impl Con {
    pub fn name(self) -> &'static str {
        self.row().0
    }

    /// The type that it belongs to.
    pub fn sort(self) -> Sort {
        self.row().1
    }

    pub fn operands(self) -> &'static [Sort] {
        self.row().2
    }

    pub fn needs(self) -> Needs {
        self.row().3
    }

    /// The constructors that a dialect's programs are made of.
    pub fn of(dialect: Dialect) -> impl Iterator<Item = Con> {
        Con::ALL.iter().copied().filter(move |con| dialect.meets(con.needs()))
    }
}
