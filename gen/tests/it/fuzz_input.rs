use std::collections::HashSet;

use small21_gen::fuzz_input::{Decoder, Recipe};
use small21_interp::Dialect;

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
