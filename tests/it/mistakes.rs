//! Slips that users make, and what they are told.

use small21_testbed::require_ocaml;

use crate::submissions::text;
use crate::summaries::{failing, finding};
use crate::test_dir::{TestDir, checkout};

#[test]
fn an_interpreter_given_as_a_program_is_pointed_to_validate() {
    for command in ["run", "check", "fmt", "replay"] {
        let ran = TestDir::new().run(&[command, &checkout("examples/correct.ml")]);
        assert!(ran.status == 2 && ran.err.contains("small21 validate"), "{ran:?}");
    }
}

#[test]
fn a_closed_pipe_changes_no_exit_status() {
    let dir = TestDir::new();
    dir.store("in", [failing("a.ml", [finding(1)])]);
    dir.write("p.s21", "// expect: ok []\nProgram p { int x = true; }");
    dir.write("endless.s21", "Program p { again: goto again; }");
    for (arguments, status) in [
        (&["merge", "in", "--out", "out", "--json"][..], 1),
        (&["merge", "in", "--out", "out"], 1),
        (&["replay", "p.s21"], 1),
        (&["check", "p.s21"], 1),
        (&["run", "p.s21"], 1),
        (&["run", "endless.s21"], 3),
        (&["reduce", "p.s21", "--against", "cmd:sh -c 'echo ok []'"], 1),
        (&["corpus", "add", "absent.s21", "--to", "cases"], 2),
        (&["man"], 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = dir.command(arguments).stdout(writer).output().unwrap();
        assert_eq!(output.status.code(), Some(status), "{arguments:?}");
    }
}

#[test]
fn a_bad_baseline_is_no_students_fault() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.write("course.ml", "");
    let ran = dir.run(&["validate", &checkout("examples/correct.ml"), "--baseline", "course.ml"]);
    assert_eq!(ran.ending(), (2, ""));
    assert!(ran.err.contains("the baseline course.ml"), "{ran:?}");
}

#[test]
fn a_sign_pasted_into_an_interpreter_is_named() {
    require_ocaml!();
    let dir = TestDir::new();
    for (sign, name) in [('\u{a0}', "a special space, U+00A0"), ('\u{2212}', "`\u{2212}`, U+2212")] {
        dir.write("pasted.ml", format!("let progSem p = match{sign}p with _ -> ();;\n"));
        let report = dir.validate("pasted.ml", &[]);
        assert!(text(&report, "reason").contains(name), "{report:#}");
    }
}
