//! Any options file is refused by line, or gives options that read back.
#![no_main]

use libfuzzer_sys::fuzz_target;
use small21_fuzz::{Input, OptionsFile, start};

fuzz_target!(init: start::<OptionsFile>(), |input: Input<OptionsFile>| input.check());
