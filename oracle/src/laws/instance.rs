//! Puts code in the place of a carrier's node.

use small21_gen::rewrite::{Renaming, all_names, fresh_name};
use small21_gen::unknown::exhaustion;
use small21_interp::machine::Config;
use small21_interp::syntax::{self, is_name};
use small21_interp::term::HoleSort;
use small21_interp::tree::visit::VisitMut;
use small21_interp::tree::{
    BinOp, Block, Decl, DeclKind, Expr, ExprKind, Operand, Seq, Span, Stmt, StmtKind, Type, Unknown,
};
use small21_interp::{Base, Dialect, Name, Program};

use super::equation::{CARRIER, Equation};

/// Functions that take each sort of expression, and one that is given a declaration that fills the store.
const VETTERS: &str = "Program p { int vet_int(int x) { return 0; } int vet_bool(bool x) { return 0; }
    int vet_place(ref int x) { return x; } int vetted() { } }";

impl Equation {
    /// The carrier with each side. Nothing unless it has exactly one node for the law.
    pub fn sides(&self, carrier: &Program) -> Option<[Program; 2]> {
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
        let mut fresh_names = || Renaming(self.name_holes.iter().map(&mut fresh).collect());
        let names = fresh_names();
        let left = self.instance(&carrier, &self.sides[0], &names)?;
        // Variables are compared by name, and those that the sides themselves declare must not be.
        let names = if matches!(self.sides[1], Operand::Decls(_)) { fresh_names() } else { names };
        Some([left, self.instance(&carrier, &self.sides[1], &names)?])
    }

    /// A program that runs each hole's code once, as its sort asks, and then fills the store. The reducer
    /// is blind, and a law says nothing of a hole whose code is ill-typed.
    pub fn vetting(&self, carrier: &Program, config: Config) -> Option<Program> {
        let mut vetters = syntax::parse(VETTERS, config.dialect).ok()?.decls;
        if let Some(DeclKind::Proc(last)) = vetters.last_mut().map(|decl| &mut decl.kind) {
            last.body.decls.push(exhaustion(config));
        }
        let (mut block, mut test) = (Block::default(), Expr::apply("vetted".into(), Vec::new()));
        for &(name, sort) in &self.holes {
            let hole = Unknown { name, operands: Vec::new() };
            match sort {
                HoleSort::Stm => block.stmts.push(StmtKind::Unknown(hole).into()),
                HoleSort::Dcl => block.decls.push(DeclKind::Unknown(hole).into()),
                _ => {
                    let call = Expr::apply(
                        format!("vet_{sort}").as_str().into(),
                        vec![ExprKind::Unknown(Box::new(hole)).into()],
                    );
                    test = Expr::binary(BinOp::Plus, call, test);
                }
            }
        }
        let holder = Decl::var(Type::INT, "vetting".into(), Some(test.clone()));
        let side = match self.sides[0] {
            Operand::Expr(_) => Operand::Expr(test),
            Operand::Decls(_) => Operand::Decls([block.decls.items, vec![holder]].concat().into()),
            _ => {
                block.stmts.push(Block { decls: vec![holder].into(), ..Block::default() }.into());
                Operand::Stmt(block.into())
            }
        };
        let mut program = self.instance(carrier, &side, &Renaming::default())?;
        program.decls.splice(0..0, vetters.items);
        Some(program)
    }

    fn instance(&self, carrier: &Program, side: &Operand, names: &Renaming) -> Option<Program> {
        let (mut program, mut count) = (carrier.clone(), 0);
        let filled_side = |node: &Unknown| {
            (node.name == CARRIER).then(|| {
                count += 1;
                let mut side = side.clone();
                let code = |hole: &Unknown| {
                    node.operands.get(self.holes.iter().position(|(name, _)| *name == hole.name)?).cloned()
                };
                Replacer { replacement: code, names, span: Span::default() }.operand(&mut side);
                side
            })
        };
        Replacer { replacement: filled_side, names: &Renaming::default(), span: Span::MARK }
            .program(&mut program);
        (count == 1).then_some(program)
    }
}

/// Replaces the unknown nodes for which `replacement` gives code of their own kind.
struct Replacer<'r, F> {
    replacement: F,
    names: &'r Renaming,
    /// For the new nodes.
    span: Span,
}

impl<F: FnMut(&Unknown) -> Option<Operand>> VisitMut for Replacer<'_, F> {
    fn name(&mut self, name: &mut Name) {
        *name = self.names.new_name(*name);
    }

    fn expr(&mut self, expr: &mut Expr) {
        match &expr.kind {
            ExprKind::Unknown(node) if let Some(Operand::Expr(new)) = (self.replacement)(node) => {
                *expr = Expr { span: self.span, ..new }
            }
            _ => self.walk_expr(expr),
        }
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        match &stmt.kind {
            StmtKind::Unknown(node) if let Some(Operand::Stmt(new)) = (self.replacement)(node) => {
                *stmt = Stmt { span: self.span, ..new }
            }
            _ => self.walk_stmt(stmt),
        }
    }

    fn decls(&mut self, decls: &mut Seq<Decl>) {
        for mut decl in std::mem::take(&mut decls.items) {
            match &decl.kind {
                DeclKind::Unknown(node) if let Some(Operand::Decls(new)) = (self.replacement)(node) => {
                    decls.extend(new.items.into_iter().map(|new| Decl { span: self.span, ..new }));
                }
                _ => {
                    self.decl(&mut decl);
                    decls.push(decl);
                }
            }
        }
    }
}
