//! Productions, and the tables that a dialect's units add up to.

use enumset::EnumSet;
use small21_interp::tree::{Command, Decl, Expr, Stmt};
use small21_interp::{Dialect, Needs};

use super::Builder;
use super::Extent;
use super::plan::Planter;
use super::sort::{Sort, Wanted};
use super::swarm::Feature;
use crate::Choices;

/// Bytes that repeat can choose the same production inside itself for ever. This keeps a program far
/// below the parser's limit on nesting, and random bytes stay far below this.
const MOST_OPEN_PRODUCTIONS: usize = 40;

/// One way to make a `Node` that suits a `Goal`.
pub(crate) struct Production<Goal, Node> {
    weight: usize,
    feature: Feature,
    is_for_aliasing: bool,
    precondition: fn(&Builder, Goal) -> bool,
    /// Gives up, before it has changed anything, if nothing suitable is in scope.
    emit: fn(&mut Builder, Goal) -> Option<Node>,
}

pub(crate) const fn production<Goal, Node>(
    weight: usize,
    feature: Feature,
    precondition: fn(&Builder, Goal) -> bool,
    emit: fn(&mut Builder, Goal) -> Option<Node>,
) -> Production<Goal, Node> {
    Production { weight, feature, is_for_aliasing: false, precondition, emit }
}

impl<Goal, Node> Production<Goal, Node> {
    /// Keeps it out of the tables of programs without aliasing, whose own productions it would dilute.
    pub const fn for_aliasing(self) -> Self {
        Production { is_for_aliasing: true, ..self }
    }
}

pub(crate) fn always<Goal>(_: &Builder, _: Goal) -> bool {
    true
}

/// What the core, or one extension, adds to the generator.
pub(crate) struct Unit {
    pub needs: Needs,
    pub exprs: &'static [Production<Sort, Expr>],
    pub places: &'static [Production<Wanted, Expr>],
    pub decls: &'static [Production<(), Decl>],
    pub stmts: &'static [Production<(), Stmt>],
    /// Runs of commands that are tied together by labels.
    pub segments: &'static [Production<(), Vec<Command>>],
    pub extremes: &'static [Production<Extent, Vec<Command>>],
    pub planters: &'static [Planter],
}

impl Unit {
    pub const EMPTY: Unit = Unit {
        needs: Needs::Nothing,
        exprs: &[],
        places: &[],
        decls: &[],
        stmts: &[],
        segments: &[],
        extremes: &[],
        planters: &[],
    };
}

/// Each production stands here as many times as its weight, so one byte picks it.
pub(crate) struct Table<Goal: 'static, Node: 'static>(Vec<&'static Production<Goal, Node>>);

impl<Goal: Copy, Node> Table<Goal, Node> {
    const ATTEMPTS: usize = 6;

    fn new(
        productions: impl Iterator<Item = &'static Production<Goal, Node>>,
        features: EnumSet<Feature>,
    ) -> Self {
        let available = productions.filter(|production| {
            features.contains(production.feature)
                && (!production.is_for_aliasing || features.contains(Feature::Aliasing))
        });
        Table(available.flat_map(|production| std::iter::repeat_n(production, production.weight)).collect())
    }

    /// Gives nothing if several draws in a row do not apply, or this point is too deep. The caller then makes a leaf.
    pub fn emit(&self, builder: &mut Builder, goal: Goal) -> Option<Node> {
        if builder.open_productions >= MOST_OPEN_PRODUCTIONS {
            return None;
        }
        builder.open_productions += 1;
        let node = self.draw(builder, goal);
        builder.open_productions -= 1;
        node
    }

    fn draw(&self, builder: &mut Builder, goal: Goal) -> Option<Node> {
        for _ in 0..Self::ATTEMPTS {
            let production = self.0[(usize::from(builder.byte()) * self.0.len()) >> 8];
            if builder.has(production.feature)
                && (production.precondition)(builder, goal)
                && let Some(node) = (production.emit)(builder, goal)
            {
                return Some(node);
            }
        }
        None
    }
}

pub(crate) struct Tables {
    pub features: EnumSet<Feature>,
    pub exprs: Table<Sort, Expr>,
    pub places: Table<Wanted, Expr>,
    pub decls: Table<(), Decl>,
    pub stmts: Table<(), Stmt>,
    pub segments: Table<(), Vec<Command>>,
    pub extremes: Table<Extent, Vec<Command>>,
    pub planters: Vec<&'static Planter>,
}

impl Tables {
    /// The productions of `units` that the dialect has.
    pub fn new(dialect: Dialect, aliasing: bool, units: &[&'static Unit]) -> Tables {
        let features = if aliasing { Feature::of(dialect) } else { Feature::of(dialect) - Feature::Aliasing };
        let units = || units.iter().filter(|unit| dialect.meets(unit.needs));
        Tables {
            features,
            exprs: Table::new(units().flat_map(|unit| unit.exprs), features),
            places: Table::new(units().flat_map(|unit| unit.places), features),
            decls: Table::new(units().flat_map(|unit| unit.decls), features),
            stmts: Table::new(units().flat_map(|unit| unit.stmts), features),
            segments: Table::new(units().flat_map(|unit| unit.segments), features),
            extremes: Table::new(units().flat_map(|unit| unit.extremes), features),
            planters: units()
                .flat_map(|unit| unit.planters)
                .filter(|planter| dialect.meets(planter.needs))
                .collect(),
        }
    }
}
