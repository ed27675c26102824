//! A planted error that runs gives the error that was predicted.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use small21_fuzz::{IllTyped, Input, start};

fuzz_target!(init: start::<IllTyped>(), |input: Input<IllTyped>| -> Corpus { input.check() });
