//! Puts code in the place of a carrier's node.

use small21_gen::rewrite::{Renaming, all_names, fresh_name};
use small21_gen::unknown::exhaustion;
use small21_interp::machine::Config;
use small21_interp::syntax::{self, is_name};
use small21_interp::term::HoleSort;
use small21_interp::tree::{
    BinOp, Block, Decl, DeclKind, Expr, ExprKind, NodeMut, Operand, Span, Stmt, StmtKind, Type, Unknown, Walk,
};
use small21_interp::{Base, Dialect, Name, Program};

use super::{CARRIER, Equation};

/// Functions that take each sort of expression, and one that is given a declaration that fills the store.
const TAKERS: &str = "Program p { int take_int(int x) { return 0; } int take_bool(bool x) { return 0; }
    int take_place(ref int x) { return x; } int fill_store() { } }";

impl Equation {
    /// The carrier with each side. Nothing unless it has exactly one node for the law.
    pub(super) fn sides_in(&self, carrier: &Program) -> Option<[Program; 2]> {
        let (mut carrier, mut taken) = (carrier.clone(), [all_names(carrier), self.strings.clone()].concat());
        let mut fresh = |old: &Name| {
            let stem = old.trim_start_matches('$');
            let is_usable = [Dialect::full(Base::Small21), Dialect::SMALL20]
                .into_iter()
                .all(|dialect| is_name(stem, dialect));
            let new = fresh_name(if is_usable { stem } else { "n" }, &taken);
            taken.push(new);
            (*old, new)
        };
        // What the law spells out must not capture the names of the code around it.
        let used = all_names(&carrier);
        Renaming(self.strings.iter().filter(|text| used.contains(text)).map(&mut fresh).collect())
            .apply(&mut carrier);
        let names = Renaming(self.name_holes.iter().map(&mut fresh).collect());
        // A variable that both sides declare in their blocks would be gone from the last state.
        let mut sides = self.sides.clone();
        for (ty, name) in shared_variables(&self.sides) {
            let (_, copy) = fresh(&format!("last_{}", names.new_name(name)).as_str().into());
            carrier.decls.insert(0, Decl::var(ty, copy, None));
            for side in &mut sides {
                if let Operand::Stmt(Stmt { kind: StmtKind::Block(block), .. }) = side {
                    block.stmts.push(Stmt::assign(Expr::name(copy), Expr::name(name)));
                }
            }
        }
        Some([self.instance(&carrier, &sides[0], &names)?, self.instance(&carrier, &sides[1], &names)?])
    }

    /// A program that runs each hole's code once, as its sort asks, and then fills the store.
    pub(super) fn trial_of_holes(&self, carrier: &Program, config: Config) -> Option<Program> {
        let mut takers = syntax::parse(TAKERS, config.dialect).ok()?.decls;
        if let Some(DeclKind::Proc(last)) = takers.last_mut().map(|decl| &mut decl.kind) {
            last.body.decls.push(exhaustion(config));
        }
        let (mut block, mut test) = (Block::default(), Expr::apply("fill_store".into(), Vec::new()));
        for &(name, sort) in &self.holes {
            let hole = Unknown { name, operands: Vec::new() };
            match sort {
                HoleSort::Stm => block.stmts.push(StmtKind::Unknown(hole).into()),
                HoleSort::Dcl => block.decls.push(DeclKind::Unknown(hole).into()),
                _ => {
                    let call = Expr::apply(
                        format!("take_{sort}").as_str().into(),
                        vec![ExprKind::Unknown(Box::new(hole)).into()],
                    );
                    test = Expr::binary(BinOp::Plus, call, test);
                }
            }
        }
        let holder = Decl::var(Type::INT, "trial".into(), Some(test.clone()));
        let side = match self.sides[0] {
            Operand::Expr(_) => Operand::Expr(test),
            Operand::Decls(_) => Operand::Decls([block.decls.items, vec![holder]].concat().into()),
            _ => {
                block.stmts.push(Block { decls: vec![holder].into(), ..Block::default() }.into());
                Operand::Stmt(block.into())
            }
        };
        let mut program = self.instance(carrier, &side, &Renaming::default())?;
        program.decls.splice(0..0, takers.items);
        Some(program)
    }

    fn instance(&self, carrier: &Program, side: &Operand, names: &Renaming) -> Option<Program> {
        let (mut program, mut count) = (carrier.clone(), 0);
        replace(&mut program, Span::MARK, |node| {
            (node.name == CARRIER).then(|| {
                count += 1;
                let mut side = side.clone();
                names.apply(&mut side);
                replace(&mut side, Span::default(), |hole| {
                    node.operands.get(self.holes.iter().position(|(name, _)| *name == hole.name)?).cloned()
                });
                side
            })
        });
        (count == 1).then_some(program)
    }
}

/// The `int` and `bool` variables that both sides declare and initialise, if both are blocks.
fn shared_variables(sides: &[Operand; 2]) -> Vec<(Type, Name)> {
    let [mut ours, theirs] = sides.each_ref().map(|side| {
        let Operand::Stmt(Stmt { kind: StmtKind::Block(block), .. }) = side else { return Vec::new() };
        let variable = |decl: &Decl| match &decl.kind {
            DeclKind::Var { ty, name, init: Some(_) } if ty.is_simple() => Some((ty.clone(), *name)),
            _ => None,
        };
        block.decls.iter().filter_map(variable).collect()
    });
    ours.retain(|variable| theirs.contains(variable));
    ours
}

/// Replaces the unknown nodes for which `code` gives code of their own kind. The new nodes get `span`.
fn replace(part: &mut impl Walk, span: Span, mut code: impl FnMut(&Unknown) -> Option<Operand>) {
    part.edit_bottom_up(|node| match node {
        NodeMut::Expr(expr)
            if let ExprKind::Unknown(node) = &expr.kind
                && let Some(Operand::Expr(new)) = code(node) =>
        {
            *expr = Expr { span, ..new };
        }
        NodeMut::Stmt(stmt)
            if let StmtKind::Unknown(node) = &stmt.kind
                && let Some(Operand::Stmt(new)) = code(node) =>
        {
            *stmt = Stmt { span, ..new };
        }
        NodeMut::Decls(decls) => {
            for decl in std::mem::take(&mut decls.items) {
                match &decl.kind {
                    DeclKind::Unknown(node) if let Some(Operand::Decls(new)) = code(node) => {
                        decls.extend(new.items.into_iter().map(|new| Decl { span, ..new }));
                    }
                    _ => decls.push(decl),
                }
            }
        }
        _ => {}
    });
}
