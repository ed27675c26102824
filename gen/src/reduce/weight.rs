//! How far a program is from the simplest one.

use small21_interp::Program;
use small21_interp::tree::{
    BaseType, BinOp, Decl, DeclKind, Expr, ExprKind, Fold, FoldStep, Mode, Node, Operand, Stmt, StmtKind,
    Type, Walk,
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
        weight.add(program.node());
        weight
    }

    fn add(&mut self, node: Node<'_>) {
        let numbers = match node {
            Node::Decl(decl) if decl.names().iter().any(is_probe) => return self.constructs += 1,
            Node::Expr(expr) if let Some(value) = passed_through(expr) => {
                self.constructs += 1;
                return self.add(value.node());
            }
            Node::Decl(Decl { kind: DeclKind::Array { length: number, .. }, .. })
            | Node::Expr(Expr { kind: ExprKind::Number(number), .. })
            | Node::Operand(Operand::Int(number)) => std::slice::from_ref(number),
            Node::Type(ty) => &ty.lengths,
            _ => &[],
        };
        for &number in numbers {
            self.numbers += 2 * u128::from(number.unsigned_abs()) + u128::from(number < 0);
        }
        self.constructs += own_weight(node);
        node.children(|child| self.add(child));
    }
}

/// What a node weighs without its children.
fn own_weight(node: Node<'_>) -> usize {
    match node {
        Node::Fold(Fold::Left, _) => 1,
        Node::Fold(Fold::Shape(steps), _) => {
            2 + steps.iter().filter(|step| matches!(step, FoldStep::Empty | FoldStep::OneName)).count()
        }
        Node::Commands(commands) => 10 * commands.iter().filter(|command| command.label.is_some()).count(),
        Node::Decl(Decl { kind, .. }) => match kind {
            DeclKind::Var { .. } => 30,
            DeclKind::Const { .. } => 32,
            DeclKind::Array { .. } => 45,
            DeclKind::Multi { names, .. } => 30 + 10 * names.len(),
            DeclKind::Proc(_) | DeclKind::Unknown(_) => 60,
        },
        Node::Formal(formal) if formal.mode == Mode::Value => 35,
        Node::Formal(_) => 38,
        Node::Type(Type { base, stars, lengths }) => {
            let base = match base {
                BaseType::Int => 1,
                BaseType::Bool => 2,
                BaseType::Void => 3,
                BaseType::Nat | BaseType::Unknown(_) => 4,
            };
            base + 5 * (usize::from(*stars) + lengths.len())
        }
        Node::Stmt(Stmt { kind, .. }) => match kind {
            StmtKind::Declare(_) => 0,
            StmtKind::Empty => 10,
            StmtKind::Call { name, .. } if is_probe(name) => 25,
            StmtKind::Sequence(_) | StmtKind::Eval(_) => 20,
            StmtKind::Assign { .. } | StmtKind::Call { .. } | StmtKind::Return(_) | StmtKind::Block(_) => 30,
            StmtKind::If { .. } | StmtKind::Goto(_) => 35,
            StmtKind::For(_) | StmtKind::Unknown(_) => 70,
        },
        Node::Expr(Expr { kind, .. }) => match kind {
            ExprKind::Name(name) if is_probe(name) => 6,
            ExprKind::Number(_) => 8,
            ExprKind::Bool(_) => 9,
            ExprKind::Name(_) => 11,
            ExprKind::Binary(BinOp::Plus, _) => 12,
            ExprKind::Binary(BinOp::Minus | BinOp::Less, _) => 13,
            ExprKind::Binary(..) => 14,
            _ => 16,
        },
        Node::Operand(_) => 5,
        _ => 0,
    }
}
