//! A reference to any part of a program, and the parts directly inside it.

use super::{
    BaseType, Block, Command, Decl, DeclKind, Expr, ExprKind, Fold, Formal, Mode, Name, Operand, Program,
    Seq, Stmt, StmtKind, Type, Unknown,
};
use crate::limits::deeper;

/// Defines the same enum once for `&` and once for `&mut`.
macro_rules! node {
    ($(#[$attribute:meta])* $Node:ident, $iter:ident $(, $mut:tt)?) => {
        $(#[$attribute])*
        pub enum $Node<'t> {
            Program(&'t $($mut)? Program),
            Commands(&'t $($mut)? Seq<Command>),
            Decls(&'t $($mut)? Seq<Decl>),
            Stmts(&'t $($mut)? Seq<Stmt>),
            /// The first child of every list, with the number of its items.
            Fold(&'t $($mut)? Fold, usize),
            Block(&'t $($mut)? Block),
            Decl(&'t $($mut)? Decl),
            Formal(&'t $($mut)? Formal),
            Type(&'t $($mut)? Type),
            Stmt(&'t $($mut)? Stmt),
            Expr(&'t $($mut)? Expr),
            Unknown(&'t $($mut)? Unknown),
            Operand(&'t $($mut)? Operand),
            /// A declaration or use of a name or label, but not the program's own name.
            Name(&'t $($mut)? Name),
            /// A string among the operands of an unknown constructor, which is often a name.
            Text(&'t $($mut)? Name),
        }

        impl<'t> $Node<'t> {
            /// Gives `each` the nodes directly inside this one, in the order of the text.
            /// It may recurse to any depth: the native stack grows as needed.
            #[inline]
            pub fn children(self, mut each: impl FnMut(Self)) {
                match self {
                    Self::Program(Program { decls, commands, .. }) => {
                        each(Self::Decls(decls));
                        each(Self::Commands(commands));
                    }
                    Self::Commands(Seq { items, fold }) => {
                        each(Self::Fold(fold, items.len()));
                        for Command { label, stmt } in items {
                            label.$iter().map(Self::Name).for_each(&mut each);
                            each(Self::Stmt(stmt));
                        }
                    }
                    Self::Decls(Seq { items, fold }) => {
                        each(Self::Fold(fold, items.len()));
                        items.$iter().map(Self::Decl).for_each(each);
                    }
                    Self::Stmts(Seq { items, fold }) => {
                        each(Self::Fold(fold, items.len()));
                        items.$iter().map(Self::Stmt).for_each(each);
                    }
                    Self::Block(Block { decls, stmts }) => deeper(|| {
                        each(Self::Decls(decls));
                        each(Self::Stmts(stmts));
                    }),
                    Self::Decl(Decl { kind, .. }) => Self::in_decl(kind, each),
                    Self::Formal(Formal { mode, ty, name }) => {
                        if let Mode::Unknown(unknown) = mode {
                            each(Self::Unknown(unknown));
                        }
                        each(Self::Type(ty));
                        each(Self::Name(name));
                    }
                    Self::Type(Type { base: BaseType::Unknown(unknown), .. }) => each(Self::Unknown(unknown)),
                    Self::Stmt(Stmt { kind, .. }) => deeper(|| Self::in_stmt(kind, each)),
                    Self::Expr(Expr { kind, .. }) => deeper(|| Self::in_expr(kind, each)),
                    Self::Unknown(Unknown { operands, .. }) => operands.$iter().map(Self::Operand).for_each(each),
                    Self::Operand(operand) => deeper(|| Self::in_operand(operand, each)),
                    Self::Type(_) | Self::Fold(..) | Self::Name(_) | Self::Text(_) => {}
                }
            }

            fn in_decl(kind: &'t $($mut)? DeclKind, mut each: impl FnMut(Self)) {
                match kind {
                    DeclKind::Const { ty, name, init } | DeclKind::Var { ty, name, init } => {
                        each(Self::Type(ty));
                        each(Self::Name(name));
                        init.$iter().map(Self::Expr).for_each(each);
                    }
                    DeclKind::Array { element, name, .. } => {
                        each(Self::Type(element));
                        each(Self::Name(name));
                    }
                    DeclKind::Proc(proc) => {
                        each(Self::Type(&$($mut)? proc.result));
                        each(Self::Name(&$($mut)? proc.name));
                        proc.formals.$iter().map(Self::Formal).for_each(&mut each);
                        each(Self::Block(&$($mut)? proc.body));
                    }
                    DeclKind::Multi { ty, names } => {
                        each(Self::Type(ty));
                        names.$iter().map(Self::Name).for_each(each);
                    }
                    DeclKind::Unknown(unknown) => each(Self::Unknown(unknown)),
                }
            }

            fn in_stmt(kind: &'t $($mut)? StmtKind, mut each: impl FnMut(Self)) {
                match kind {
                    StmtKind::Empty => {}
                    StmtKind::Assign { place, value } => {
                        each(Self::Expr(place));
                        each(Self::Expr(value));
                    }
                    StmtKind::If { condition, body } => {
                        each(Self::Expr(condition));
                        each(Self::Stmt(body));
                    }
                    StmtKind::Call { name, args } => {
                        each(Self::Name(name));
                        args.$iter().map(Self::Expr).for_each(each);
                    }
                    StmtKind::Goto(label) => each(Self::Name(label)),
                    StmtKind::Return(value) => value.$iter().map(Self::Expr).for_each(each),
                    StmtKind::Block(block) => each(Self::Block(block)),
                    StmtKind::Sequence(stmts) => each(Self::Stmts(stmts)),
                    StmtKind::For(for_loop) => {
                        each(Self::Name(&$($mut)? for_loop.index));
                        each(Self::Expr(&$($mut)? for_loop.start));
                        each(Self::Expr(&$($mut)? for_loop.end));
                        each(Self::Stmt(&$($mut)? for_loop.body));
                    }
                    StmtKind::Declare(decl) => each(Self::Decl(decl)),
                    StmtKind::Eval(expr) => each(Self::Expr(expr)),
                    StmtKind::Unknown(unknown) => each(Self::Unknown(unknown)),
                }
            }

            fn in_expr(kind: &'t $($mut)? ExprKind, mut each: impl FnMut(Self)) {
                match kind {
                    ExprKind::Number(_) | ExprKind::Bool(_) => {}
                    ExprKind::Name(name) => each(Self::Name(name)),
                    ExprKind::Element { array, index } => {
                        each(Self::Name(array));
                        each(Self::Expr(index));
                    }
                    ExprKind::Binary(_, operands) | ExprKind::Assign(operands) => {
                        operands.$iter().map(Self::Expr).for_each(each);
                    }
                    ExprKind::Apply { name, args } => {
                        each(Self::Name(name));
                        args.$iter().map(Self::Expr).for_each(each);
                    }
                    ExprKind::New(ty) => each(Self::Type(ty)),
                    ExprKind::Address(operand) | ExprKind::Deref(operand) | ExprKind::Negate(operand) => {
                        each(Self::Expr(operand));
                    }
                    ExprKind::ArrayLiteral(elements) => elements.$iter().map(Self::Expr).for_each(each),
                    ExprKind::Cast(ty, operand) => {
                        each(Self::Type(ty));
                        each(Self::Expr(operand));
                    }
                    ExprKind::Unknown(unknown) => each(Self::Unknown(unknown)),
                }
            }

            fn in_operand(operand: &'t $($mut)? Operand, mut each: impl FnMut(Self)) {
                match operand {
                    Operand::Expr(expr) => each(Self::Expr(expr)),
                    Operand::Stmt(stmt) => each(Self::Stmt(stmt)),
                    Operand::Type(ty) => each(Self::Type(ty)),
                    Operand::Decls(decls) => each(Self::Decls(decls)),
                    Operand::Formals(formals) => formals.$iter().map(Self::Formal).for_each(each),
                    Operand::Args(args) => args.$iter().map(Self::Expr).for_each(each),
                    Operand::Body(block) => each(Self::Block(block)),
                    Operand::Text(text) => each(Self::Text(text)),
                    Operand::Int(_) | Operand::Float(_) | Operand::Char(_) => {}
                    Operand::List(parts) | Operand::Tuple(parts) => parts.$iter().map(Self::Operand).for_each(each),
                    Operand::Data(data) => each(Self::Unknown(data)),
                }
            }
        }
    };
}

node!(
    /// Any part of a program.
    #[derive(Clone, Copy)]
    Node,
    iter
);
node!(
    /// Any part of a program, open to change.
    NodeMut,
    iter_mut,
    mut
);

/// Borrows the part that a `NodeMut` holds, as the same variant of `$Node`.
macro_rules! borrow_as {
    ($node:expr, $Node:ident) => {
        borrow_as!($node, $Node: Program Commands Decls Stmts Block Decl Formal Type Stmt Expr Unknown Operand Name Text)
    };
    ($node:expr, $Node:ident: $($Variant:ident)*) => {
        match $node {
            $(NodeMut::$Variant(part) => $Node::$Variant(part),)*
            NodeMut::Fold(fold, count) => $Node::Fold(fold, *count),
        }
    };
}

impl NodeMut<'_> {
    /// Lends the node out, so that its children can be walked afterwards.
    #[inline]
    pub fn reborrow(&mut self) -> NodeMut<'_> {
        borrow_as!(self, NodeMut)
    }

    #[inline]
    pub fn as_node(&self) -> Node<'_> {
        borrow_as!(self, Node)
    }
}
