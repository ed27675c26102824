//! Whatever an interpreter prints can be read without a panic.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use small21_fuzz::{Input, TargetOutput, start};

fuzz_target!(init: start::<TargetOutput>(), |input: Input<TargetOutput>| -> Corpus { input.check() });
