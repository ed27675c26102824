//! A file with a constructor that no dialect knows, from the command line.

use small21_testbed::require_ocaml;

use crate::test_dir::{TestDir, checkout};

fn desk_with(patch: &str) -> TestDir {
    let dir = TestDir::new();
    dir.submit("mine.ml", patch);
    dir
}

#[test]
fn a_broken_law_is_reported_and_then_shown_as_fixed() {
    require_ocaml!();
    let dir = desk_with("extensions/faults/and-not-eager");
    let laws = checkout("examples/laws/and-not.laws");
    let validate = || dir.run(&["validate", "mine.ml", "--laws", &laws, "--count", "2500", "--out", "out"]);
    let ran = validate();
    assert_eq!(ran.status, 1, "{ran:?}");
    for shown in [ran.out, dir.read("out/report.html")] {
        assert!(shown.contains("And(bool, bool): bool") && shown.contains("broken by"), "{shown}");
    }
    dir.submit("mine.ml", "extensions/and-not");
    assert_eq!(validate().status, 0);
    assert_eq!(dir.json("out/summary.json")["targets"][0]["fixed"][0]["keys"][0], "law skip");
}

#[test]
fn the_files_own_tests_become_cases_that_catch_a_later_change() {
    require_ocaml!();
    let dir = desk_with("extensions/repeat");
    let save = || dir.run(&["corpus", "from-tests", "mine.ml", "--to", "cases"]);
    assert_eq!(save().ending(), (0, "5 added, 0 already there"));
    assert_eq!(save().ending(), (0, "0 added, 5 already there"));
    assert!(dir.read("cases/ripeti.s21").contains("// expect: ok [L0<-3]"));
    let replay = || dir.run(&["replay", "cases", "--against", "mine.ml"]);
    assert_eq!(replay().ending(), (0, "5 passed, 0 failed"));
    dir.submit("mine.ml", "extensions/faults/repeat-tests-first");
    assert_eq!(replay().ending(), (1, "4 passed, 1 failed"));
}

#[test]
fn a_mistaken_option_is_refused_before_anything_runs() {
    let dir = TestDir::new();
    dir.write("mine.ml", "");
    dir.write("mine.laws", "// A loop.\nunroll: While($c, ES) == ES");
    for (options, message) in
        [(["--laws", "mine.laws"], "line 2"), (["--skip-invariant", "frames"], "one-frame")]
    {
        let ran = dir.run(&[&["validate", "mine.ml"], &options[..]].concat());
        assert!(ran.status == 2 && ran.err.contains(message), "{ran:?}");
    }
}
