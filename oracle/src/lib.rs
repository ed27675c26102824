//! Internal to `small21`, with no stable interface: engines, campaigns and findings.
pub mod summary;

pub mod campaign;
pub mod capped;
pub mod compare;
pub mod laws;
pub mod learn;
pub mod process;
pub mod replay;
pub mod target;
pub mod triage;
