//! Declarations of procedures, and their bodies.

use small21_interp::Name;
use small21_interp::tree::{Block, Decl, Expr, Formal, Mode, Stmt, Type};

use crate::Choices;
use crate::builder::{Builder, Feature, FrameKind, Passing, ProcInfo, Role, Routine, Signature, Sort, State};

/// The largest argument that starts an ordinary recursion.
const USUAL_DEPTH: u8 = 3;
/// How many declarations and statements the body of a deep recursion gets.
const DEEP_BODY_SIZE: usize = 3;

pub(super) fn procedure(builder: &mut Builder, _: ()) -> Option<Decl> {
    let signature = builder.signature();
    let postponed = builder.one_in(2);
    let entry = builder.bind_proc(signature, postponed);
    if postponed {
        return Some(idle_proc(builder.scope[entry].name, None));
    }
    Some(builder.define(entry, None))
}

pub(super) fn recursive(builder: &mut Builder, _: ()) -> Option<Decl> {
    Some(builder.define_recursive(USUAL_DEPTH).1)
}

/// Declares a small recursive procedure, and calls it.
pub(super) fn deep_call(builder: &mut Builder, depth: u8) -> Stmt {
    let size_left = std::mem::replace(&mut builder.size_left, DEEP_BODY_SIZE);
    let (entry, decl) = builder.define_recursive(depth);
    builder.scope.decls().push(decl);
    builder.size_left = size_left;
    builder.call_of(entry, None)
}

pub(super) fn mutually_recursive(builder: &mut Builder, _: ()) -> Option<Decl> {
    let (first, second) = (builder.bind_recursive(USUAL_DEPTH), builder.bind_recursive(USUAL_DEPTH));
    let decl = builder.define(first, Some(second));
    builder.scope.decls().push(decl);
    // The second body may call the first only through the guarded call.
    let work = builder.info(first).work.take();
    let decl = builder.define(second, Some(first));
    builder.info(first).work = work;
    builder.close_cycle(&[first, second], USUAL_DEPTH);
    builder.info(second).called = true;
    Some(decl)
}

/// `T f() { return x; } T a = f(); T x = e; T b = f();`, where the two calls see different `x`s.
pub(super) fn rebinding(builder: &mut Builder, _: ()) -> Option<Decl> {
    let outer = builder.pick(|role| matches!(role, Role::Var(_, State::Defined)));
    let outer = outer
        .filter(|&entry| !builder.scope.local_entries().contains(&entry))
        .map(|entry| builder.scope[entry])?;
    let sort = outer.role.readable()?;
    let reader = builder.hoist(|_, name| {
        let stmts = vec![Stmt::returning(Some(Expr::name(outer.name)))];
        proc_decl(Some(sort), name, Vec::new(), Block::of(stmts))
    });
    let reading = |name| Decl::var(sort.written(), name, Some(Expr::apply(reader, Vec::new())));
    builder.hoist(|_, name| reading(name));
    let shadow = Decl::var(sort.written(), outer.name, Some(builder.literal(sort)));
    builder.scope.decls().push(shadow);
    builder.scope.bind(outer.pool_name, outer.role);
    Some(reading(builder.helper_name()))
}

pub(crate) fn proc_decl(result: Option<Sort>, name: Name, formals: Vec<Formal>, body: Block) -> Decl {
    Decl::proc(result.map_or(Type::VOID, Sort::written), name, formals, body)
}

fn idle_proc(name: Name, result: Option<Sort>) -> Decl {
    proc_decl(result, name, Vec::new(), Block::default())
}

impl Builder<'_, '_> {
    /// Whether the program can take another nested construct.
    pub fn has_room(&self) -> bool {
        self.size_left > 0 && self.scope.depth() < 6
    }

    pub fn signature(&mut self) -> Signature {
        let result = (!self.one_in(3)).then(|| self.sort());
        let count = if self.has(Feature::Multiparam) {
            self.one_of(&[2, 1, 2, 3, 0, 4])
        } else {
            self.one_of(&[1, 1, 0])
        };
        Signature { result, formals: (0..count).map(|_| (self.passing(), self.sort())).collect() }
    }

    pub fn passing(&mut self) -> Passing {
        use Passing::{Out, Ref, Value};
        if self.has(Feature::Aliasing) {
            return self.one_of(&[Value, Ref]);
        }
        if self.has(Feature::Refs) { self.one_of(&[Value, Value, Ref, Ref, Ref, Out]) } else { Value }
    }

    fn bind_proc(&mut self, signature: Signature, postponed: bool) -> usize {
        self.procs.push(ProcInfo { signature, work: None, called: false, postponed });
        let name = self.new_name();
        self.scope.bind(name, Role::Proc(self.procs.len() - 1))
    }

    pub(super) fn define_recursive(&mut self, deepest: u8) -> (usize, Decl) {
        let entry = self.bind_recursive(deepest);
        let decl = self.define(entry, Some(entry));
        self.close_cycle(&[entry], deepest);
        (entry, decl)
    }

