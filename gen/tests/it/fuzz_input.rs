use std::collections::HashSet;

use arbitrary::Unstructured;
use small21_gen::fuzz_input::{Decoder, Recipe};
use small21_gen::{Choices, ProgramKind, with_seeded_bytes};
use small21_interp::tree::Walk;
use small21_interp::{Base, Dialect};

use crate::{SEED, generator, main_dialects};

#[test]
fn without_a_dialect_inputs_reach_them_all() {
    let decoder = Decoder::new(Recipe::WellTyped, None, 1000);
    let reached: HashSet<_> = (0..=255).map(|first| decoder.decode(&[first]).config.dialect).collect();
    assert_eq!(reached, Dialect::every().collect());
}

#[test]
fn a_printed_case_is_an_input_for_the_same_program() {
    for dialect in [None, Some(Dialect::SMALL20)] {
        let decoder = Decoder::new(Recipe::Mutated, dialect, 1000);
        for step in 1..200u8 {
            let input: Vec<_> = (1..=255u8).map(|place| place.wrapping_mul(step)).collect();
            let case = decoder.decode(&input).to_case();
            assert_eq!(decoder.decode(case.to_string().as_bytes()).to_case(), case);
        }
    }
}

/// Every constant input, and seeded short patterns, each repeated to a length that no seeded stream has.
pub fn repeating_inputs(patterns: u64) -> impl Iterator<Item = Vec<u8>> {
    let pattern = |case| {
        with_seeded_bytes(SEED, case, |bytes| {
            (0..bytes.between(2, 9)).map(|_| bytes.byte()).collect::<Vec<_>>()
        })
    };
    let patterns = (0..=255).map(|byte| vec![byte]).chain((0..patterns).map(pattern));
    patterns.map(|pattern| pattern.repeat(200_000 / pattern.len()))
}

#[test]
fn long_repeating_inputs_give_programs_that_parse_and_keep_their_promises() {
    for recipe in [Recipe::Mixed, Recipe::WellTyped, Recipe::IllTyped, Recipe::Mutated] {
        for dialect in main_dialects().map(Some).into_iter().chain([None]) {
            let decoder = Decoder::new(recipe, dialect, 1000);
            for input in repeating_inputs(100) {
                let decoded = decoder.decode(&input);
                let verdict = decoded.generated.verify(decoded.config);
                assert_eq!(verdict, Ok(()), "{recipe:?} in {dialect:?} on {:?}…", &input[..9]);
            }
        }
    }
}

/// Aliasing programs copy their own text, so their size could double with every byte.
#[test]
fn long_repeating_inputs_give_small_aliasing_programs() {
    let generator = generator(Dialect::full(Base::Small21));
    for input in repeating_inputs(5000) {
        let program = generator.generate(ProgramKind::Aliasing, &mut Unstructured::new(&input)).program;
        let nodes = program.count(|_| true);
        assert!(nodes < 50_000, "{nodes} nodes on {:?}…", &input[..9]);
    }
}
