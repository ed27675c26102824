//! Uses an earlier expression or place again, where its names may mean something else.

use small21_interp::tree::{Expr, Node, Walk};

use crate::Choices;
use crate::builder::{Builder, RecentText, Role, Sort};

/// Larger expressions are not repeated, or a text could double again and again.
const MOST_NODES: usize = 8;

impl Builder<'_, '_> {
    /// A recent text of this sort, or else a new one from `make`, which is remembered.
    pub(in crate::rules) fn repeated_or(
        &mut self,
        sort: Sort,
        is_place: bool,
        make: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        if self.one_in(if is_place { 2 } else { 4 }) {
            let reach = self.one_of(&[1, 2, 4, usize::MAX]);
            let suits = |text: &&RecentText| text.sort == sort && (text.is_place || !is_place);
            let back = self.below(self.recent.iter().filter(suits).take(reach).count());
            let text = self.recent.iter().rev().filter(suits).nth(back);
            if let Some(text) = text.filter(|text| !text.expr.any_node(|node| self.is_unusable(node))) {
                return text.expr.clone();
            }
        }
        let expr = make(self);
        if expr.count(|_| true) <= MOST_NODES {
            self.recent.push(RecentText { sort, is_place, expr: expr.clone() });
        }
        expr
    }

    /// Makes a variable likely to be used soon.
    pub(super) fn mention(&mut self, entry: usize) {
        if let Role::Var(sort, _) = self.scope[entry].role {
            self.recent.push(RecentText { sort, is_place: true, expr: Expr::name(self.scope[entry].name) });
        }
    }

    fn is_unusable(&self, node: Node<'_>) -> bool {
        let Node::Name(&name) = node else { return false };
        match self.scope.role_of(name) {
            Some(Role::Proc(id)) => !self.procs[id].work.is_some_and(|work| self.affords(work)),
            Some(Role::Array { defined, .. }) => defined == 0,
            role => role.and_then(Role::readable).is_none(),
        }
    }
}
