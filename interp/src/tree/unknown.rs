//! Constructors that no dialect knows.

use super::{Block, Decl, Expr, Formal, Name, Seq, Stmt, Type};

/// `@AsCommand(#Name(…));` holds an unknown constructor of the type `cmd`, which has no node of its own.
pub const COMMAND: &str = "AsCommand";

/// `@Name(operands)`. Each operand says what it is, so the text reads without the student's types.
#[derive(Clone, Debug, PartialEq)]
pub struct Unknown {
    pub name: Name,
    pub operands: Vec<Operand>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Operand {
    Expr(Expr),
    Stmt(Stmt),
    /// `#type(int)`
    Type(Type),
    /// `#decls(int x; int y;)`
    Decls(Seq<Decl>),
    /// `#formals(ref int x)`
    Formals(Vec<Formal>),
    /// `#args(x + 1)`
    Args(Vec<Expr>),
    /// `#body({ … })`, a procedure's body.
    Body(Block),
    /// `"x"`: a name, a label or any other string.
    Text(Name),
    /// `#3`
    Int(i64),
    /// `#float("1.5")`
    Float(f64),
    /// `#char(97)`
    Char(u8),
    /// `#[a, b]`
    List(Vec<Operand>),
    /// `#(a, b)`, which also stands for a record.
    Tuple(Vec<Operand>),
    /// `#Some(a)`: a constructor of any other type, given by name.
    Data(Unknown),
}
