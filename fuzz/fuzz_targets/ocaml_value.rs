//! Any text is refused with a place, or is an OCaml value that reads back.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use small21_fuzz::{Input, OcamlValue, start};

fuzz_target!(init: start::<OcamlValue>(), |input: Input<OcamlValue>| -> Corpus { input.check() });
