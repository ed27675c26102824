//! Internal to `small21`, with no stable interface: targets, checks, triage and campaigns.
//!
//! Each layer uses only those before it: `process`, `target`, `check`, `binding`, `triage`, `campaign`.

pub mod binding;
pub mod campaign;
pub mod capped;
pub mod check;
pub mod process;
pub mod replay;
pub mod summary;
pub mod target;
pub mod triage;
