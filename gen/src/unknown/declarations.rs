//! Declarations with an unknown construct in them, and the statements that show what they declared.

use itertools::Itertools;
use small21_interp::Name;
use small21_interp::term::Con;
use small21_interp::tree::{
    BaseType, Block, Decl, DeclKind, Expr, ExprKind, Flow, Node, Operand, Stmt, Type, Unknown, Walk,
};

use super::operands::Binder;
use crate::Choices;
use crate::builder::{Builder, FrameKind, Sort};
use crate::typing::{Access, Context, Fill, Position, Typing, Use, ValueKind};

impl<'t> Builder<'t, '_> {
    /// The declaration, with its names in scope.
    pub(super) fn unknown_decl(&mut self, typing: &'t Typing) -> (Decl, Vec<Binder>) {
        let (span, (node, binders)) = (self.span_of(typing), self.unknown_node(typing));
        binders.iter().for_each(|binder| self.bind_binder(*binder));
        (Decl { kind: DeclKind::Unknown(node), span }, binders)
    }

    /// Makes a new declaration, or one of a new type, and gives the statements that use it.
    pub(super) fn declaring(&mut self, typing: &'t Typing) -> Stmt {
        let is_probe = self.unknown.is_probe;
        let opens_block = self.scope.depth() > 1 || (!is_probe && self.one_in(2));
        if opens_block {
            self.scope.push(FrameKind::Block);
        }
        let (decl, binders) = match typing.construct.position {
            Position::Type => (self.of_unknown_type(typing), Vec::new()),
            _ => self.unknown_decl(typing),
        };
        let hard_cases = (!is_probe).then(|| (names_read_by(&decl), indexable(&decl, typing)));
        self.scope.decls().push(decl);
        let mut stmts = self.uses_of_binders(&binders);
        if let Some((read, array)) = hard_cases {
            if !stmts.is_empty() && self.one_in(2) {
                stmts = self.after_changing(&read, stmts);
            }
            if let Some((array, numbers)) = array.filter(|_| self.one_in(3)) {
                stmts.extend(self.indexing_near(array, &numbers, typing));
            }
            if self.has_room() && self.one_in(2) {
                stmts.push(self.stmt());
            }
        }
        if opens_block { Block::new(self.scope.pop(), stmts).into() } else { Stmt::sequence(stmts) }
    }

    fn of_unknown_type(&mut self, typing: &'t Typing) -> Decl {
        let ty = Type::plain(BaseType::Unknown(Box::new(self.unknown_node(typing).0)));
        let name = self.helper_name();
        let decl = match typing.context {
            Context::Array(_) => {
                let operands = vec![Operand::Type(ty), Operand::Text(name)];
                DeclKind::Unknown(Unknown { name: Con::Array.name().into(), operands }).into()
            }
            _ => Decl::var(ty, name, None),
        };
        Decl { span: self.span_of(typing), ..decl }
    }

    /// Writes to these names, or hides them, before `uses`. It shows when and where a declaration evaluates its
    /// operands: after `lazy y = x`, a block with an `x` of its own must not change `y`.
    fn after_changing(&mut self, names: &[Name], uses: Vec<Stmt>) -> Vec<Stmt> {
        let hides = !self.dialect.is_small20() && self.one_in(2);
        let (mut decls, mut stmts) = (Vec::new(), Vec::new());
        for &name in names {
            let sort = self.scope.role_of(name).and_then(|role| role.assignable());
            let Some(sort) = sort.filter(|sort| [Sort::INT, Sort::BOOL].contains(sort)) else { continue };
            let value = self.literal(sort);
            match hides {
                true => decls.push(Decl::var(sort.written(), name, Some(value))),
                false => stmts.push(self.assignment(Expr::name(name), value)),
            }
        }
        stmts.extend(uses);
        if decls.is_empty() { stmts } else { vec![Block::new(decls, stmts).into()] }
    }

    /// Writes and then reads elements at and beside the declaration's numbers, which may be its bounds.
    fn indexing_near(&mut self, array: Name, numbers: &[i64], typing: &Typing) -> Vec<Stmt> {
        let holds_bools = typing.fills.contains(&Fill::Type(ValueKind::Bool));
        let kind = if holds_bools { ValueKind::Bool } else { ValueKind::Int };
        let mut element = |access| {
            let index = self.one_of(numbers) + self.one_of(&[0, 0, -1, 1]);
            self.uses(Expr::element(array, Expr::number(index)), Use(access, kind))
        };
        [Access::Write, Access::Write, Access::Read].map(&mut element).into()
    }
}

fn names_read_by(decl: &Decl) -> Vec<Name> {
    let read = decl.gather(|node| match node {
        Node::Expr(Expr { kind: ExprKind::Name(name), .. }) => Some(*name),
        _ => None,
    });
    read.into_iter().unique().collect()
}

/// The name that it declares and the numbers among its operands, unless the name is known to be no array.
fn indexable(decl: &Decl, typing: &Typing) -> Option<(Name, Vec<i64>)> {
    let is_no_array = |fill: &Fill| matches!(fill, Fill::Fresh(Some(Use(_, kind))) if kind.array().is_none());
    let DeclKind::Unknown(node) = &decl.kind else { return None };
    let name =
        node.operands.iter().find_map(|it| if let Operand::Text(name) = it { Some(*name) } else { None })?;
    let mut numbers = Vec::new();
    node.walk(|part| {
        if let Node::Operand(
            Operand::Int(number) | Operand::Expr(Expr { kind: ExprKind::Number(number), .. }),
        ) = part
        {
            // Beside the largest number that OCaml has there is no other.
            numbers.extend(i32::try_from(*number).map(i64::from));
        }
        Flow::skip_if(matches!(part, Node::Decl(_) | Node::Stmt(_)))
    });
    (!numbers.is_empty() && !typing.fills.iter().any(is_no_array)).then_some((name, numbers))
}
