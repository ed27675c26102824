//! The `small21` command, run as its users run it.

mod corpus;
mod desk;
mod merge;
#[cfg(unix)]
mod page;
mod replay;
mod reports;
mod results;
mod summaries;
