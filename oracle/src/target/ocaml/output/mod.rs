//! Reads what an interpreter printed or raised.

mod exception;
mod reply;
mod state;
mod trace;
mod value;

pub use reply::{Inbox, Message, Reply, read_output};
pub use state::State;
pub use trace::{PrintedState, states_in};
