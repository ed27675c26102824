//! The Rust interpreter agrees with `SMALL21_AGAINST`, or with the reference.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use small21_fuzz::{Differential, Input, start};

fuzz_target!(init: start::<Differential>(), |input: Input<Differential>| -> Corpus { input.check() });
