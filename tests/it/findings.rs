//! What a finding tells its reader, and `reduce`.

use std::process::{Command, Stdio};

use small21_testbed::require_ocaml;

use crate::submissions::{findings, text};
use crate::test_dir::{Ran, TestDir};

#[test]
fn a_finding_names_the_cell_the_rule_and_the_step() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.submit("rossi.ml", "faults/open/classroom-or-exclusive");
    let report = dir.validate("rossi.ml", &[]);
    let [finding] = findings(&report) else { panic!("{report:#}") };
    assert_eq!(text(finding, "program"), "Program p {\n  bool x = true or true;\n}\n");
    assert_eq!(text(finding, "sentence"), "x (L0) is false, should be true.");
    assert!(text(finding, "rule").starts_with("`or`"));
    assert!(text(&finding["divergence"], "diff").ends_with("-[L0<-true]\n+[L0<-false]\n"), "{finding:#}");
}

#[test]
fn its_phrase_reproduces_it_in_the_toplevel_and_its_command_replays_it() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.submit("rossi.ml", "faults/open/classroom-var-bare-code");
    // `#use` would stop here, before the entry point.
    dir.write("rossi.ml", dir.read("rossi.ml").replace("let progSem", "failwith \"a test\";; let progSem"));
    let report = dir.validate("rossi.ml", &[]);
    let finding = &findings(&report)[0];

    dir.write("typed", format!("print_string \"PASTED\";;\n{}\n", text(finding, "ocaml")));
    let mut toplevel = Command::new("bash");
    toplevel.args(["-c", &text(finding, "toplevel").replace("small21", env!("CARGO_BIN_EXE_small21"))]);
    toplevel.current_dir(dir.path("")).stdin(Stdio::from(std::fs::File::open(dir.path("typed")).unwrap()));
    let printed = String::from_utf8_lossy(&toplevel.output().unwrap().stdout).into_owned();
    assert!(printed.split("PASTED").nth(1).unwrap().contains("\"E4:"), "{printed}");

    let line = finding["raised"]["line"].as_u64().unwrap() as usize;
    assert!(dir.read("rossi.ml").lines().nth(line - 1).unwrap().contains("E4"));

    let words: Vec<_> = text(finding, "replay").split(' ').skip(1).collect();
    assert_eq!(dir.run(&words).ending(), (1, "0 passed, 1 failed"));
}

#[test]
fn a_finding_keeps_the_nesting_that_it_needs() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.submit("rossi.ml", "faults/open/nesting-left-statements");
    let report = dir.validate("rossi.ml", &[]);
    assert!(text(&findings(&report)[0], "program").contains("// nesting:"));
    assert_eq!(dir.run(&["replay", "small21-out", "--against", "rossi.ml"]).status, 1);
}

#[test]
fn reduce_shrinks_a_difference_and_refuses_an_agreement() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.submit("rossi.ml", "faults/open/classroom-or-exclusive");
    let filler = "total = total + 1;\n".repeat(300);
    let program = |condition| {
        format!(
            "Program big {{ int total = 3; void f(int n) {{ if ({condition}) total = 0; }} {filler} f(2); }}"
        )
    };
    dir.write("differs.s21", program("n > 1 or total > 1"));
    dir.write("agrees.s21", program("n > 1"));
    let Ran { out, .. } = dir.run(&["reduce", "differs.s21", "--against", "rossi.ml"]);
    assert!(out.ends_with("Program p {\n  bool x = true or true;\n}\n"), "{out}");
    let refused = dir.run(&["reduce", "agrees.s21", "--against", "rossi.ml"]);
    assert!(
        refused.status == 2 && refused.out.is_empty() && refused.err.contains("no difference"),
        "{refused:?}"
    );
}
