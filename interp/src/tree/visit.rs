//! Walks over the tree in the order of its text.
//!
//! Override a method of `Visit` or `VisitMut`, and call its `walk_` twin to go on into the children.

use super::{
    BaseType, Block, Command, Decl, DeclKind, Expr, ExprKind, Fold, Formal, Mode, Name, Operand, Program,
    Seq, Stmt, StmtKind, Type, Unknown,
};
use crate::limits::deeper;

macro_rules! visitor {
    ($Visitor:ident, $iter:ident $(, $mut:tt)?) => {
        pub trait $Visitor: Sized {
            /// Every declaration or use of a name or label, but not the program's own name.
            fn name(&mut self, _name: &$($mut)? Name) {}

            /// A string among the operands of an unknown constructor, which is often a name.
            fn text(&mut self, text: &$($mut)? Name) {
                self.name(text);
            }

            /// The fold of a list of `_count` items, before the items.
            fn fold(&mut self, _fold: &$($mut)? Fold, _count: usize) {}

            fn program(&mut self, program: &$($mut)? Program) {
                self.decls(&$($mut)? program.decls);
                self.commands(&$($mut)? program.commands);
            }

            fn commands(&mut self, commands: &$($mut)? Seq<Command>) {
                self.walk_commands(commands);
            }

            fn walk_commands(&mut self, commands: &$($mut)? Seq<Command>) {
                self.fold(&$($mut)? commands.fold, commands.items.len());
                for Command { label, stmt } in commands.$iter() {
                    label.$iter().for_each(|label| self.name(label));
                    self.stmt(stmt);
                }
            }

            fn block(&mut self, block: &$($mut)? Block) {
                self.decls(&$($mut)? block.decls);
                self.stmts(&$($mut)? block.stmts);
            }

            fn decls(&mut self, decls: &$($mut)? Seq<Decl>) {
                self.walk_decls(decls);
            }

            fn walk_decls(&mut self, decls: &$($mut)? Seq<Decl>) {
                self.fold(&$($mut)? decls.fold, decls.items.len());
                decls.$iter().for_each(|decl| self.decl(decl));
            }

            fn stmts(&mut self, stmts: &$($mut)? Seq<Stmt>) {
                self.walk_stmts(stmts);
            }

            fn walk_stmts(&mut self, stmts: &$($mut)? Seq<Stmt>) {
                self.fold(&$($mut)? stmts.fold, stmts.items.len());
                stmts.$iter().for_each(|stmt| self.stmt(stmt));
            }

            fn decl(&mut self, decl: &$($mut)? Decl) {
                self.walk_decl(decl);
            }

            fn walk_decl(&mut self, decl: &$($mut)? Decl) {
                match &$($mut)? decl.kind {
                    DeclKind::Const { ty, name, init } | DeclKind::Var { ty, name, init } => {
                        self.ty(ty);
                        self.name(name);
                        init.$iter().for_each(|init| self.expr(init));
                    }
                    DeclKind::Array { element, name, .. } => {
                        self.ty(element);
                        self.name(name);
                    }
                    DeclKind::Proc(proc) => {
                        self.ty(&$($mut)? proc.result);
                        self.name(&$($mut)? proc.name);
                        proc.formals.$iter().for_each(|formal| self.formal(formal));
                        deeper(|| self.block(&$($mut)? proc.body));
                    }
                    DeclKind::Multi { ty, names } => {
                        self.ty(ty);
                        names.$iter().for_each(|name| self.name(name));
                    }
                    DeclKind::Unknown(unknown) => self.unknown(unknown),
                }
            }

            fn formal(&mut self, formal: &$($mut)? Formal) {
                self.walk_formal(formal);
            }

            fn walk_formal(&mut self, formal: &$($mut)? Formal) {
                if let Mode::Unknown(unknown) = &$($mut)? formal.mode {
                    self.unknown(unknown);
                }
                self.ty(&$($mut)? formal.ty);
                self.name(&$($mut)? formal.name);
            }

            fn ty(&mut self, ty: &$($mut)? Type) {
                self.walk_ty(ty);
            }

            fn walk_ty(&mut self, ty: &$($mut)? Type) {
                if let BaseType::Unknown(unknown) = &$($mut)? ty.base {
                    self.unknown(unknown);
                }
            }

            fn stmt(&mut self, stmt: &$($mut)? Stmt) {
                self.walk_stmt(stmt);
            }

            fn walk_stmt(&mut self, stmt: &$($mut)? Stmt) {
                deeper(|| match &$($mut)? stmt.kind {
                    StmtKind::Empty => {}
                    StmtKind::Assign { place, value } => {
                        self.expr(place);
                        self.expr(value);
                    }
                    StmtKind::If { condition, body } => {
                        self.expr(condition);
                        self.stmt(body);
                    }
                    StmtKind::Call { name, args } => {
                        self.name(name);
                        args.$iter().for_each(|arg| self.expr(arg));
                    }
                    StmtKind::Goto(label) => self.name(label),
                    StmtKind::Return(value) => value.$iter().for_each(|value| self.expr(value)),
                    StmtKind::Block(block) => self.block(block),
                    StmtKind::Sequence(stmts) => self.stmts(stmts),
                    StmtKind::For(for_loop) => {
                        self.name(&$($mut)? for_loop.index);
                        self.expr(&$($mut)? for_loop.start);
                        self.expr(&$($mut)? for_loop.end);
                        self.stmt(&$($mut)? for_loop.body);
                    }
                    StmtKind::Declare(decl) => self.decl(decl),
                    StmtKind::Eval(expr) => self.expr(expr),
                    StmtKind::Unknown(unknown) => self.unknown(unknown),
                })
            }

            fn expr(&mut self, expr: &$($mut)? Expr) {
                self.walk_expr(expr);
            }

            fn walk_expr(&mut self, expr: &$($mut)? Expr) {
                deeper(|| match &$($mut)? expr.kind {
                    ExprKind::Number(_) | ExprKind::Bool(_) => {}
                    ExprKind::Name(name) => self.name(name),
                    ExprKind::Element { array, index } => {
                        self.name(array);
                        self.expr(index);
                    }
                    ExprKind::Binary(_, operands) | ExprKind::Assign(operands) => {
                        operands.$iter().for_each(|operand| self.expr(operand));
                    }
                    ExprKind::Apply { name, args } => {
                        self.name(name);
                        args.$iter().for_each(|arg| self.expr(arg));
                    }
                    ExprKind::New(ty) => self.ty(ty),
                    ExprKind::Address(operand) | ExprKind::Deref(operand) | ExprKind::Negate(operand) => {
                        self.expr(operand);
                    }
                    ExprKind::ArrayLiteral(elements) => elements.$iter().for_each(|element| self.expr(element)),
                    ExprKind::Cast(ty, operand) => {
                        self.ty(ty);
                        self.expr(operand);
                    }
                    ExprKind::Unknown(unknown) => self.unknown(unknown),
                })
            }

            fn unknown(&mut self, unknown: &$($mut)? Unknown) {
                self.walk_unknown(unknown);
            }

            fn walk_unknown(&mut self, unknown: &$($mut)? Unknown) {
                unknown.operands.$iter().for_each(|operand| self.operand(operand));
            }

            fn operand(&mut self, operand: &$($mut)? Operand) {
                self.walk_operand(operand);
            }

            fn walk_operand(&mut self, operand: &$($mut)? Operand) {
                deeper(|| match operand {
                    Operand::Expr(expr) => self.expr(expr),
                    Operand::Stmt(stmt) => self.stmt(stmt),
                    Operand::Type(ty) => self.ty(ty),
                    Operand::Decls(decls) => self.decls(decls),
                    Operand::Formals(formals) => formals.$iter().for_each(|formal| self.formal(formal)),
                    Operand::Args(args) => args.$iter().for_each(|arg| self.expr(arg)),
                    Operand::Body(block) => self.block(block),
                    Operand::Text(text) => self.text(text),
                    Operand::Int(_) | Operand::Float(_) | Operand::Char(_) => {}
                    Operand::List(parts) | Operand::Tuple(parts) => {
                        parts.$iter().for_each(|part| self.operand(part));
                    }
                    Operand::Data(data) => self.unknown(data),
                })
            }
        }
    };
}

visitor!(Visit, iter);
visitor!(VisitMut, iter_mut, mut);
