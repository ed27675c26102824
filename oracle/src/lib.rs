//! Internal to `small21`, with no stable interface: engines, campaigns and findings.
pub mod summary;

pub mod engine;
pub mod ml;
pub mod process;
pub mod replay;
