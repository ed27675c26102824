//! `replay`, on the Rust interpreter and on targets.

use small21_testbed::require_ocaml;

use crate::test_dir::{TestDir, checkout, utf16};

const GOOD: &str = "// expect: ok [L0<-1]\nProgram p { int x = 1; }\n";
const WRONG: &str = "// expect: ok [L0<-2]\nProgram p { int x = 1; }\n";
const ENDLESS: &str = "// expect: limit\nProgram p { again: goto again; }\n";

fn whole_corpus() -> String {
    let cases =
        TestDir::new().files(&checkout("corpus")).iter().filter(|file| file.ends_with(".s21")).count();
    format!("{cases} passed, 0 failed\n")
}

/// Writes a case, and gives the trace that the Rust interpreter prints for it.
fn with_trace(dir: &TestDir, case: &str) -> String {
    dir.write("a.s21", case);
    let printed = dir.run(&["run", "--trace", "a.s21"]).out;
    printed.trim_end().rsplit_once('\n').unwrap().0.to_owned() + "\n"
}

#[test]
fn the_corpus_passes_on_rust() {
    let ran = TestDir::new().run(&["replay", &checkout("corpus")]);
    assert_eq!((ran.status, ran.out), (0, whole_corpus()));
}

#[test]
fn the_corpus_passes_on_the_reference() {
    require_ocaml!();
    let ran = TestDir::new().run(&["replay", &checkout("corpus"), "--against", "reference"]);
    assert_eq!((ran.status, ran.out), (0, whole_corpus()));
}

#[test]
fn one_bad_case_does_not_stop_the_rest() {
    let dir = TestDir::new();
    dir.write("cases/a.s21", "Program {");
    dir.write("cases/b.s21", "Program p { }");
    dir.write("cases/più giù/c.S21", GOOD);
    dir.write("cases/._c.s21", "\0\u{5}");
    let ran = dir.run(&["replay", "cases"]);
    assert_eq!(ran.ending(), (2, "1 passed, 2 failed"));
    assert!(ran.err.contains("a.s21:1:") && ran.err.contains("b.s21 has no `expect` line"), "{ran:?}");

    dir.write("cases/d.s21", WRONG);
    let ran = dir.run(&["replay", "cases"]);
    assert_eq!(ran.ending(), (1, "1 passed, 3 failed"));
    assert!(
        ran.out.contains("d.s21: the outcome differs\n  expected  ok [L0<-2]\n  actual    ok [L0<-1]"),
        "{ran:?}"
    );
}

#[test]
fn headers_may_be_in_either_letter_case() {
    let dir = TestDir::new();
    for (outcome, body) in
        [("ok [L0<-true,L1<-Undef]", "bool b = true; int u;"), ("error UnboundIde", "x = 1;")]
    {
        let header = format!("// dialect: small21+for\n// expect: {outcome}");
        dir.write("cases/lower.s21", format!("{}\nProgram p {{ {body} }}", header.to_lowercase()));
        dir.write("cases/upper.s21", format!("{}\nProgram p {{ {body} }}", header.to_uppercase()));
        assert_eq!(dir.run(&["replay", "cases"]).ending(), (0, "2 passed, 0 failed"));
        let target = format!("cmd:sh -c 'echo \"{outcome}\"'");
        assert_eq!(dir.run(&["replay", "cases", "--against", &target]).ending(), (0, "2 passed, 0 failed"));
    }
}

#[test]
fn a_path_without_cases_is_an_error() {
    let dir = TestDir::new();
    dir.write("good.s21", GOOD);
    dir.write("empty/notes.txt", "");
    for path in ["empty", "absent"] {
        let ran = dir.run(&["replay", "good.s21", path]);
        assert!(ran.status == 2 && ran.err.contains(path), "{ran:?}");
    }
}

#[test]
fn a_trace_is_checked_however_it_was_saved() {
    let dir = TestDir::new();
    let trace = with_trace(&dir, GOOD);
    let windows = format!("\u{feff}{}", trace.replace('\n', "\r\n"));
    for saved in [trace.trim_end().into(), utf16(&windows, u16::to_le_bytes), windows.into_bytes()] {
        dir.write("a.trace", saved);
        assert_eq!(dir.run(&["replay", "a.s21"]).ending(), (0, "1 passed, 0 failed"));
    }
    dir.write("a.trace", trace.replace("Mint", "Mbool"));
    let ran = dir.run(&["replay", "a.s21"]);
    assert!(ran.status == 1 && ran.out.contains("line 3 of the trace"), "{ran:?}");
}

#[test]
fn a_trace_may_be_larger_than_a_program() {
    let dir = TestDir::new();
    let case = format!("// expect: ok [L0<-1]\nProgram p {{ int x; {} }}", "x = 1;".repeat(80_000));
    let trace = with_trace(&dir, &case);
    assert!(trace.len() > small21_interp::limits::FILE_BYTES);
    dir.write("a.trace", trace);
    assert_eq!(dir.run(&["replay", "a.s21"]).ending(), (0, "1 passed, 0 failed"));
}

