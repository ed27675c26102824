//! The one tree for every dialect. It can hold ill-typed programs and constructs that we do not know.

mod constructors;
mod expr;
mod nesting;
mod node;
mod seq;
mod ty;
mod walk;

pub use expr::{BinOp, Expr, ExprKind, Operands};
pub use node::{Node, NodeMut};
pub use seq::{Fold, FoldStep, Seq};
pub use ty::{BaseType, Type};
pub use walk::{Flow, Walk};

pub type Name = ustr::Ustr;

/// OCaml's integers have 63 bits.
pub const INT_MAX: i64 = (1 << 62) - 1;
pub const INT_MIN: i64 = -(1 << 62);

/// Where a node stands in its source, in bytes. Spans never make two trees differ.
#[derive(Clone, Copy, Debug, Default, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Singles out one node of a tree that has no source, such as a planted error.
    pub const MARK: Span = Span { start: u32::MAX, end: u32::MAX };

    pub fn is_mark(self) -> bool {
        self.start == u32::MAX
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl PartialEq for Span {
    fn eq(&self, _: &Span) -> bool {
        true
    }
}

/// In Small20 `decls` is empty: its one list is `commands`, made of `Declare` and `Eval`.
#[derive(Clone, Debug, PartialEq)]
pub struct Program {
    pub name: Name,
    pub decls: Seq<Decl>,
    pub commands: Seq<Command>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Command {
    pub label: Option<Name>,
    pub stmt: Stmt,
}

/// An empty list of statements runs as one empty statement.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Block {
    pub decls: Seq<Decl>,
    pub stmts: Seq<Stmt>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Decl {
    pub kind: DeclKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum DeclKind {
    Const {
        ty: Type,
        name: Name,
        init: Option<Expr>,
    },
    /// Without an initialiser, `ty` is never an array type: that is an `Array`.
    Var {
        ty: Type,
        name: Name,
        init: Option<Expr>,
    },
    Array {
        element: Type,
        length: i64,
        name: Name,
    },
    Proc(Box<Proc>),
    /// Two names or more.
    Multi {
        ty: Type,
        names: Vec<Name>,
    },
    Unknown(Unknown),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Proc {
    pub result: Type,
    pub name: Name,
    pub formals: Vec<Formal>,
    pub body: Block,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Formal {
    pub mode: Mode,
    pub ty: Type,
    pub name: Name,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Mode {
    Value,
    Ref,
    Unknown(Box<Unknown>),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum StmtKind {
    #[default]
    Empty,
    Assign {
        place: Expr,
        value: Expr,
    },
    If {
        condition: Expr,
        body: Box<Stmt>,
    },
    Call {
        name: Name,
        args: Vec<Expr>,
    },
    Goto(Name),
    Return(Option<Expr>),
    Block(Box<Block>),
    /// A bare sequence: two statements or more, with no frame.
    Sequence(Seq<Stmt>),
    For(Box<ForLoop>),
    /// Small20 only.
    Declare(Box<Decl>),
    /// Small20 only.
    Eval(Expr),
    Unknown(Unknown),
}

#[derive(Clone, Debug, PartialEq)]
pub struct ForLoop {
    pub index: Name,
    pub start: Expr,
    pub end: Expr,
    pub body: Stmt,
}

/// `@AsCommand(#Name(…));` holds an unknown constructor of the type `cmd`, which has no node of its own.
pub const COMMAND: &str = "AsCommand";

/// A constructor that no dialect knows: `@Name(operands)`.
/// Each operand says what it is, so the text reads without the student's types.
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

impl Decl {
    /// The names that this declaration binds, as far as we know.
    pub fn names(&self) -> &[Name] {
        match &self.kind {
            DeclKind::Const { name, .. } | DeclKind::Var { name, .. } | DeclKind::Array { name, .. } => {
                std::slice::from_ref(name)
            }
            DeclKind::Proc(proc) => std::slice::from_ref(&proc.name),
            DeclKind::Multi { names, .. } => names,
            DeclKind::Unknown(_) => &[],
        }
    }
}
