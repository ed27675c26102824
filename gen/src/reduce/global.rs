//! Edits that change a declaration together with all uses of its name.

use std::mem::take;

use small21_interp::tree::{
    BaseType, BinOp, Block, Decl, DeclKind, Expr, ExprKind, Node, NodeMut, Proc, Seq, Stmt, StmtKind, Type,
    Walk,
};
use small21_interp::{Dialect, Name, Program};

use super::Choice;
use super::jumps::stand_in;
use super::probes::is_probe;
use crate::rewrite::edit_returns;

pub(super) fn simplify(program: &mut Program, _: Dialect, choice: &mut Choice) {
    let decls = program.gather(|node| if let Node::Decl(decl) = node { Some(decl.clone()) } else { None });
    let mut edits =
        vec![Edit::NatsToInts, Edit::BoolsToInts, Edit::BoolsToSums, Edit::DropStars, Edit::ShortenArrays];
    for decl in &decls {
        let Some(&name) = decl.names().first().filter(|name| !is_probe(name)) else { continue };
        match &decl.kind {
            DeclKind::Const { init: Some(init), .. } | DeclKind::Var { init: Some(init), .. } => {
                edits.push(Edit::Substitute(name, init));
            }
            DeclKind::Array { .. } => edits.push(Edit::ArrayToVariable(name)),
            DeclKind::Proc(proc) => {
                edits.extend([Edit::Inline(proc), Edit::MakeVoid(name), Edit::Lift(decl)]);
                edits.extend((0..proc.formals.len()).map(|position| Edit::DropFormal(name, position)));
                edits.extend(proc.formals.iter().map(|formal| Edit::FormalToVariable(proc, formal.name)));
            }
            _ => {}
        }
        let same_kind =
            |other: &&Decl| std::mem::discriminant(&other.kind) == std::mem::discriminant(&decl.kind);
        let others = decls
            .iter()
            .filter(same_kind)
            .flat_map(Decl::names)
            .filter(|&other| *other != name && !is_probe(other));
        edits.extend(others.take(MOST_MERGES).map(|&other| Edit::Merge(name, other)));
    }
    if let Some(position) = choice.among(edits.len()) {
        edits[position].apply(program.node_mut());
    }
}

/// How many other names each name is tried as.
const MOST_MERGES: usize = 6;

