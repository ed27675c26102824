//! Any options file is refused by line, or gives options that read back.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use small21_fuzz::{Input, OptionsFile, start};

fuzz_target!(init: start::<OptionsFile>(), |input: Input<OptionsFile>| -> Corpus { input.check() });
