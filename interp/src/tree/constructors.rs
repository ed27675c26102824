//! Short ways to build declarations, statements and commands.

use super::{
    BaseType, Block, Command, Decl, DeclKind, Expr, ExprKind, ForLoop, Formal, Name, Operand, Proc, Span,
    Stmt, StmtKind, Type, Unknown,
};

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

/// An item of a Small20 program.
impl From<Decl> for Command {
    fn from(decl: Decl) -> Command {
        Stmt::from(StmtKind::Declare(Box::new(decl))).into()
    }
}

impl From<Unknown> for Stmt {
    fn from(unknown: Unknown) -> Stmt {
        StmtKind::Unknown(unknown).into()
    }
}

impl From<Unknown> for Expr {
    fn from(unknown: Unknown) -> Expr {
        ExprKind::Unknown(Box::new(unknown)).into()
    }
}

impl From<Unknown> for Decl {
    fn from(unknown: Unknown) -> Decl {
        DeclKind::Unknown(unknown).into()
    }
}

impl From<Unknown> for Type {
    fn from(unknown: Unknown) -> Type {
        Type::plain(BaseType::Unknown(Box::new(unknown)))
    }
}

impl From<Expr> for Operand {
    fn from(expr: Expr) -> Operand {
        Operand::Expr(expr)
    }
}

impl From<Stmt> for Operand {
    fn from(stmt: Stmt) -> Operand {
        Operand::Stmt(stmt)
    }
}

impl<T: Into<Operand>> From<Option<T>> for Operand {
    fn from(optional: Option<T>) -> Operand {
        optional.map_or(Operand::ABSENT, Into::into)
    }
}

impl Operand {
    /// `#()`, in the place of an operand that may be left out.
    pub const ABSENT: Operand = Operand::Tuple(Vec::new());

    pub fn is_absent(&self) -> bool {
        matches!(self, Operand::Tuple(parts) if parts.is_empty())
    }
}

impl Block {
    pub fn new(decls: Vec<Decl>, stmts: Vec<Stmt>) -> Block {
        Block { decls: decls.into(), stmts: stmts.into() }
    }

    /// Without declarations.
    pub fn of(stmts: Vec<Stmt>) -> Block {
        Block::new(Vec::new(), stmts)
    }
}

impl Decl {
    pub fn constant(ty: Type, name: Name, init: Option<Expr>) -> Decl {
        DeclKind::Const { ty, name, init }.into()
    }

    pub fn array(element: Type, name: Name, length: i64) -> Decl {
        DeclKind::Array { element, length, name }.into()
    }

    pub fn proc(result: Type, name: Name, formals: Vec<Formal>, body: Block) -> Decl {
        DeclKind::Proc(Box::new(Proc { result, name, formals, body })).into()
    }

    pub fn var(ty: Type, name: Name, init: Option<Expr>) -> Decl {
        DeclKind::Var { ty, name, init }.into()
    }
}

impl Stmt {
    pub fn assign(place: Expr, value: Expr) -> Stmt {
        StmtKind::Assign { place, value }.into()
    }

    pub fn when(condition: Expr, body: Stmt) -> Stmt {
        StmtKind::If { condition, body: Box::new(body) }.into()
    }

    pub fn call(name: Name, args: Vec<Expr>) -> Stmt {
        StmtKind::Call { name, args }.into()
    }

    pub fn for_loop(index: Name, start: Expr, end: Expr, body: Stmt) -> Stmt {
        StmtKind::For(Box::new(ForLoop { index, start, end, body })).into()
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
