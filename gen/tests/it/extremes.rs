//! A campaign's first programs must reach well past any size that an interpreter might take for enough.

use std::collections::{BTreeMap, HashMap};

use small21_gen::ProgramKind;
use small21_interp::machine::{self, Observer};
use small21_interp::tree::{Decl, DeclKind, Expr, ExprKind, Node, Stmt, StmtKind, Walk};
use small21_interp::{Base, Dialect};

use crate::{generator, sample};

/// The greatest value seen of each measure.
#[derive(Default)]
struct Records {
    greatest: BTreeMap<&'static str, usize>,
    /// Of the constructs around the one being visited.
    depths: HashMap<&'static str, usize>,
    /// By the statement's address in the tree.
    runs: HashMap<*const Stmt, usize>,
}

impl Records {
    fn see(&mut self, measure: &'static str, value: usize) {
        let greatest = self.greatest.entry(measure).or_default();
        *greatest = value.max(*greatest);
    }

    fn within(&mut self, measure: &'static str, node: Node<'_>) {
        let depth = self.depths.get(measure).map_or(1, |outer| outer + 1);
        self.see(measure, depth);
        self.depths.insert(measure, depth);
        node.children(|child| self.measure(child));
        self.depths.insert(measure, depth - 1);
    }

    fn see_runs(&mut self, measure: &'static str, stmt: &Stmt) {
        self.see(measure, self.runs.get(&std::ptr::from_ref(stmt)).copied().unwrap_or(0));
    }
}

impl Observer for Records {
    fn statement(&mut self, stmt: &Stmt) {
        *self.runs.entry(stmt).or_default() += 1;
    }
}

impl Records {
    fn measure(&mut self, node: Node<'_>) {
        match node {
            Node::Decls(decls) => self.see("declarations", decls.len()),
            Node::Decl(Decl { kind: DeclKind::Proc(proc), .. }) => {
                self.see("formals", proc.formals.len());
                return self.within("nested procedures", node);
            }
            Node::Decl(Decl { kind: DeclKind::Multi { names, .. }, .. }) => self.see("names", names.len()),
            Node::Stmt(stmt) => match &stmt.kind {
                StmtKind::Block(_) => return self.within("nested blocks", node),
                StmtKind::For(for_loop) => self.see_runs("turns", &for_loop.body),
                StmtKind::Goto(_) => self.see_runs("jumps", stmt),
                StmtKind::Return(_) => self.see_runs("returns", stmt),
                _ => {}
            },
            Node::Expr(Expr { kind, .. }) => match kind {
                ExprKind::Binary(..) => return self.within("operators", node),
                ExprKind::ArrayLiteral(elements) => self.see("elements", elements.len()),
                ExprKind::Element { index, .. } if let ExprKind::Number(position @ 0..) = index.kind => {
                    self.see("index", position as usize)
                }
                _ => {}
            },
            _ => {}
        }
        node.children(|child| self.measure(child));
    }
}

#[test]
fn programs_that_end_well_reach_every_extreme() {
    let generator = generator(Dialect::full(Base::Small21));
    let mut records = Records::default();
    for generated in sample(&generator, ProgramKind::Well, 8000) {
        records.runs.clear();
        if machine::observe(&generated.program, generator.config(), &mut records).stop.is_none() {
            records.measure(generated.program.node());
        }
    }
    assert_eq!(records.greatest.len(), 11, "{:?}", records.greatest);
    assert!(records.greatest.values().all(|&greatest| greatest >= 30), "{:?}", records.greatest);
}
