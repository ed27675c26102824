//! Calls: to declared procedures, to helpers made on the spot, and back into a recursion.

use small21_interp::Name;
use small21_interp::tree::{BinOp, Block, Decl, Expr, Stmt};

use super::proc_decl;
use crate::Choices;
use crate::builder::{Builder, Feature, Passing, Role, Routine, Signature, Sort, Wanted};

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
pub(crate) fn recursive_call(builder: &mut Builder, _: ()) -> Option<Stmt> {
    let visible = |entry| builder.scope.is_visible(entry) && builder.scope[entry].role != Role::Unusable;
    let (counter, callee) =
        builder.recursion.filter(|&(counter, callee)| visible(counter) && visible(callee))?;
    // With aliasing a body may call itself more than once.
    builder.recursion = (builder.has(Feature::Aliasing) && builder.one_in(2)).then_some((counter, callee));
    let counter = Expr::name(builder.scope[counter].name);
    let smaller = Expr::difference(counter.clone(), Expr::number(1));
    let call = builder.perhaps(|builder| builder.call_back(callee, smaller));
    Some(Stmt::when(Expr::binary(BinOp::Greater, counter, Expr::number(0)), call))
}

/// A call to a procedure that declares and calls another of its own name, which is no recursion.
pub(super) fn call_namesakes(builder: &mut Builder, _: ()) -> Option<Stmt> {
    let signature = builder.signature();
    let call = |builder: &mut Builder, name| {
        let args = builder.with_levels(0, |builder| builder.args(&signature, None));
        builder.invocation(name, args, signature.result)
    };
    let name = builder.hoist(|builder, name| {
        builder.proc_with(name, &signature, |builder| {
            let formals = builder.bind_formals(&signature, None);
            builder.add_plain_variable();
            let namesake = builder.small_proc(name, &signature, true);
            builder.scope.decls().push(namesake);
            (formals, vec![call(builder, name), builder.final_return(signature.result)])
        })
    });
    Some(call(builder, name))
}

impl Builder<'_, '_> {
    /// The result of a recursive call is assigned or returned, alone or while an operand waits for it.
    fn call_back(&mut self, callee: usize, counter: Expr) -> Stmt {
        let Some(sort) = self.info(callee).signature.result else {
            return self.call_of(callee, Some(counter));
        };
        let mut value = Expr::apply(self.scope[callee].name, self.args_for(callee, Some(counter)));
        if sort == Sort::INT && self.one_in(2) {
            let mut operands = [value, self.leaf(sort)];
            operands.rotate_left(self.below(2));
            let [left, right] = operands;
            value = Expr::sum(left, right);
        }
        if self.routine == (Routine::Proc { result: Some(sort) }) && self.one_in(2) {
            return Stmt::returning(Some(value));
        }
        Stmt::assign(self.place(Wanted::to_write(sort)), value)
    }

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

    pub(super) fn call_of(&mut self, entry: usize, counter: Option<Expr>) -> Stmt {
        let (args, result) = (self.args_for(entry, counter), self.info(entry).signature.result);
        self.invocation(self.scope[entry].name, args, result)
    }

    /// A call, or an assignment of a function's result.
    pub fn invocation(&mut self, name: Name, args: Vec<Expr>, result: Option<Sort>) -> Stmt {
        match result {
            None => Stmt::call(name, args),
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

    /// `counter` is the argument of a recursive call. Any other call starts near the deepest.
    pub fn args(&mut self, signature: &Signature, mut counter: Option<Expr>) -> Vec<Expr> {
        let args = signature.formals.iter().map(|&(passing, sort)| match passing {
            Passing::Value => self.fitting(sort),
            Passing::Ref | Passing::Out => self.place(Wanted::to_share(sort, passing == Passing::Ref)),
            Passing::Counter { deepest } => {
                counter.take().unwrap_or_else(|| Expr::number(i64::from(deepest) + self.between(-2, 0)))
            }
        });
        args.collect()
    }

    /// Declares a small procedure for one call at this point. Without `returns` it ends with no result.
    pub fn helper_proc(&mut self, signature: &Signature, returns: bool) -> Name {
        self.hoist(|builder, name| builder.small_proc(name, signature, returns))
    }

    /// A call of a new function without formals, whose statements are already made.
    pub fn apply_new(&mut self, result: Sort, stmts: Vec<Stmt>) -> Expr {
        let body = Block::of(stmts);
        Expr::apply(self.hoist(|_, name| proc_decl(Some(result), name, Vec::new(), body)), Vec::new())
    }

    fn small_proc(&mut self, name: Name, signature: &Signature, returns: bool) -> Decl {
        self.spend();
        self.proc_with(name, signature, |builder| {
            let formals = builder.bind_formals(signature, None);
            // A write can be overwritten, but a new cell always shows in the last store.
            if builder.one_in(2) {
                builder.add_plain_variable();
            }
            let levels = builder.below(2);
            let mut stmts = vec![builder.with_levels(levels, Builder::update)];
            if returns {
                stmts.push(builder.with_levels(levels, |builder| builder.final_return(signature.result)));
            }
            (formals, stmts)
        })
    }
}