    fn bind_recursive(&mut self, deepest: u8) -> usize {
        let mut signature = self.signature();
        let position = self.below(signature.formals.len());
        signature.formals.truncate(signature.formals.len().saturating_sub(1));
        signature.formals.insert(position, (Passing::Counter { deepest }, Sort::INT));
        self.bind_proc(signature, false)
    }

    pub(super) fn info(&mut self, entry: usize) -> &mut ProcInfo {
        let Role::Proc(id) = self.scope[entry].role else {
            unreachable!("the entry was bound as a procedure")
        };
        &mut self.procs[id]
    }

    fn close_cycle(&mut self, entries: &[usize], deepest: u8) {
        let heaviest = entries.iter().filter_map(|&entry| self.info(entry).work).max().unwrap_or_default();
        let work = heaviest * (usize::from(deepest) + 1);
        entries.iter().for_each(|&entry| self.info(entry).work = Some(work));
    }

    /// `callee` is the procedure that this one calls with a smaller counter.
    fn define(&mut self, entry: usize, callee: Option<usize>) -> Decl {
        let result = self.info(entry).signature.result;
        self.define_body(entry, callee, |builder| builder.block_items(Some(result)))
    }

    /// Declares a procedure that later code can call, with the statements that `body` makes.
    pub(super) fn define_with(
        &mut self,
        signature: Signature,
        body: impl FnOnce(&mut Self) -> Vec<Stmt>,
    ) -> Decl {
        let entry = self.bind_proc(signature, false);
        self.define_body(entry, None, body)
    }

    fn define_body(
        &mut self,
        entry: usize,
        callee: Option<usize>,
        body: impl FnOnce(&mut Self) -> Vec<Stmt>,
    ) -> Decl {
        self.scope.forbid_shadowing();
        let signature = self.info(entry).signature.clone();
        let outer = (self.work, self.repeats, self.recursion.take());
        (self.work, self.repeats) = (1, 1);
        let own = self.scope[entry];
        let decl = self.proc_with(own.name, &signature, |builder| {
            // `return` looks the procedure up by name from its own frame.
            builder.scope.close(own.pool_name);
            callee.iter().for_each(|&callee| builder.scope.close(builder.scope[callee].pool_name));
            let formals = builder.bind_formals(&signature, callee);
            (formals, body(builder))
        });
        self.info(entry).work = Some(self.work);
        (self.work, self.repeats, self.recursion) = outer;
        decl
    }

    /// Declares a procedure in whose frame `fill` makes the formals and statements.
    pub fn proc_with(
        &mut self,
        name: Name,
        signature: &Signature,
        fill: impl FnOnce(&mut Self) -> (Vec<Formal>, Vec<Stmt>),
    ) -> Decl {
        let outer = std::mem::replace(&mut self.routine, Routine::Proc { result: signature.result });
        let (formals, body) = self.perhaps(|builder| {
            // A helper is declared outside the loops around its call, so it cannot see their indices.
            builder.scope.loop_entries().for_each(|index| builder.scope.learn(index, Role::Unusable));
            builder.scope.push(FrameKind::Block);
            let (formals, stmts) = fill(builder);
            (formals, Block::new(builder.scope.pop(), stmts))
        });
        self.routine = outer;
        proc_decl(signature.result, name, formals, body)
    }

    pub fn bind_formals(&mut self, signature: &Signature, callee: Option<usize>) -> Vec<Formal> {
        let formals = signature.formals.iter().map(|&(passing, sort)| {
            let (mode, role) = match passing {
                Passing::Value => (Mode::Value, Role::Var(sort, State::Defined)),
                Passing::Ref => (Mode::Ref, Role::Var(sort, State::Defined)),
                Passing::Out => (Mode::Ref, Role::Var(sort, State::Undefined)),
                Passing::Counter { deepest } => (Mode::Value, Role::Counter(sort.below(deepest + 1))),
            };
            let name = self.name_for(role);
            let entry = self.scope.bind(name, role);
            if matches!(passing, Passing::Counter { .. }) {
                self.recursion = callee.map(|callee| (entry, callee));
            }
            Formal { mode, ty: sort.written(), name: name.name() }
        });
        formals.collect()
    }

    /// Writes the bodies that were postponed in the top frame, over their placeholders.
    pub(super) fn define_postponed(&mut self) {
        for entry in self.scope.local_entries().rev() {
            if !matches!(self.scope[entry].role, Role::Proc(id) if self.procs[id].postponed) {
                continue;
            }
            let decl = self.define(entry, None);
            if let Some(placeholder) =
                self.scope.decls().iter_mut().find(|other| other.names() == decl.names())
            {
                *placeholder = decl;
            }
        }
    }

    /// A procedure that is never called.
    pub fn declare_idle_proc(&mut self, name: Name, result: Option<Sort>) {
        self.scope.decls().push(idle_proc(name, result));
    }
}
