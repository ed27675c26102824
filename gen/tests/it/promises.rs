use arbitrary::Unstructured;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use small21_gen::{ProgramKind, with_seeded_bytes};
use small21_interp::{Dialect, Error};

use crate::{SEED, generator, main_dialects, sample};

#[test]
fn seeded_programs_keep_their_promises_in_every_dialect() {
    for dialect in Dialect::every() {
        let generator = generator(dialect);
        let count = if main_dialects().contains(&dialect) { 20_000 } else { 500 };
        for generated in sample(&generator, ProgramKind::Mixed, count) {
            if let Err(broken) = generated.verify(generator.config()) {
                panic!("{dialect}: {broken}\n{}", generated.program);
            }
        }
    }
}

#[test]
fn every_reachable_error_can_be_planted() {
    for dialect in Dialect::every() {
        let generator = generator(dialect);
        for error in Error::reachable_in(dialect) {
            let ends_in_it = sample(&generator, ProgramKind::Ill(Some(error)), 10).filter(|generated| {
                small21_interp::machine::run(&generated.program, generator.config()).error() == Some(error)
            });
            assert!(ends_in_it.count() >= 7, "{error} in {dialect}");
        }
    }
}

#[test]
fn a_case_depends_on_its_seed_and_number() {
    let generator = generator(main_dialects()[1]);
    let program = |seed, case| {
        with_seeded_bytes(seed, case, |bytes| generator.generate(ProgramKind::Mixed, bytes)).program
    };
    assert_eq!(program(1, 5), program(1, 5));
    assert_ne!(program(1, 5), program(1, 6));
    assert_ne!(program(1, 5), program(2, 5));
}

#[test]
fn the_run_that_comes_with_a_program_is_its_own() {
    for dialect in main_dialects() {
        let generator = generator(dialect);
        for (case, alone) in (0..).zip(sample(&generator, ProgramKind::Mixed, 2000)) {
            let (generated, (run, coverage)) =
                with_seeded_bytes(SEED, case, |bytes| generator.generate_and_run(ProgramKind::Mixed, bytes));
            let (own_run, own_coverage) = small21_interp::machine::cover(&alone.program, generator.config());
            assert_eq!(
                (generated.program, run, coverage.rules),
                (alone.program, own_run, own_coverage.rules)
            );
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(21), failure_persistence: None, ..ProptestConfig::default() })]

    /// libFuzzer's inputs are short and repetitive, unlike a seeded stream.
    #[test]
    fn any_bytes_keep_the_promises(
        pattern in prop::collection::vec(any::<u8>(), 0..200),
        repeats in 1..40usize,
        dialect in prop::sample::select(main_dialects().to_vec()),
    ) {
        let generator = generator(dialect);
        let generated = generator.generate(ProgramKind::Mixed, &mut Unstructured::new(&pattern.repeat(repeats)));
        prop_assert_eq!(generated.verify(generator.config()), Ok(()), "{}", generated.program);
    }
}
