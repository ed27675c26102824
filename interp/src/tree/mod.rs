//! The one tree for every dialect. It can hold ill-typed programs and constructs that we do not know.

mod expr;
mod nesting;
mod node;
mod seq;
mod ty;
mod unknown;
pub mod visit;
mod walk;

pub use expr::{BinOp, Expr, ExprKind, Operands};
pub use node::{Node, NodeMut};
pub use seq::{Fold, FoldStep, Seq};
pub use ty::{BaseType, Type};
pub use unknown::{COMMAND, Operand, Unknown};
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

impl From<DeclKind> for Decl {
    fn from(kind: DeclKind) -> Decl {
        Decl { kind, span: Span::default() }
    }
}

impl From<StmtKind> for Stmt {
    fn from(kind: StmtKind) -> Stmt {
        Stmt { kind, span: Span::default() }
    }
}

impl From<Stmt> for Command {
    fn from(stmt: Stmt) -> Command {
        Command { label: None, stmt }
    }
}

impl From<Block> for Stmt {
    fn from(block: Block) -> Stmt {
        StmtKind::Block(Box::new(block)).into()
    }
}

impl Decl {
    pub fn var(ty: Type, name: Name, init: Option<Expr>) -> Decl {
        DeclKind::Var { ty, name, init }.into()
    }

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

impl Stmt {
    pub fn assign(place: Expr, value: Expr) -> Stmt {
        StmtKind::Assign { place, value }.into()
    }

    pub fn when(condition: Expr, body: Stmt) -> Stmt {
        StmtKind::If { condition, body: Box::new(body) }.into()
    }

    pub fn goto(label: Name) -> Stmt {
        StmtKind::Goto(label).into()
    }

    pub fn returning(value: Option<Expr>) -> Stmt {
        StmtKind::Return(value).into()
    }

    /// The statements in line, as a bare sequence only where there are several.
    pub fn sequence(mut stmts: Vec<Stmt>) -> Stmt {
        match stmts.len() {
            0 | 1 => stmts.pop().unwrap_or_default(),
            _ => StmtKind::Sequence(stmts.into()).into(),
        }
    }
}
