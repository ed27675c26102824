//! Edits of one node.

use std::mem::take;

use small21_interp::tree::{
    BaseType, BinOp, Block, Decl, DeclKind, Expr, ExprKind, Flow, Fold, FoldStep, Mode, NodeMut, Operand,
    Stmt, StmtKind, Type, Unknown, Walk,
};
use small21_interp::{Dialect, Program};

use super::Choice;
use super::probes::{UNDECLARED, is_probe};

/// Replaces a node by one of its parts, or by a simpler node.
pub(super) fn simplify(program: &mut Program, dialect: Dialect, choice: &mut Choice) {
    let mut simplifier = Simplifier { choice, dialect };
    program.walk_mut(|node| simplifier.node(node));
}

struct Simplifier<'c> {
    choice: &'c mut Choice,
    dialect: Dialect,
}

impl Simplifier<'_> {
    fn offer<T>(&mut self, node: &mut T, simpler: impl FnOnce(&mut T) -> T) {
        if self.choice.takes_next() {
            *node = simpler(node);
        }
    }

    fn drop_one<T>(&mut self, items: &mut Vec<T>) {
        if let Some(position) = self.choice.among(items.len()) {
            items.remove(position);
        }
    }

    fn number(&mut self, number: &mut i64) {
        let smaller = [
            0,
            1,
            -1,
            2,
            *number / 2,
            if number.unsigned_abs() < 10 { *number - number.signum() } else { 3 },
        ];
        if let Some(position) = self.choice.among(if *number == 0 { 0 } else { smaller.len() }) {
            *number = smaller[position];
        }
    }

    /// Puts the statements of a block or a bare sequence in line, and a block's declarations in the frame around it.
    fn unwrap<T: From<Stmt>>(
        &mut self,
        decls: &mut Vec<Decl>,
        items: &mut Vec<T>,
        stmt_of: fn(&mut T) -> &mut Stmt,
    ) {
        for position in 0..items.len() {
            let inner = match &mut stmt_of(&mut items[position]).kind {
                StmtKind::Block(block) if self.choice.takes_next() => {
                    decls.append(&mut block.decls);
                    take(&mut block.stmts)
                }
                StmtKind::Sequence(stmts) if self.choice.takes_next() => take(stmts),
                _ => continue,
            };
            // The first statement takes the group's place, and so keeps its label.
            let mut inner = inner.items.into_iter();
            *stmt_of(&mut items[position]) = inner.next().unwrap_or_default();
            return drop(items.splice(position + 1..position + 1, inner.map(T::from)));
        }
    }
}

/// The expressions directly inside this one, or among its unknown operands.
fn parts_of(expr: &mut Expr) -> Vec<&mut Expr> {
    let mut parts = Vec::new();
    expr.node_mut().children(|child| match child {
        NodeMut::Expr(part) => parts.push(part),
        NodeMut::Unknown(unknown) => parts.extend(
            unknown
                .operands
                .iter_mut()
                .filter_map(|operand| if let Operand::Expr(part) = operand { Some(part) } else { None }),
        ),
        _ => {}
    });
    parts
}

fn bodies_of(stmt: &mut Stmt) -> Vec<&mut Stmt> {
    match &mut stmt.kind {
        StmtKind::If { body, .. } => vec![body],
        StmtKind::For(for_loop) => vec![&mut for_loop.body],
        StmtKind::Block(block) if block.decls.is_empty() => block.stmts.iter_mut().collect(),
        StmtKind::Unknown(Unknown { operands, .. }) => operands
            .iter_mut()
            .filter_map(|operand| if let Operand::Stmt(body) = operand { Some(body) } else { None })
            .collect(),
        _ => Vec::new(),
    }
}

