//! The targets that check generated programs on the Rust side alone.

use std::marker::PhantomData;

use anyhow::Result;
use small21_gen::fuzz_input::{Decoded, Decoder, Recipe};
use small21_gen::{Promise, with_seeded_bytes};
use small21_interp::machine::{self, Config, DEFAULT_STORE_SIZE};
use small21_interp::{Case, Codes, Dialect, Program, check};

use crate::{Failure, FuzzTarget};

/// A whole program touches so many counters that weighing them costs as much as running it, and rewards
/// programs only for running longer. Shorter inputs only give duller programs.
pub const FLAGS: &[(&str, &str)] =
    &[("entropic", "0"), ("use_counters", "0"), ("reduce_inputs", "0"), ("len_control", "0")];

const SEEDS: u64 = 256;
/// Enough for an ordinary program. Mutations of bytes that are never read would be wasted.
const SEED_BYTES: usize = 512;

/// Random bytes already give deep programs, which libFuzzer would take long to grow from nothing.
pub fn random_seeds() -> Vec<Vec<u8>> {
    let seed = |case| with_seeded_bytes(0, case, |bytes| bytes.peek_bytes(SEED_BYTES).map(<[u8]>::to_vec));
    (0..SEEDS).filter_map(seed).collect()
}

/// What must hold of every program from one recipe.
pub trait Property: 'static {
    const RECIPE: Recipe;

    fn check(decoded: &Decoded) -> Result<(), String>;
}

pub struct OnRust<P>(Decoder, PhantomData<P>);

impl<P: Property> FuzzTarget for OnRust<P> {
    const FLAGS: &[(&str, &str)] = FLAGS;

    fn open(dialect: Option<Dialect>) -> Result<Self> {
        Ok(OnRust(Decoder::new(P::RECIPE, dialect, DEFAULT_STORE_SIZE), PhantomData))
    }

    fn seeds(&self) -> Result<Vec<Vec<u8>>> {
        Ok(random_seeds())
    }

    fn case(&self, input: &[u8]) -> Option<Case> {
        Some(self.0.decode(input).to_case())
    }

    fn check(&mut self, input: &[u8]) -> Result<(), Failure> {
        let decoded = self.0.decode(input);
        P::check(&decoded).map_err(|cause| {
            let Decoded { generated, config, .. } = decoded;
            let outcome =
                machine::run(&generated.program, config).into_outcome(config.dialect, Codes::Course);
            Failure::from(cause).with_outcome("rust", outcome)
        })
    }
}

pub type WellTyped = OnRust<Accepted>;
pub type IllTyped = OnRust<Predicted>;
pub type Soundness = OnRust<Sound>;

pub struct Accepted;
pub struct Predicted;
pub struct Sound;

impl Property for Accepted {
    const RECIPE: Recipe = Recipe::WellTyped;

    fn check(Decoded { generated, config, .. }: &Decoded) -> Result<(), String> {
        if generated.promise == Promise::WellTyped && !check::accepts(&generated.program, config.dialect) {
            return Err("it was built to be well-typed, but the checker refuses it".to_owned());
        }
        generated.verify(*config)
    }
}

impl Property for Predicted {
    const RECIPE: Recipe = Recipe::IllTyped;

    fn check(Decoded { generated, config, .. }: &Decoded) -> Result<(), String> {
        generated.verify(*config)
    }
}

impl Property for Sound {
    const RECIPE: Recipe = Recipe::Mutated;

    fn check(Decoded { generated, config, .. }: &Decoded) -> Result<(), String> {
        check_soundness(&generated.program, *config)
    }
}

pub fn check_soundness(program: &Program, config: Config) -> Result<(), String> {
    let is_accepted = check::accepts(program, config.dialect);
    match machine::run(program, config).error() {
        Some(error) if is_accepted && error.is_static() => {
            Err(format!("the checker accepts it, but it ends in the static error {error}"))
        }
        _ => Ok(()),
    }
}
