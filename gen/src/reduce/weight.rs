//! How far a program is from the simplest one.

use small21_interp::Program;
use small21_interp::tree::visit::Visit;
use small21_interp::tree::{
    BaseType, BinOp, Command, Decl, DeclKind, Expr, ExprKind, Fold, FoldStep, Formal, Mode, Operand, Seq,
    Stmt, StmtKind, Type,
};

use super::probes::{is_probe, passed_through};

/// Of two constructs that could stand in for each other one weighs less, so that the programs of
/// one fault tend to reduce to the same one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Weight {
    pub constructs: usize,
    numbers: u128,
}

impl Weight {
    pub fn of(program: &Program) -> Weight {
        let mut weight = Weight::default();
        weight.program(program);
        weight
    }

    fn number(&mut self, number: i64) {
        self.numbers += 2 * u128::from(number.unsigned_abs()) + u128::from(number < 0);
    }
}

impl Visit for Weight {
    fn fold(&mut self, fold: &Fold, _: usize) {
        self.constructs += match fold {
            Fold::Right => 0,
            Fold::Left => 1,
            Fold::Shape(steps) => {
                2 + steps.iter().filter(|step| matches!(step, FoldStep::Empty | FoldStep::OneName)).count()
            }
        };
    }

    fn commands(&mut self, commands: &Seq<Command>) {
        self.constructs += 10 * commands.iter().filter(|command| command.label.is_some()).count();
        self.walk_commands(commands);
    }

    fn decl(&mut self, decl: &Decl) {
        if decl.names().iter().any(is_probe) {
            return self.constructs += 1;
        }
        self.constructs += match &decl.kind {
            DeclKind::Var { .. } => 30,
            DeclKind::Const { .. } => 32,
            DeclKind::Array { length, .. } => {
                self.number(*length);
                45
            }
            DeclKind::Multi { names, .. } => 30 + 10 * names.len(),
            DeclKind::Proc(_) | DeclKind::Unknown(_) => 60,
        };
        self.walk_decl(decl);
    }

    fn formal(&mut self, formal: &Formal) {
        self.constructs += if formal.mode == Mode::Value { 35 } else { 38 };
        self.walk_formal(formal);
    }

    fn ty(&mut self, ty: &Type) {
        let base = match ty.base {
            BaseType::Void => 3,
            BaseType::Int => 1,
            BaseType::Bool => 2,
            BaseType::Nat | BaseType::Unknown(_) => 4,
        };
        self.constructs += base + 5 * (usize::from(ty.stars) + ty.lengths.len());
        ty.lengths.iter().for_each(|&length| self.number(length));
        self.walk_ty(ty);
    }

    fn stmt(&mut self, stmt: &Stmt) {
        self.constructs += match stmt.kind {
            StmtKind::Declare(_) => 0,
            StmtKind::Empty => 10,
            StmtKind::Call { name, .. } if is_probe(&name) => 25,
            StmtKind::Sequence(_) | StmtKind::Eval(_) => 20,
            StmtKind::Assign { .. } | StmtKind::Call { .. } | StmtKind::Return(_) | StmtKind::Block(_) => 30,
            StmtKind::If { .. } | StmtKind::Goto(_) => 35,
            StmtKind::For(_) | StmtKind::Unknown(_) => 70,
        };
        self.walk_stmt(stmt);
    }

    fn expr(&mut self, expr: &Expr) {
        if let Some(value) = passed_through(expr) {
            self.constructs += 1;
            return self.expr(value);
        }
        self.constructs += match &expr.kind {
            ExprKind::Name(name) if is_probe(name) => 6,
            ExprKind::Number(number) => {
                self.number(*number);
                8
            }
            ExprKind::Bool(_) => 9,
            ExprKind::Name(_) => 11,
            ExprKind::Binary(BinOp::Plus, _) => 12,
            ExprKind::Binary(BinOp::Minus | BinOp::Less, _) => 13,
            ExprKind::Binary(..) => 14,
            _ => 16,
        };
        self.walk_expr(expr);
    }

    fn operand(&mut self, operand: &Operand) {
        self.constructs += 5;
        if let Operand::Int(number) = operand {
            self.number(*number);
        }
        self.walk_operand(operand);
    }
}
