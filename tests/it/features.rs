//! The catalogue from the command line.

use small21_interp::catalogue::FAMILIES;
use small21_testbed::{Patch, require_ocaml};

use crate::test_dir::TestDir;

#[test]
fn each_family_is_listed_and_its_program_gives_what_is_said() {
    let dir = TestDir::new();
    let list = dir.run(&["features"]).out;
    for family in FAMILIES.iter() {
        assert!(list.contains(family.name), "{list}");
        let page = dir.run(&["features", family.name]).out;
        let (program, outcome) =
            page.split_once("To run it, write:\n").unwrap().1.split_once("It gives ").unwrap();
        dir.write("p.s21", program);
        assert_eq!(dir.run(&["run", "p.s21"]).ending(), (0, outcome.trim_end_matches(['.', '\n'])), "{page}");
    }
}

#[test]
fn the_values_of_a_choice_are_explained() {
    let page = TestDir::new().run(&["features", "counted-loop"]).out;
    assert!(page.contains("steer: An assignment to the index moves the loop."), "{page}");
}

#[test]
fn an_unknown_name_gets_the_nearest() {
    for arguments in [&["features", "swich"][..], &["validate", "a.ml", "--feature", "swich"]] {
        let ran = TestDir::new().run(arguments);
        assert!(ran.status == 2 && ran.err.contains("The nearest are switch"), "{}", ran.err);
    }
}

#[test]
fn one_case_is_reduced_and_replayed_on_any_file_with_its_construct() {
    require_ocaml!();
    let dir = TestDir::new();
    for (file, patch) in [
        ("bad.ml", "catalogue/faults/counted-loop-step-end-forgotten"),
        ("good.ml", "catalogue/counted-loop-step"),
        ("other.ml", "catalogue/loop-until"),
    ] {
        dir.write(file, Patch::load(patch).unwrap().source().unwrap());
    }
    dir.write(
        "big.s21",
        r#"Program big { int x = 0; int i; int unused = 3; int f() { x = x + 1; return 2; }
           @for_up(#(), "i", 0, f(), 1, unused = unused + i;); }"#,
    );
    let reduced = dir.run(&["reduce", "big.s21", "--against", "bad.ml"]);
    assert!(
        reduced.status == 1 && reduced.out.contains("@for_up(#(), ") && !reduced.out.contains("= 3"),
        "{}",
        reduced.out
    );
    dir.write("small.s21", reduced.out);
    let replay = |file| dir.run(&["replay", "small.s21", "--against", file]);
    assert_eq!([replay("bad.ml").status, replay("good.ml").status], [1, 0]);
    assert!(replay("other.ml").out.contains("skipped"));
}
