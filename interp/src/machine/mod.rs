//! The machine. Each rule of the language is one short function, with its checks in their order.

mod call;
mod chain;
mod decl;
mod expr;
mod forms;
mod observer;
mod reason;
mod rule;
pub(crate) mod stack;
mod stmt;
mod trace;
pub(crate) mod value;

pub(crate) use expr::{Access, READ, WRITE};
pub use observer::{CellNames, Coverage, Observer, State};
pub(crate) use reason::{HIDDEN_PROCEDURE, UNKNOWN_CONSTRUCTOR};
pub use rule::{Rule, Rules};
pub use trace::{Trace, TracedStep};
pub use value::{BaseKind, Ty};
pub(crate) use {decl::formal_type, decl::known, stmt::Flow};

use self::forms::{Layout, Signal};
use self::stack::{Meaning, Stack};
use self::value::Value;
use crate::errors::Site;
use crate::tree::{Name, Span};
use crate::{Cell, Change, Codes, Dialect, Error, Fault, Outcome, Program, limits};

pub const DEFAULT_STORE_SIZE: usize = 1000;

/// Looking at the native stack costs as much as running a small construct, and it has room for this many.
const LEVELS_PER_CHECK: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Config {
    pub dialect: Dialect,
    pub store_size: usize,
    /// The work limit, in the units of [`limits::FUEL`].
    pub fuel: u64,
}

impl Config {
    pub fn new(dialect: Dialect) -> Config {
        Config { dialect, store_size: DEFAULT_STORE_SIZE, fuel: limits::FUEL }
    }
}

/// Why a program did not reach its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Fault(Fault),
    Limit,
    /// It did something that has no meaning, or met a constructor that we do not know.
    Unspecified(Span),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    pub stop: Option<Stop>,
    /// The store at the end, or at the moment of the stop.
    pub store: Vec<Cell>,
    /// How many steps ended.
    pub steps: u64,
    /// Whether a `limit` came of depth rather than of work.
    pub is_too_deep: bool,
}

impl Run {
    pub fn fault(&self) -> Option<Fault> {
        match self.stop {
            Some(Stop::Fault(fault)) => Some(fault),
            _ => None,
        }
    }

    pub fn error(&self) -> Option<Error> {
        self.fault().map(|fault| fault.error)
    }

    pub fn into_outcome(self, dialect: Dialect, codes: Codes) -> Outcome {
        match self.stop {
            None => Outcome::Ok(self.store),
            Some(Stop::Fault(fault)) => Outcome::Error(fault.code(dialect, codes)),
            Some(Stop::Limit) => Outcome::Limit,
            Some(Stop::Unspecified(_)) => Outcome::Unspecified,
        }
    }
}

pub fn run(program: &Program, config: Config) -> Run {
    observe(program, config, &mut ())
}

/// Also tells which rules the run used.
pub fn cover(program: &Program, config: Config) -> (Run, Coverage) {
    let mut coverage = Coverage::default();
    (observe(program, config, &mut coverage), coverage)
}

pub fn observe(program: &Program, config: Config, observer: &mut impl Observer) -> Run {
    let mut machine = Machine {
        dialect: config.dialect,
        store: Vec::with_capacity(32),
        store_size: config.store_size,
        stack: Stack::new(),
        pending_formals: Vec::new(),
        array: Vec::new(),
        layouts: Vec::new(),
        signal: None,
        fuel: config.fuel,
        unfinished: 0,
        is_too_deep: false,
        steps: 0,
        observer,
    };
    let stop = machine.program(program).err();
    Run { stop, is_too_deep: machine.is_too_deep, store: machine.store, steps: machine.steps }
}

pub(crate) type Step<T = ()> = Result<T, Stop>;

