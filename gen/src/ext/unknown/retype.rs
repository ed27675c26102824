//! Turns `int` into `bool` and back in one place, so that the program is wrong only where that is used.

use arbitrary::Unstructured;
use small21_interp::Program;
use small21_interp::tree::visit::VisitMut;
use small21_interp::tree::{Decl, DeclKind, Expr, ExprKind, Operand, Stmt, StmtKind, Type};

use crate::Choices;

/// Changes a declaration together with its values, or a literal that is given to an unknown node.
/// A construct that does not check a type then lets a wrong value through.
pub fn retype(program: &mut Program, bytes: &mut Unstructured<'_>) {
    let mut retyper = Retyper { chosen: usize::MAX, seen: 0 };
    retyper.program(program);
    Retyper { chosen: bytes.below(retyper.seen), seen: 0 }.program(program);
}

struct Retyper {
    chosen: usize,
    seen: usize,
}

impl Retyper {
    fn is_chosen(&mut self) -> bool {
        self.seen += 1;
        self.seen - 1 == self.chosen
    }

    /// If this is the chosen place, changes the type and gives a value of the new one.
    fn turn(&mut self, ty: &mut Type) -> Option<Expr> {
        let (other, value) = match ty {
            _ if *ty == Type::INT => (Type::BOOL, Expr::boolean(true)),
            _ if *ty == Type::BOOL => (Type::INT, Expr::number(1)),
            _ => return None,
        };
        self.is_chosen().then(|| *ty = other).map(|()| value)
    }
}

impl VisitMut for Retyper {
    fn decl(&mut self, decl: &mut Decl) {
        match &mut decl.kind {
            DeclKind::Var { ty, init, .. } | DeclKind::Const { ty, init, .. } => {
                if let (Some(value), Some(init)) = (self.turn(ty), init) {
                    *init = value;
                }
            }
            DeclKind::Proc(proc) => {
                if let Some(value) = self.turn(&mut proc.result) {
                    Results(value).stmts(&mut proc.body.stmts);
                }
            }
            _ => {}
        }
        self.walk_decl(decl);
    }

    fn operand(&mut self, operand: &mut Operand) {
        match operand {
            Operand::Expr(expr) => match expr.kind {
                ExprKind::Number(_) if self.is_chosen() => *expr = Expr::boolean(true),
                ExprKind::Bool(_) if self.is_chosen() => *expr = Expr::number(1),
                _ => self.expr(expr),
            },
            _ => self.walk_operand(operand),
        }
    }
}

/// Makes one procedure return this value.
struct Results(Expr);

impl VisitMut for Results {
    fn decl(&mut self, _: &mut Decl) {}

    fn stmt(&mut self, stmt: &mut Stmt) {
        match &mut stmt.kind {
            StmtKind::Return(Some(value)) => value.clone_from(&self.0),
            _ => self.walk_stmt(stmt),
        }
    }
}
