//! Well-typed generation: tables of productions over a model of what is in scope.
//!
//! A well-typed program cannot fail. It reads only cells that are certainly written, indexes only
//! with values whose [`Sort`] keeps them in bounds, and repeats only under counters of its own.

mod builder;
mod calls;
mod commands;
mod decl;
mod expr;
pub(crate) mod extremes;
mod names;
mod place;
mod procs;
mod scope;
mod sort;
mod stmt;
mod swarm;
mod table;
mod unknown_state;

pub(crate) use builder::{Builder, ProgramName, Routine};
pub(crate) use names::PoolName;
pub(crate) use place::Wanted;
pub(crate) use procs::{Passing, Signature, proc_decl};
pub(crate) use scope::{FrameKind, Role, State};
pub(crate) use sort::Sort;
pub(crate) use swarm::{Feature, Swarm};
pub(crate) use table::{Production, Tables, Unit, always, production};
pub(crate) use unknown_state::UnknownState;

const CORE: Unit = Unit {
    exprs: expr::PRODUCTIONS,
    places: place::PRODUCTIONS,
    decls: decl::PRODUCTIONS,
    stmts: stmt::PRODUCTIONS,
    segments: commands::PRODUCTIONS,
    extremes: extremes::PRODUCTIONS,
    ..Unit::EMPTY
};
