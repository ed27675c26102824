//! A program that the checker accepts never ends in a static error.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use small21_fuzz::{Input, Soundness, start};

fuzz_target!(init: start::<Soundness>(), |input: Input<Soundness>| -> Corpus { input.check() });
