//! A well-typed program passes the checker, ends `ok`, and reads back from its text.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use small21_fuzz::{Input, WellTyped, start};

fuzz_target!(init: start::<WellTyped>(), |input: Input<WellTyped>| -> Corpus { input.check() });
