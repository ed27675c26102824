//! Keeps a compiled interpreter running, and finds out by trial what its text does not say.

mod probe;
mod reshaped;
mod session;
mod store_size;
mod supervisor;

pub use probe::{Tracing, tracing};
pub use session::{ProgramBudget, RUN_LIMITS, Request};
pub use store_size::store_size;
pub use supervisor::{Executable, Fate, Supervisor};
