//! One hook serves the trace, rule coverage and the names of cells. `()` observes nothing, for free.

use std::ops::{ControlFlow, Range};

use super::stack::{Meaning, Stack};
use super::{Rule, Rules};
use crate::tree::{Expr, Name, Span, Stmt};
use crate::{Cell, Dialect};

/// The machine between two steps. It prints as the course's trace does.
#[derive(Clone, Copy)]
pub struct State<'m> {
    pub(super) dialect: Dialect,
    pub(super) stack: &'m Stack<'m>,
    pub store: &'m [Cell],
}

impl State<'_> {
    /// The cells of a variable or an array of the core that the outermost frame binds.
    pub fn cells_of(&self, name: Name) -> Option<&[Cell]> {
        match self.stack.bindings(0).find(|(bound, _)| *bound == name)?.1 {
            Meaning::Variable { loc, .. } => self.store.get(loc..=loc),
            Meaning::Array(array) => self.store.get(array.first..array.first + array.length),
            _ => None,
        }
    }
}

pub trait Observer {
    /// A declaration, statement, expression or place starts.
    fn enter(&mut self, _span: Span) {}

    fn statement(&mut self, _stmt: &Stmt) {}

    /// An expression has given a simple value.
    fn evaluated(&mut self, _expr: &Expr, _value: Cell) {}

    /// A rule applies. A construct's rule comes before its checks.
    fn rule(&mut self, _rule: Rule) {}

    /// `new` gives cells that have no owner.
    fn allocated(&mut self, _cells: Range<usize>, _owner: Option<Name>) {}

    /// A step has ended. Breaking ends the run in `limit`.
    fn step(&mut self, _state: State<'_>, _stmt: Option<&Stmt>) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// The program has ended without an error.
    fn finished(&mut self, _state: State<'_>) {}
}

impl Observer for () {}

#[derive(Clone, Copy, Debug, Default)]
pub struct Coverage {
    pub rules: Rules,
    /// Whether the node with [`Span::MARK`] started.
    pub reached_mark: bool,
}

impl Observer for Coverage {
    #[inline]
    fn enter(&mut self, span: Span) {
        self.reached_mark |= span.is_mark();
    }

    #[inline]
    fn rule(&mut self, rule: Rule) {
        self.rules.insert(rule);
    }
}

/// What a reader would call each cell.
#[derive(Debug, Default)]
pub struct CellNames {
    allocations: Vec<(Range<usize>, Option<Name>)>,
}

impl CellNames {
    /// The name whose declaration allocated the cell.
    pub fn owner(&self, loc: usize) -> Option<Name> {
        self.allocation(loc)?.1
    }

    /// `x (L0)`, `a[2] (L5)`, or `L7` for a cell without a name.
    pub fn describe(&self, loc: usize) -> String {
        match self.allocation(loc) {
            Some((cells, Some(name))) if cells.len() > 1 => format!("{name}[{}] (L{loc})", loc - cells.start),
            Some((_, Some(name))) => format!("{name} (L{loc})"),
            _ => format!("L{loc}"),
        }
    }

    fn allocation(&self, loc: usize) -> Option<&(Range<usize>, Option<Name>)> {
        self.allocations.get(self.allocations.partition_point(|(cells, _)| cells.end <= loc))
    }
}

impl Observer for CellNames {
    fn allocated(&mut self, cells: Range<usize>, owner: Option<Name>) {
        self.allocations.push((cells, owner));
    }
}
