//! Any laws file is read, or refused at a line that it has.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use small21_fuzz::{Input, LawsFile, start};

fuzz_target!(init: start::<LawsFile>(), |input: Input<LawsFile>| -> Corpus { input.check() });
