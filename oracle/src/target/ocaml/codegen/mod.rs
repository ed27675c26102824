//! Writes OCaml: the modules that are compiled, and the programs that they are given.

mod assemble;
mod codec;
mod script;
mod server;
mod spelling;
mod wire;

pub use assemble::{Assembly, Wrapper};
pub use script::script;
pub use server::{STORE_SIZE, Server};
pub use spelling::value_for;
pub use wire::{EncodedBatch, Tags};