#[derive(Clone, Copy)]
enum Edit<'d> {
    NatsToInts,
    BoolsToInts,
    /// The same, with `+` in place of the operators that give a `bool`.
    BoolsToSums,
    DropStars,
    ShortenArrays,
    /// Puts the initialiser in place of the name.
    Substitute(Name, &'d Expr),
    /// Uses the second name in place of the first.
    Merge(Name, Name),
    ArrayToVariable(Name),
    Inline(&'d Proc),
    /// Moves a nested procedure to the outermost block, and drops the one around it.
    Lift(&'d Decl),
    MakeVoid(Name),
    DropFormal(Name, usize),
    FormalToVariable(&'d Proc, Name),
}

impl Edit<'_> {
    fn removes(self, decl: &Decl) -> bool {
        match (self, &decl.kind) {
            (Edit::Substitute(name, _) | Edit::Merge(name, _) | Edit::Inline(&Proc { name, .. }), _) => {
                decl.names() == [name]
            }
            (Edit::Lift(lifted), DeclKind::Proc(outer)) => outer.body.decls.contains(lifted),
            _ => false,
        }
    }

    /// The procedure, and the position of the formal that it loses.
    fn dropped_formal(self) -> Option<(Name, usize)> {
        match self {
            Edit::DropFormal(name, position) => Some((name, position)),
            Edit::FormalToVariable(proc, name) => {
                Some((proc.name, proc.formals.iter().position(|formal| formal.name == name)?))
            }
            _ => None,
        }
    }

    fn drop_parameter<T>(self, callee: Name, parameters: &mut Vec<T>) {
        if let Some((_, position)) =
            self.dropped_formal().filter(|&(name, at)| name == callee && at < parameters.len())
        {
            parameters.remove(position);
        }
    }
}

/// The call that is all of a statement, or all of its value.
fn call_in(stmt: &mut Stmt) -> Option<(Name, &mut Vec<Expr>)> {
    match &mut stmt.kind {
        StmtKind::Call { name, args }
        | StmtKind::Assign { value: Expr { kind: ExprKind::Apply { name, args }, .. }, .. }
        | StmtKind::Return(Some(Expr { kind: ExprKind::Apply { name, args }, .. }))
        | StmtKind::If { condition: Expr { kind: ExprKind::Apply { name, args }, .. }, .. } => {
            Some((*name, args))
        }
        _ => None,
    }
}

fn inlined(proc: &Proc, args: Vec<Expr>) -> Stmt {
    let formals = proc
        .formals
        .iter()
        .zip(args)
        .map(|(formal, arg)| Decl::var(formal.ty.clone(), formal.name, Some(arg)));
    let mut block = Block {
        decls: formals.chain(proc.body.decls.iter().cloned()).collect::<Vec<_>>().into(),
        ..proc.body.clone()
    };
    block.stmts.retain(|stmt| !matches!(stmt.kind, StmtKind::Return(_)));
    block.into()
}

impl Edit<'_> {
    fn apply(self, mut node: NodeMut<'_>) {
        match (self, node.reborrow()) {
            (Edit::Merge(old, new), NodeMut::Name(name) | NodeMut::Text(name)) if *name == old => *name = new,
            (Edit::Lift(lifted), NodeMut::Decls(decls)) if decls.iter().any(|decl| self.removes(decl)) => {
                return self.lift(lifted, decls);
            }
            (Edit::Inline(proc), NodeMut::Stmt(stmt)) => {
                if let Some((_, args)) = call_in(stmt).filter(|(name, _)| *name == proc.name) {
                    // The new statement is left as it is, since a recursive procedure would unfold for ever.
                    return *stmt = inlined(proc, take(args));
                }
            }
            (_, NodeMut::Commands(commands)) => commands.retain(
                |command| !matches!(&command.stmt.kind, StmtKind::Declare(decl) if self.removes(decl)),
            ),
            (_, NodeMut::Decls(decls)) => decls.retain(|decl| !self.removes(decl)),
            (_, NodeMut::Decl(decl)) => self.decl(decl),
            (_, NodeMut::Type(ty)) => self.ty(ty),
            (_, NodeMut::Stmt(stmt)) => self.stmt(stmt),
            _ => {}
        }
        node.reborrow().children(|child| self.apply(child));
        match (self, node) {
            (_, NodeMut::Expr(expr)) => self.expr(expr),
            (Edit::FormalToVariable(proc, name), NodeMut::Program(program)) => {
                let formal = proc.formals.iter().find(|formal| formal.name == name && formal.ty.is_simple());
                program.decls.splice(0..0, formal.map(|formal| stand_in(&formal.ty, name)));
            }
            _ => {}
        }
    }

    /// The lifted procedure takes the outer one's name too, and so its calls.
    fn lift(self, lifted: &Decl, decls: &mut Seq<Decl>) {
        if let Some(outer) = decls.iter_mut().find(|decl| self.removes(decl)) {
            let merge = Edit::Merge(lifted.names()[0], outer.names()[0]);
            *outer = lifted.clone();
            merge.apply(outer.node_mut());
        }
    }

    fn decl(self, decl: &mut Decl) {
        match (self, &mut decl.kind) {
            (Edit::ShortenArrays, DeclKind::Array { length: length @ 2.., .. }) => *length -= 1,
            (Edit::ArrayToVariable(array), DeclKind::Array { element, name, .. })
                if array == *name && element.is_simple() =>
            {
                *decl = Decl::var(element.clone(), array, None);
            }
            (Edit::MakeVoid(name), DeclKind::Proc(proc)) if proc.name == name => {
                proc.result = Type::VOID;
                edit_returns(&mut proc.body.stmts, |value| *value = None);
            }
            (_, DeclKind::Proc(proc)) => self.drop_parameter(proc.name, &mut proc.formals),
            _ => {}
        }
    }

    fn ty(self, ty: &mut Type) {
        match (self, &ty.base) {
            (Edit::NatsToInts, BaseType::Nat) | (Edit::BoolsToInts | Edit::BoolsToSums, BaseType::Bool) => {
                ty.base = BaseType::Int
            }
            (Edit::DropStars, _) => ty.stars = ty.stars.saturating_sub(1),
            _ => {}
        }
    }

    fn stmt(self, stmt: &mut Stmt) {
        if let (Edit::MakeVoid(void), Some((name, args))) = (self, call_in(stmt))
            && name == void
        {
            *stmt = Stmt::call(name, take(args));
        }
        if let StmtKind::Call { name, args } = &mut stmt.kind {
            self.drop_parameter(*name, args);
        }
    }

    fn expr(self, expr: &mut Expr) {
        match (self, &mut expr.kind) {
            (Edit::BoolsToInts | Edit::BoolsToSums, ExprKind::Bool(truth)) => {
                *expr = Expr::number((*truth).into())
            }
            (Edit::BoolsToSums, ExprKind::Binary(op, _)) if *op != BinOp::Minus => *op = BinOp::Plus,
            (Edit::DropStars, ExprKind::Address(inner) | ExprKind::Deref(inner)) => *expr = take(inner),
            (Edit::ShortenArrays, ExprKind::ArrayLiteral(elements)) if elements.len() > 1 => {
                _ = elements.pop()
            }
            (Edit::ShortenArrays, ExprKind::Element { index, .. }) => {
                if let ExprKind::Number(position @ 1..) = &mut index.kind {
                    *position -= 1;
                }
            }
            (Edit::Substitute(old, value), ExprKind::Name(name)) if *name == old => *expr = value.clone(),
            (Edit::ArrayToVariable(name), ExprKind::Element { array, .. }) if *array == name => {
                *expr = Expr::name(name)
            }
            (Edit::Inline(proc), ExprKind::Apply { name, .. }) if *name == proc.name => {
                if let Some(Stmt { kind: StmtKind::Return(Some(result)), .. }) = proc.body.stmts.last() {
                    *expr = result.clone();
                }
            }
            (_, ExprKind::Apply { name, args }) => self.drop_parameter(*name, args),
            _ => {}
        }
    }
}
