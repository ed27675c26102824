//! Keeps a compiled interpreter running, and finds out by trial what its text does not say.

mod probe;
mod reshaped;
mod runner;
mod session;
mod store_size;

pub use probe::{Tracing, tracing};
pub use runner::{Executable, Fate, Runner};
pub use session::{Budget, RUN_LIMITS, Request};
pub use store_size::store_size;
