//! Any text is refused with a place, or is a program that prints, checks and runs.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use small21_fuzz::{Input, Parse, start};

fuzz_target!(init: start::<Parse>(), |input: Input<Parse>| -> Corpus { input.check() });
