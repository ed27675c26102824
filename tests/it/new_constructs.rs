//! A file with a constructor that no dialect knows, from the command line.

use small21_testbed::require_ocaml;

use crate::submissions::{findings, text};
use crate::test_dir::{TestDir, checkout};

fn dir_with(patch: &str) -> TestDir {
    let dir = TestDir::new();
    dir.submit("mine.ml", patch);
    dir
}

#[test]
fn a_broken_law_is_reported_and_then_shown_as_fixed() {
    require_ocaml!();
    let dir = dir_with("extensions/faults/and-not-eager");
    let laws = checkout("examples/laws/and-not.laws");
    let validate = || dir.run(&["validate", "mine.ml", "--laws", &laws, "--count", "2500", "--out", "out"]);
    let ran = validate();
    assert_eq!(ran.status, 1, "{ran:?}");
    for shown in [ran.out, dir.read("out/report.html")] {
        assert!(shown.contains("And(bool, bool): bool") && shown.contains("broken by"), "{shown}");
    }
    dir.submit("mine.ml", "extensions/and-not");
    assert_eq!(validate().status, 0);
    let fixed = &dir.json("out/summary.json")["targets"][0]["fixed"];
    let keys = fixed.as_array().unwrap().iter().flat_map(|finding| finding["keys"].as_array().unwrap());
    assert_eq!(keys.filter(|key| *key == "law skip").count(), 1, "{fixed:#}");
}

#[test]
fn the_files_own_tests_become_cases_that_catch_a_later_change() {
    require_ocaml!();
    let dir = dir_with("extensions/repeat");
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

#[test]
fn a_solution_finds_a_slip_that_no_invariant_can_and_the_case_replays_without_it() {
    require_ocaml!();
    let dir = dir_with("extensions/faults/repeat-tests-first");
    dir.submit("solution.ml", "extensions/repeat");
    let report = dir.validate("mine.ml", &["--solution", "solution.ml"]);
    let [finding] = findings(&report) else { panic!("{report:#}") };
    assert!(text(finding, "sentence").contains("in the solution"), "{finding:#}");
    dir.write("kept.s21", text(finding, "case"));
    let replay = |file| dir.run(&["replay", "kept.s21", "--against", file]).status;
    assert_eq!([replay("mine.ml"), replay("solution.ml")], [1, 0]);
}

#[test]
fn a_solution_may_word_its_own_errors_and_use_cells_otherwise() {
    require_ocaml!();
    let dir = dir_with("extensions/while");
    let otherwise = dir.read("mine.ml").replace("E80: stmSem", "E21: while").replace(
        "stmSem (SeqS (body, st)) s1 else s1",
        "stmSem (SeqS (body, st)) s1 else stmSem (BlockS (Var (Int, \"spare\", EE), ES)) s1",
    );
    dir.write("solution.ml", otherwise);
    let report = dir.validate("mine.ml", &["--solution", "solution.ml"]);
    assert_eq!(
        (text(&report, "verdict"), text(&report["feature"], "status")),
        ("pass", "verified"),
        "{report:#}"
    );
}

#[test]
fn a_solution_that_is_broken_or_lacks_the_feature_is_the_instructors_error() {
    require_ocaml!();
    let dir = dir_with("extensions/while");
    dir.write("broken.ml", "let progSem = ;;");
    dir.submit_with("plain.ml", &[]);
    for solution in ["broken.ml", "plain.ml"] {
        let ran = dir.run(&["validate", "mine.ml", "--solution", solution]);
        assert!(ran.status == 2 && ran.err.contains("cannot use the solution"), "{ran:?}");
    }
    dir.submit("other.ml", "extensions/swap");
    let report = dir.validate("mine.ml", &["--solution", "other.ml"]);
    assert!(text(&report, "reason").contains("a mistake in --solution"), "{report:#}");
}

#[test]
fn reduce_takes_an_unknown_construct_and_a_law() {
    require_ocaml!();
    let dir = dir_with("extensions/faults/while-guard-crash");
    let filler = "int a = 1; int b = 2; void f() { a = b; }";
    dir.write("crash.s21", format!("Program p {{ {filler} f(); @While(a + b, f();); b = 3; }}"));
    let ran = dir.run(&["reduce", "crash.s21", "--against", "mine.ml"]);
    assert!(ran.status == 1 && ran.out.contains("@While(") && ran.out.lines().count() <= 5, "{ran:?}");

    dir.submit("mine.ml", "extensions/faults/and-not-eager");
    let side = |expr| format!("Program p {{ {filler} bool t; f(); t = {expr}; b = 3; }}\n");
    dir.write("law.s21", format!("// property: law skip\n{}{}", side("@And(false, u)"), side("false")));
    let ran = dir.run(&["reduce", "law.s21", "--against", "mine.ml"]);
    assert!(ran.status == 1 && ran.out.contains("law skip") && !ran.out.contains("void"), "{ran:?}");
}

#[test]
fn a_baseline_with_the_same_construct_shares_its_faults() {
    require_ocaml!();
    let dir = dir_with("extensions/faults/while-guard-crash");
    dir.write("yesterday.ml", format!("\n\n{}", dir.read("mine.ml")));
    let report = dir.validate("mine.ml", &["--baseline", "yesterday.ml"]);
    assert_eq!(
        (text(&report, "verdict"), &findings(&report)[0]["inherited"]),
        ("pass", &true.into()),
        "{report:#}"
    );
}