impl Simplifier<'_> {
    fn node(&mut self, node: NodeMut<'_>) -> Flow {
        match node {
            NodeMut::Program(program) => {
                self.unwrap(&mut program.decls, &mut program.commands, |command| &mut command.stmt);
                for command in program.commands.iter_mut().filter(|command| command.label.is_some()) {
                    self.offer(&mut command.label, |_| None);
                }
            }
            NodeMut::Block(block) => self.unwrap(&mut block.decls, &mut block.stmts, |stmt| stmt),
            NodeMut::Fold(fold, count) => self.fold(fold, count),
            NodeMut::Decl(decl) if decl.names().iter().any(is_probe) => return Flow::Skip,
            NodeMut::Decl(decl) => self.decl(decl),
            NodeMut::Formal(formal) => self.offer(&mut formal.mode, |_| Mode::Value),
            NodeMut::Type(ty) => self.ty(ty),
            NodeMut::Stmt(stmt) => self.stmt(stmt),
            NodeMut::Expr(expr) => self.expr(expr),
            NodeMut::Operand(Operand::Int(number)) => self.number(number),
            NodeMut::Operand(Operand::List(parts)) => self.drop_one(parts),
            _ => {}
        }
        Flow::stop_if(self.choice.is_made())
    }

    fn fold(&mut self, fold: &mut Fold, count: usize) {
        if *fold == Fold::Right {
            return;
        }
        self.offer(fold, |_| Fold::Right);
        self.offer(fold, |_| Fold::Left);
        let mut steps = fold.steps(count);
        for position in 0..steps.len() {
            match steps[position] {
                FoldStep::Empty => self.offer(fold, |_| Fold::without_leaf(&steps, position)),
                FoldStep::OneName if self.choice.takes_next() => {
                    steps[position] = FoldStep::Item;
                    *fold = Fold::Shape(steps.clone().into());
                }
                _ => {}
            }
        }
    }

    fn decl(&mut self, decl: &mut Decl) {
        match &mut decl.kind {
            DeclKind::Const { ty, name, init } if ty.is_simple() && self.choice.takes_next() => {
                *decl = Decl::var(ty.clone(), *name, init.take());
            }
            DeclKind::Var { ty, init: init @ Some(_), .. } if ty.lengths.is_empty() => {
                self.offer(init, |_| None)
            }
            DeclKind::Array { length, .. } => self.number(length),
            DeclKind::Multi { ty, names } if ty.lengths.is_empty() || names.len() > 2 => {
                self.drop_one(names);
                if let [only] = names[..] {
                    *decl = Decl::var(ty.clone(), only, None);
                }
            }
            DeclKind::Proc(proc) => self.drop_one(&mut proc.formals),
            _ => {}
        }
        if !matches!(decl.kind, DeclKind::Var { init: None, .. }) {
            let name = decl.names().first().copied();
            name.into_iter().for_each(|name| self.offer(decl, |_| Decl::var(Type::INT, name, None)));
        }
    }

    fn ty(&mut self, ty: &mut Type) {
        if *ty != Type::INT {
            self.offer(ty, |_| Type::INT);
            self.offer(&mut ty.base, |_| BaseType::Int);
            self.offer(&mut ty.stars, |stars| stars.saturating_sub(1));
        }
        if !ty.is_simple() {
            self.offer(ty, |_| Type::VOID);
        }
        ty.lengths.iter_mut().for_each(|length| self.number(length));
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        let mut bodies = bodies_of(stmt);
        if let Some(position) = self.choice.among(bodies.len()) {
            return *stmt = take(bodies[position]);
        }
        match &mut stmt.kind {
            StmtKind::Block(block) if self.choice.takes_next() => {
                *stmt = Stmt::sequence(take(&mut block.stmts).items)
            }
            StmtKind::For(for_loop) if self.choice.takes_next() => {
                let decls = vec![Decl::var(Type::INT, for_loop.index, Some(take(&mut for_loop.start)))];
                *stmt = Block::new(decls, vec![take(&mut for_loop.body)]).into();
            }
            StmtKind::For(for_loop) if self.choice.takes_next() => {
                (for_loop.start, for_loop.end) = (Expr::number(0), Expr::number(1));
            }
            StmtKind::Return(value @ Some(_)) => self.offer(value, |_| None),
            StmtKind::Call { args, .. } => self.drop_one(args),
            _ => {}
        }
        if !self.dialect.is_small20() {
            self.offer(stmt, |_| Stmt::default());
            self.offer(stmt, |_| Stmt::call(UNDECLARED.into(), Vec::new()));
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        let mut parts = parts_of(expr);
        if let Some(position) = self.choice.among(parts.len()) {
            return *expr = take(parts[position]);
        }
        match &mut expr.kind {
            ExprKind::Number(number) => self.number(number),
            _ => {
                let literals = [
                    Expr::number(0),
                    Expr::number(1),
                    Expr::boolean(true),
                    Expr::boolean(false),
                    Expr::number(-1),
                ];
                literals.into_iter().for_each(|literal| self.offer(expr, |_| literal));
            }
        }
        match &mut expr.kind {
            ExprKind::Binary(op, _) => {
                [BinOp::Plus, BinOp::Less].into_iter().for_each(|plain| self.offer(op, |_| plain))
            }
            ExprKind::Apply { args: parts, .. } | ExprKind::ArrayLiteral(parts) => self.drop_one(parts),
            _ => {}
        }
        self.offer(expr, |_| Expr::name(UNDECLARED.into()));
    }
}