pub(crate) struct Machine<'p, 'o, O> {
    pub dialect: Dialect,
    pub store: Vec<Cell>,
    store_size: usize,
    pub stack: Stack<'p>,
    /// Formals that have their arguments, and wait for their frame.
    pending_formals: Vec<(Name, Meaning<'p>)>,
    /// The elements of the latest array value. Nothing can run between making one and assigning it.
    pub array: Vec<Cell>,
    /// Each with its number of cells.
    layouts: Vec<(Layout, usize)>,
    /// What is on its way to a handler.
    signal: Option<Signal>,
    fuel: u64,
    /// The constructs that wait for one of their parts, in all frames.
    unfinished: usize,
    is_too_deep: bool,
    steps: u64,
    observer: &'o mut O,
}

pub(crate) fn fault(error: Error, span: Span) -> Stop {
    Stop::Fault(Fault { error, site: Site::Plain, span })
}

#[inline]
pub(crate) fn require(holds: bool, error: Error, span: Span) -> Step {
    if holds { Ok(()) } else { Err(fault(error, span)) }
}

impl<'p, O: Observer> Machine<'p, '_, O> {
    #[inline]
    pub fn uses(&mut self, rule: Rule) {
        self.observer.rule(rule);
    }

    #[inline]
    pub fn uses_if(&mut self, applies: bool, rule: Rule) {
        if applies {
            self.uses(rule);
        }
    }

    /// Every construct starts here, so that no loop or recursion escapes the limit.
    #[inline]
    fn enter(&mut self, span: Span) -> Step {
        self.observer.enter(span);
        self.burn(1)
    }

    #[inline]
    pub fn burn(&mut self, work: usize) -> Step {
        self.fuel = self.fuel.checked_sub(work as u64).ok_or(Stop::Limit)?;
        Ok(())
    }

    /// Runs a part of a construct. The limit on frames alone would not bound memory, since each frame
    /// can be deep inside an expression. `weight` is how many constructs' worth of memory this one holds.
    #[inline]
    pub fn nested<T>(&mut self, weight: usize, part: impl FnOnce(&mut Self) -> Step<T>) -> Step<T> {
        let outer = self.unfinished;
        self.unfinished += weight;
        let is_check_due = self.unfinished / LEVELS_PER_CHECK != outer / LEVELS_PER_CHECK;
        let result = if is_check_due { self.with_room(part) } else { part(self) };
        self.unfinished = outer;
        result
    }

    #[inline(never)]
    fn with_room<T>(&mut self, part: impl FnOnce(&mut Self) -> Step<T>) -> Step<T> {
        if self.unfinished > limits::UNFINISHED {
            return Err(self.too_deep());
        }
        limits::deeper(|| part(self))
    }

    fn too_deep(&mut self) -> Stop {
        self.is_too_deep = true;
        Stop::Limit
    }

    #[inline]
    fn lookup(&mut self, name: Name, site: Site, span: Span) -> Step<Meaning<'p>> {
        let unbound = Stop::Fault(Fault { error: Error::Unbound, site, span });
        let (meaning, frames_passed) = self.stack.lookup(name).ok_or(unbound)?;
        self.uses_if(frames_passed > 0, Rule::OuterName);
        self.burn(frames_passed)?;
        Ok(meaning)
    }

    /// Hands out `count` adjacent undefined cells. `owner` is what a report calls them.
    #[inline]
    pub fn allocate(&mut self, count: usize, owner: Option<Name>, span: Span) -> Step<usize> {
        let first = self.store.len();
        require(count <= self.store_size - first, Error::StoreFull, span)?;
        self.store.resize(first + count, Cell::Undef);
        self.uses_if(self.store.len() == self.store_size, Rule::LastCell);
        self.observer.allocated(first..first + count, owner);
        Ok(first)
    }

    /// A block or a procedure ends, which started when the store had `length` cells.
    #[inline]
    fn release_cells(&mut self, length: usize) {
        if self.dialect.is_changed_by(Change::FreedCells) {
            self.store.truncate(length);
        }
    }

    #[inline]
    pub fn read(&self, loc: usize, ty: Ty, span: Span) -> Step<Value> {
        Value::from_cell(self.store[loc], ty).ok_or(fault(Error::UndefinedRead, span))
    }

    #[inline]
    pub fn write(&mut self, loc: usize, value: Value) {
        self.store[loc] = value.cell();
    }
}
