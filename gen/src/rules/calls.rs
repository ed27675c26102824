//! Calls: to declared procedures, to helpers made on the spot, and back into a recursion.

use small21_interp::Name;
use small21_interp::tree::{BinOp, Expr, Stmt, StmtKind};

use super::place::Wanted;
use super::procs::{DEEPEST_RECURSION, Passing};
use super::{Builder, Role, Signature, Sort};
use crate::Choices;

pub(super) fn apply(builder: &mut Builder, sort: Sort) -> Option<Expr> {
    let entry = builder.callable(|result| result.is_some_and(|result| result.serves(sort)))?;
    Some(Expr::apply(builder.scope[entry].name, builder.args_for(entry, None)))
}

/// Any procedure: a function's result is assigned.
pub(super) fn call(builder: &mut Builder, _: ()) -> Option<Stmt> {
    let entry = builder.callable(|_| true)?;
    Some(builder.call_of(entry, None))
}

/// A function made for this one call, which changes something that its neighbours use.
pub(super) fn apply_helper(builder: &mut Builder, sort: Sort) -> Option<Expr> {
    let formals = if builder.one_in(3) { builder.signature().formals } else { Vec::new() };
    let signature = Signature { result: Some(sort), formals };
    let name = builder.helper_proc(&signature, true);
    Some(Expr::apply(name, builder.args(&signature, None)))
}

/// `if (n > 0) … f(n - 1) …`, once in a body.
pub(super) fn recursive_call(builder: &mut Builder, _: ()) -> Option<Stmt> {
    let visible = |entry| builder.scope.is_visible(entry) && builder.scope[entry].role != Role::Unusable;
    let (counter, callee) =
        builder.recursion.filter(|&(counter, callee)| visible(counter) && visible(callee))?;
    builder.recursion = None;
    let counter = Expr::name(builder.scope[counter].name);
    let smaller = Expr::binary(BinOp::Minus, counter.clone(), Expr::number(1));
    let call = builder.perhaps(|builder| builder.call_of(callee, Some(smaller)));
    Some(Stmt::when(Expr::binary(BinOp::Greater, counter, Expr::number(0)), call))
}

impl Builder<'_, '_> {
    fn callable(&mut self, suits: impl Fn(Option<Sort>) -> bool) -> Option<usize> {
        let usable = self.procs.iter().take(u64::BITS as usize).enumerate().filter(|(_, info)| {
            suits(info.signature.result) && info.work.is_some_and(|work| self.affords(work))
        });
        let usable = usable.fold(0u64, |set, (id, _)| set | 1 << id);
        (usable != 0)
            .then(|| self.pick(|role| matches!(role, Role::Proc(id @ ..64) if usable >> id & 1 == 1)))?
    }

    /// Calls to the top frame's procedures that nothing has called yet.
    pub(super) fn remaining_calls(&mut self, stmts: &mut Vec<Stmt>) {
        for entry in self.scope.local_entries() {
            if matches!(self.scope[entry].role, Role::Proc(id) if !self.procs[id].called) {
                self.spend();
                stmts.push(self.with_levels(1, |builder| builder.call_of(entry, None)));
            }
        }
    }

    fn call_of(&mut self, entry: usize, counter: Option<Expr>) -> Stmt {
        let (name, args) = (self.scope[entry].name, self.args_for(entry, counter));
        match self.info(entry).signature.result {
            None => StmtKind::Call { name, args }.into(),
            Some(sort) => Stmt::assign(self.place(Wanted::to_write(sort)), Expr::apply(name, args)),
        }
    }

    fn args_for(&mut self, entry: usize, counter: Option<Expr>) -> Vec<Expr> {
        let info = self.info(entry);
        info.called |= counter.is_none();
        let (signature, work) = (info.signature.clone(), info.work.filter(|_| counter.is_none()));
        self.work += self.repeats * work.unwrap_or_default();
        self.args(&signature, counter)
    }

    /// `counter` is the argument of a recursive call. Any other call starts with a small number.
    pub fn args(&mut self, signature: &Signature, mut counter: Option<Expr>) -> Vec<Expr> {
        let args = signature.formals.iter().map(|&(passing, sort)| match passing {
            Passing::Value => self.fitting(sort),
            Passing::Ref | Passing::Out => self.place(Wanted::to_share(sort, passing == Passing::Ref)),
            Passing::Counter => {
                counter.take().unwrap_or_else(|| Expr::number(self.between(1, DEEPEST_RECURSION as i64)))
            }
        });
        args.collect()
    }

    /// Declares a small procedure for one call at this point. Without `returns` it ends with no result.
    pub fn helper_proc(&mut self, signature: &Signature, returns: bool) -> Name {
        self.hoist(|builder, name| {
            builder.spend();
            builder.proc_with(name, signature, |builder| {
                let formals = builder.bind_formals(signature, None);
                let levels = builder.below(2);
                let mut stmts = vec![builder.with_levels(levels, Builder::update)];
                if returns {
                    stmts.push(builder.with_levels(levels, |builder| builder.final_return(signature.result)));
                }
                (formals, stmts)
            })
        })
    }
}
