//! Damaged programs are refused at a place in their text, or go through every stage.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use small21_interp::machine::{self, Config};
use small21_interp::{Case, check, decode, syntax, term};

const SAMPLES: [&str; 3] = [
    "// dialect: small21+all\nProgram p { int* q = new int; /* è */ nat[2] a; int f(ref int x, bool b) { return x; }\n\
     l: For i from 0 to 2 do [ *q = f(*q, i < 1); a = {1, cast(nat, i)}; ] @A(#[\"s\", #1], ;); // end\n}",
    "(* è *) let d = SeqD (Mvar (Ptr Int, [\"x\"; \"\\121\"]), Array (Arr (Int, 0x2), \"a\"));;\n\
     progSem (Prog (\"p\", Block (d, LabC (\"l\", A ('\\n', -1.5e3, Upd (Val \"x\", Plus (N (-1), B True)))))));;",
    "Prog (\"p\", Seq [StmD (Array (Nat, \"a\", 1)); StmD (Const (Int, \"c\", N 1)); StmC (Cmd (Upd (GetArrow (\"a\", N 0), Neg (N 1))))])",
];

/// A sample in which short stretches were overwritten with others, cut at any byte.
fn damaged() -> impl Strategy<Value = Vec<u8>> {
    let edits = prop::collection::vec(
        (any::<prop::sample::Index>(), 0..4usize, any::<prop::sample::Index>(), 0..4usize),
        1..3,
    );
    (prop::sample::select(&SAMPLES[..]), edits).prop_map(|(sample, edits)| {
        let mut bytes = sample.as_bytes().to_vec();
        for (at, removed, from, added) in edits {
            let (at, from) = (at.index(bytes.len() - removed), from.index(sample.len() - added));
            bytes.splice(at..at + removed, sample.as_bytes()[from..from + added].iter().copied());
        }
        bytes
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 30_000, rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn damage_causes_no_panic_and_loses_nothing(bytes in damaged()) {
        let source = decode(&bytes);
        let case = match Case::parse_any(&source, None) {
            Ok(case) => case,
            Err(error) => {
                prop_assert!(source.get(error.span.range()).is_some(), "{error} in {source}");
                return Ok(());
            }
        };
        let run = machine::run(&case.program, Config { fuel: 1000, ..Config::from(&case) });
        prop_assert!(!run.error().is_some_and(|error| error.is_static()) || !check::accepts(&case.program, case.dialect));
        if term::is_ocaml(&source) {
            let value = term::to_ocaml(&case.program, case.dialect);
            prop_assert_eq!(Case::parse_any(&value, Some(case.dialect)), Ok(case));
        } else {
            let tidy = syntax::restore_comments(&source, &case.program.to_string(), case.dialect).unwrap();
            prop_assert_eq!(Case::parse(&tidy), Ok(case));
        }
    }
}
