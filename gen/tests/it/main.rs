//! The generator's promises, on seeded programs of every dialect.

mod checker;
mod extremes;
mod fuzz_input;
mod promises;
mod reduction;
mod statistics;
mod textbook;
mod unknown;

use small21_gen::{Generated, Generator, ProgramKind, with_seeded_bytes};
use small21_interp::Dialect;
use small21_interp::machine::DEFAULT_STORE_SIZE;

const SEED: u64 = 7;

/// The dialects that get the most programs: each base, plain and full.
fn main_dialects() -> [Dialect; 4] {
    ["small21", "small21+all", "small20", "small20+arrays+nat"].map(|name| name.parse().unwrap())
}

fn generator(dialect: Dialect) -> Generator {
    Generator::new(dialect, DEFAULT_STORE_SIZE)
}

fn sample(generator: &Generator, kind: ProgramKind, count: u64) -> impl Iterator<Item = Generated> {
    (0..count).map(move |case| with_seeded_bytes(SEED, case, |bytes| generator.generate(kind, bytes)))
}
