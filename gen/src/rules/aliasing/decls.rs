//! The few outermost names, and the declarations that hide them.

use small21_interp::tree::{Decl, Expr, Stmt};

use super::{INDEX, LENGTH, other_index};
use crate::Choices;
use crate::builder::{Builder, Feature, Passing, Role, Signature, Sort, State, Wanted};

impl Builder<'_, '_> {
    /// The outermost declarations: one or two of each role, for inner ones to shadow.
    /// Gives the statements that fill the arrays.
    pub fn aliasing_globals(&mut self) -> Vec<Stmt> {
        let (mut stmts, pointer) = (Vec::new(), Sort::INT.pointer());
        let variable = |sort| Role::Var(sort, State::Defined);
        let mut roles = [INDEX, Sort::INT].map(Role::Const).to_vec();
        roles.extend([Sort::INT, Sort::INT, INDEX].map(variable));
        if self.has(Feature::Arrays) {
            roles.extend([Role::full_array(Sort::INT, LENGTH); 2]);
        }
        if self.has(Feature::Pointers) {
            roles.extend([variable(pointer), variable(pointer.pointer())]);
            let has_array = self.has(Feature::Arrays) && self.one_in(2);
            roles.extend(has_array.then(|| Role::full_array(pointer, LENGTH)));
        }
        for role in roles {
            let decl = self.with_levels(0, |builder| builder.declaration_of(role, &mut stmts));
            self.scope.decls().push(decl);
        }
        let size = self.size_left;
        for _ in 0..if self.has(Feature::Procs) { self.between(1, 3) } else { 0 } {
            self.size_left = 2;
            let decl = self.small_procedure();
            self.scope.decls().push(decl);
        }
        self.size_left = size;
        stmts
    }

    fn declaration_of(&mut self, role: Role, stmts: &mut Vec<Stmt>) -> Decl {
        match role {
            Role::Array { element, .. } => {
                // The elements differ, so that it shows which one is read.
                let values = [1, 4].map(|least| match element {
                    Sort::INT => Expr::number(least + self.between(0, 2)),
                    _ => self.initial_value(element),
                });
                let name = self.declare(role);
                let write = |(at, value)| Stmt::assign(Expr::element(name, Expr::number(at)), value);
                stmts.extend((0..).zip(values).map(write));
                Decl::array(element.written(), name, LENGTH.into())
            }
            _ => {
                let sort = role.readable().unwrap_or(Sort::INT);
                let init = Some(self.initial_value(sort));
                let declare = if matches!(role, Role::Const(_)) { Decl::constant } else { Decl::var };
                declare(sort.written(), self.declare(role), init)
            }
        }
    }

    /// A pointer starts at a variable that has a name of its own too.
    pub(super) fn initial_value(&mut self, sort: Sort) -> Expr {
        match sort.pointee() {
            Some(target) => Expr::address(self.place(Wanted::to_share(target, true))),
            None => self.literal(sort),
        }
    }

    fn small_procedure(&mut self) -> Decl {
        let signature = match self.below(8) {
            0 | 1 => return self.define_recursive(2).1,
            2 if self.has(Feature::Arrays) => Signature { result: Some(INDEX), formals: Vec::new() },
            3 => Signature {
                result: Some(Sort::INT),
                formals: vec![(Passing::Value, self.one_of(&[Sort::INT, INDEX]))],
            },
            _ => self.signature(),
        };
        let result = signature.result;
        self.define_with(signature, |builder| {
            builder.scope.local_entries().for_each(|formal| builder.mention(formal));
            if let Some(sort) = result.filter(|&sort| sort != INDEX && builder.one_in(2)) {
                return vec![Stmt::returning(Some(builder.cell_or_expr(sort)))];
            }
            if builder.has(Feature::Blocks) && builder.one_in(2) {
                builder.add_shadowing_declarations();
            }
            // A `ref` formal must stay where it is when the index in its argument moves.
            let moves_index = builder.has(Feature::Arrays) && (result == Some(INDEX) || builder.one_in(2));
            let first = moves_index.then(|| builder.index_change()).flatten();
            first.into_iter().chain(builder.block_items(Some(result))).collect()
        })
    }

    pub(super) fn add_shadowing_declarations(&mut self) {
        for _ in 0..self.between(1, 3) {
            let decl = shadowing(self, ());
            self.scope.decls().extend(decl);
        }
    }
}

/// `int x = x + 1;` or `const int k = 1 - k;`, so that a value passes down a chain of declarations.
pub(super) fn shadowing(builder: &mut Builder, _: ()) -> Option<Decl> {
    let sort = if builder.has(Feature::Arrays) && builder.one_in(3) { INDEX } else { Sort::INT };
    let suits = |role: Role| role.readable().is_some_and(|own| own.serves(sort));
    let latest = builder.scope.local_entries().last().filter(|&entry| suits(builder.scope[entry].role));
    let source = latest.filter(|_| !builder.one_in(3)).or_else(|| builder.pick(suits))?;
    let source = Expr::name(builder.scope[source].name);
    let init = Some(if sort == INDEX { other_index(source) } else { Expr::sum(source, Expr::number(1)) });
    Some(match builder.one_in(2) {
        true => Decl::constant(sort.written(), builder.declare(Role::Const(sort)), init),
        false => Decl::var(sort.written(), builder.declare(Role::Var(sort, State::Defined)), init),
    })
}
