//! The global names, the locals and formals that shadow them, and the procedures.

use small21_interp::tree::{BinOp, Block, Decl, DeclKind, Expr, ExprKind, Formal, Mode, Stmt, Type};
use small21_interp::{Extension, Name};

use super::Topic::*;
use super::expr::addresses;
use super::stmt::next_index;
use super::{Crowd, NAMES, ROUTINES};
use crate::Choices;
use crate::builder::Sort;
use crate::rules::proc_decl;

/// Declarations, and the statements that fill their arrays.
#[derive(Default)]
pub(super) struct Opening {
    pub decls: Vec<Decl>,
    pub stmts: Vec<Stmt>,
}

impl Opening {
    fn constant(&mut self, name: Name, value: Expr) {
        self.decls.push(DeclKind::Const { ty: Type::INT, name, init: Some(value) }.into());
    }

    fn variable(&mut self, ty: Type, name: Name, value: Expr) {
        self.decls.push(Decl::var(ty, name, Some(value)));
    }

    fn array(&mut self, element: Type, name: Name, values: Vec<Expr>) {
        self.decls.push(DeclKind::Array { element, length: values.len() as i64, name }.into());
        let write = |(index, value)| Stmt::assign(Expr::element(name, Expr::number(index)), value);
        self.stmts.extend((0..).zip(values).map(write));
    }
}

impl Crowd<'_, '_> {
    pub(super) fn globals(&mut self) -> Opening {
        let mut opening = Opening::default();
        opening.constant(NAMES.fixed_index, Expr::number(1));
        if self.has(Blocks) {
            NAMES.constants.into_iter().for_each(|name| opening.constant(name, self.literal()));
        }
        for name in NAMES.numbers {
            opening.variable(Type::INT, name, self.literal());
        }
        opening.variable(Type::INT, NAMES.index, Expr::number(self.between(0, 1)));
        match self.counter.kind {
            ExprKind::Name(name) => opening.variable(Type::INT, name, Expr::number(0)),
            _ => opening.array(Type::INT, NAMES.counter, vec![Expr::number(0)]),
        }
        if self.has(Arrays) {
            for (name, values) in NAMES.arrays.into_iter().zip([[1, 2], [4, 8]]) {
                opening.array(Type::INT, name, values.map(Expr::number).into());
            }
        }
        if self.has(Pointers) {
            let addresses = addresses();
            opening.variable(Sort::INT.pointer().written(), NAMES.pointer, addresses[0].clone());
            let address = Expr::address(Expr::name(NAMES.pointer));
            opening.variable(Sort::INT.pointer().pointer().written(), NAMES.pointer_to_pointer, address);
            if self.has(PointerArrays) {
                opening.array(Sort::INT.pointer().written(), NAMES.pointer_array, addresses.into());
            }
        }
        opening
    }

    /// Up to `most` different names out of those that can be formals, and `others`.
    fn some_names(&mut self, most: usize, others: &[Name]) -> Vec<Name> {
        let mut names = [&NAMES.numbers, others].concat();
        names.extend(self.has(Arrays).then_some(NAMES.index));
        names.extend(self.has(Pointers).then_some(NAMES.pointer));
        let count = self.below(most + 2).min(most);
        (0..count).map(|_| names.remove(self.below(names.len()))).collect()
    }

    pub(super) fn locals(&mut self, taken: &[Name]) -> Opening {
        let mut opening = Opening::default();
        let mut others = vec![NAMES.constants[0], NAMES.constants[1], NAMES.fixed_index];
        others.extend(self.has(Arrays).then_some(NAMES.arrays[0]));
        let names = if self.has(Blocks) { self.some_names(3, &others) } else { Vec::new() };
        self.with_levels(1, |crowd| {
            let mut previous = taken.iter().copied().find(|name| NAMES.numbers.contains(name));
            // An array comes last, since no initialiser may read it before it is filled.
            for &name in names.iter().filter(|name| !taken.contains(name) && **name != NAMES.arrays[0]) {
                match name {
                    _ if name == NAMES.fixed_index => opening.constant(name, crowd.index()),
                    _ if NAMES.constants.contains(&name) => {
                        opening.constant(name, crowd.number_after(previous))
                    }
                    _ if name == NAMES.index => opening.variable(Type::INT, name, crowd.index()),
                    _ if name == NAMES.pointer => {
                        opening.variable(Sort::INT.pointer().written(), name, crowd.pointer())
                    }
                    _ => opening.variable(Type::INT, name, crowd.number_after(previous)),
                }
                if name != NAMES.pointer {
                    crowd.earlier.numbers.push((0, Expr::name(name)));
                    previous = Some(name);
                }
            }
        });
        if names.contains(&NAMES.arrays[0]) {
            opening.array(Type::INT, NAMES.arrays[0], vec![Expr::number(16), Expr::number(32)]);
        }
        opening
    }

    /// Often made from the name declared before it, so that a value passes down a chain of declarations.
    fn number_after(&mut self, previous: Option<Name>) -> Expr {
        match previous.filter(|_| self.one_in(2)) {
            Some(name) => Expr::binary(BinOp::Plus, Expr::name(name), self.literal()),
            None => self.number(),
        }
    }

    pub(super) fn procs(&mut self) -> Vec<Decl> {
        let mut decls = Vec::new();
        for (position, routine) in ROUTINES.into_iter().enumerate() {
            if (routine != IndexFunction || self.has(Arrays)) && self.below(3) > 0 {
                self.routine = position;
                decls.push(self.with((self.topics | Returns | Recursion) - Jumps, Crowd::proc));
                self.topics |= routine;
            }
        }
        decls
    }

    fn proc(&mut self) -> Decl {
        let routine = ROUTINES[self.routine];
        let most = if self.dialect.has(Extension::Multiparam) { 2 } else { 1 };
        let names = self.some_names(if routine == IndexFunction { 0 } else { most }, &[]);
        let formal = |&name: &Name| Formal {
            mode: self.one_of(&[Mode::Value, Mode::Ref].each_ref()).clone(),
            ty: if name == NAMES.pointer { Sort::INT.pointer().written() } else { Type::INT },
            name,
        };
        let formals: Vec<_> = names.iter().map(formal).collect();
        self.formals[self.routine] = formals.clone();
        for &name in names.iter().filter(|name| NAMES.numbers.contains(name)) {
            self.mention(Expr::name(name));
        }
        let only_returns = routine == NumberFunction && self.one_in(3);
        let mut body =
            if only_returns { Block::default() } else { self.with_levels(1, |crowd| crowd.block(&names)) };
        // A `ref` formal must stay where it is when the index in its argument moves.
        if self.has(Arrays) && formals.iter().any(|formal| formal.mode == Mode::Ref) && self.one_in(2) {
            body.stmts.insert(0, next_index());
        }
        if routine == IndexFunction {
            body.stmts.push(next_index());
        }
        body.stmts.extend((routine != VoidProc).then(|| self.result()));
        proc_decl((routine != VoidProc).then_some(Sort::INT), NAMES.routines[self.routine], formals, body)
    }
}