#[test]
fn the_trace_of_a_loop_is_checked_by_its_stores() {
    let dir = TestDir::new();
    let case = dir.read(&checkout("corpus/for/bare-sequence-body.s21"));
    let trace = with_trace(&dir, &case);
    for (edited, status) in [(trace.replace("Mint", "other"), 0), (trace.replace("L0<-", "L0<-9"), 1)] {
        dir.write("a.trace", edited);
        assert_eq!(dir.run(&["replay", "a.s21"]).status, status);
    }
}

#[test]
fn a_files_trace_is_checked_by_its_states() {
    require_ocaml!();
    let dir = TestDir::new();
    let trace = with_trace(&dir, GOOD);
    for quirk in ["quirks/trace-spacing", "quirks/debugging-prints", "quirks/tracer-false"] {
        dir.submit("student.ml", quirk);
        for (saved, status) in [(trace.clone(), 0), (trace.replace("Mint", "Mbool"), 1)] {
            dir.write("a.trace", saved);
            let ran = dir.run(&["replay", "a.s21", "--against", "student.ml"]);
            assert!(ran.status == status && !ran.out.contains("not checked"), "{quirk}: {ran:?}");
        }
    }
}

#[test]
fn a_faulty_file_fails_and_other_dialects_are_skipped() {
    require_ocaml!();
    let against =
        |file| TestDir::new().run(&["replay", &checkout("corpus/for"), "--against", &checkout(file)]);
    assert_eq!(against("examples/faulty.ml").status, 1);
    let core_only = against("examples/correct.ml");
    assert_eq!(core_only.ending(), (3, "0 passed, 0 failed"));
    assert!(core_only.out.contains("skipped: the dialect"), "{core_only:?}");
}

#[test]
fn a_case_is_judged_under_the_targets_store_size() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.submit("student.ml", "quirks/store-size-smaller");
    dir.write("cases/tiny.s21", "// store-size: 1\nProgram p { int x; int y; }");
    dir.write("cases/large.s21", "Program p { int[1000] a; }");
    dir.run(&["corpus", "expect", "cases"]);
    assert!(
        dir.read("cases/tiny.s21").contains("expect: error")
            && dir.read("cases/large.s21").contains("expect: ok")
    );
    for target in ["student.ml", "reference"] {
        assert_eq!(dir.run(&["replay", "cases", "--against", target]).ending(), (0, "2 passed, 0 failed"));
    }
}

#[test]
fn a_target_is_held_to_the_expect_line_or_else_to_rust() {
    let dir = TestDir::new();
    dir.write("stated.s21", WRONG);
    dir.write("bare.s21", "Program p { int x = 1; }");
    let status = |case, store: &str| {
        dir.run(&["replay", case, "--against", &format!("cmd:sh -c 'echo \"ok [L0<-{store}]\"'")]).status
    };
    assert_eq!([status("stated.s21", "2"), status("stated.s21", "1")], [0, 1]);
    assert_eq!([status("bare.s21", "2"), status("bare.s21", "1")], [1, 0]);
}

#[test]
fn a_new_kind_of_value_may_hold_typographic_signs() {
    let dir = TestDir::new();
    dir.write("a.s21", "// expect: ok [L0<-l’età]\nProgram p { @Text s = @Quote(\"l’età\"); }");
    let ran = dir.run(&["replay", "a.s21", "--against", "cmd:sh -c 'echo \"ok [L0<-l’età]\"'"]);
    assert_eq!(ran.ending(), (0, "1 passed, 0 failed"));
}

#[test]
fn a_target_may_give_the_definitions_codes() {
    let dir = TestDir::new();
    dir.write("a.s21", "Program p { a[0] = 1; }");
    dir.run(&["corpus", "expect", "a.s21"]);
    let target = format!("cmd:'{}' run --codes definition", env!("CARGO_BIN_EXE_small21"));
    let status = |codes| dir.run(&["replay", "a.s21", "--against", &target, "--codes", codes]).status;
    assert_eq!([status("definition"), status("course")], [0, 1]);
}

#[test]
fn a_program_without_a_verdict_is_never_sent() {
    let dir = TestDir::new();
    dir.write("endless.s21", ENDLESS);
    assert_eq!(dir.run(&["replay", "endless.s21"]).ending(), (0, "1 passed, 0 failed"));
    let ran = dir.run(&["replay", "endless.s21", "--against", "cmd:touch sent", "--unconfined"]);
    assert_eq!(ran.ending(), (3, "0 passed, 0 failed"));
    assert!(!dir.path("sent").exists());
}

#[test]
fn only_a_long_run_excuses_a_crash() {
    let dir = TestDir::new();
    for (body, ending) in [
        ("int x = 0 + 1;".to_owned(), (1, "0 passed, 1 failed")),
        (format!("int x = 0{};", " + 1".repeat(150_000)), (3, "0 passed, 0 failed")),
        ("int x = 0; l: x = x + 1; if (x < 50000) goto l;".to_owned(), (3, "0 passed, 0 failed")),
    ] {
        dir.write("a.s21", format!("Program p {{ {body} }}"));
        assert_eq!(dir.run(&["replay", "a.s21", "--against", "cmd:false"]).ending(), ending);
    }
}

#[test]
fn a_target_that_cannot_be_driven_is_bad_input() {
    let dir = TestDir::new();
    dir.write("a.s21", GOOD);
    let ran = dir.run(&["replay", "a.s21", "--against", "absent.ml"]);
    assert!(ran.status == 2 && ran.err.contains("absent.ml"), "{ran:?}");
}
