//! Tests of the oracle crate, one module for each topic.

mod learning;
mod notes;
mod targets;
