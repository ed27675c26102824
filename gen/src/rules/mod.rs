//! Well-typed generation: the core's productions, over a model of what is in scope.
//!
//! A well-typed program cannot fail. It reads only cells that are certainly written, indexes only
//! with values whose `Sort` keeps them in bounds, and repeats only under counters of its own.

pub(crate) mod aliasing;
mod calls;
mod commands;
mod decl;
mod expr;
pub(crate) mod extremes;
mod place;
mod planting;
mod procs;
mod stmt;

use crate::builder::Unit;
pub(crate) use calls::recursive_call;
pub(crate) use procs::proc_decl;

pub(crate) const UNIT: Unit = Unit {
    exprs: expr::PRODUCTIONS,
    places: place::PRODUCTIONS,
    decls: decl::PRODUCTIONS,
    stmts: stmt::PRODUCTIONS,
    segments: commands::PRODUCTIONS,
    extremes: extremes::PRODUCTIONS,
    ..Unit::EMPTY
};
