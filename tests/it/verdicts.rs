//! Whose fault a difference is: the student's, the course's, her feature's or the compiler's.

use std::process::{Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};
use small21_testbed::{Patch, require_ocaml};

use crate::submissions::{findings, text};
use crate::test_dir::TestDir;

fn validate(patch: &str, options: &[&str]) -> Value {
    let dir = TestDir::new();
    dir.submit("mine.ml", patch);
    let report = dir.validate("mine.ml", options);
    assert_eq!(text(&report, "verdict"), Patch::load(patch).unwrap().verdict.to_string(), "{report:#}");
    report
}

fn inherited(report: &Value) -> Vec<bool> {
    findings(report).iter().map(|finding| finding["inherited"] == true).collect()
}

#[test]
fn the_courses_faults_are_inherited_with_no_baseline() {
    require_ocaml!();
    for (patch, cause) in [
        ("verdicts/label-search-gives-up", "nested three deep"),
        ("faults/open/classroom-store-check-wraps", "count of cells overflows"),
    ] {
        let report = validate(patch, &[]);
        assert_eq!(inherited(&report), [true], "{report:#}");
        assert!(text(&findings(&report)[0], "sentence").contains(cause), "{report:#}");
        assert_eq!(report["programs"], 3000);
    }
}

#[test]
fn the_courses_search_for_a_label_is_inherited_by_a_new_kind_of_jump() {
    require_ocaml!();
    let [jump, course] = ["extensions/computed-goto", "verdicts/label-search-gives-up"].map(Patch::load);
    let test = r#"let deep = Prog ("p", Block (ED, SeqC (UnL (SaltoCalcolato (["l"], N 1)),
        SeqC (SeqC (SeqC (LabC ("l", ES), UnL ES), UnL ES), UnL ES))));;"#;
    let dir = TestDir::new();
    dir.write("mine.ml", course.unwrap().apply(&jump.unwrap().source().unwrap()).unwrap() + test);
    let report = dir.validate("mine.ml", &[]);
    assert_eq!((text(&report, "verdict"), inherited(&report)), ("pass", vec![true]), "{report:#}");
}

#[test]
fn the_courses_exception_under_another_condition_is_the_students() {
    require_ocaml!();
    assert_eq!(inherited(&validate("verdicts/label-search-gives-up-early", &[])), [false, true]);
}

#[test]
fn another_code_is_a_note_only_where_the_features_own_code_runs() {
    require_ocaml!();
    let lifted = validate("verdicts/check-lifted-for-a-feature", &[]);
    assert_eq!(lifted["notes"][0]["expected"], "error E17", "{lifted:#}");
    for (patch, code) in [("wrong-code-beside-a-lifted-check", "E66"), ("wrong-code-beside-a-loop", "E4")] {
        let report = validate(&format!("verdicts/{patch}"), &[]);
        let [finding] = findings(&report) else { panic!("{report:#}") };
        assert_eq!(text(finding, "actual"), format!("error {code}"));
    }
}

#[test]
fn what_only_the_toplevel_the_printer_or_the_trace_gets_wrong_fails_and_replays() {
    require_ocaml!();
    for patch in ["physical-equality", "declaration-not-printed", "index-not-traced"] {
        let dir = TestDir::new();
        dir.submit("mine.ml", &format!("toplevel/{patch}"));
        let report = dir.validate("mine.ml", &[]);
        assert_eq!(text(&report, "verdict"), "fail", "{patch}: {report:#}");
        let words: Vec<_> = text(&findings(&report)[0], "replay").split(' ').skip(1).collect();
        assert_eq!(dir.run(&words).ending(), (1, "0 passed, 1 failed"), "{patch}");
    }
}

#[test]
fn answers_that_vary_are_one_finding_that_says_so() {
    require_ocaml!();
    let report = validate("verdicts/not-deterministic", &[]);
    let [finding] = findings(&report) else { panic!("{report:#}") };
    assert!(text(finding, "sentence").contains("vary from run to run"), "{finding:#}");
}

#[test]
fn a_run_that_is_cut_short_does_not_pass() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.submit_with("mine.ml", &[]);
    let (status, reports) = dir.reports(&["validate", "mine.ml", "--count", "900000000", "--time", "2"]);
    assert_eq!((status, text(&reports[0], "verdict")), (3, "inconclusive"));
    assert!(text(&reports[0], "reason").contains("did not finish"));
}

#[test]
fn a_run_that_is_interrupted_again_and_again_ends_as_a_whole_one() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.submit("mine.ml", "verdicts/rare-hang");
    let substance = |report: &Value| {
        let seen: Vec<_> = findings(report).iter().map(|it| json!([it["program"], it["count"]])).collect();
        json!([report["verdict"], report["programs"], report["compared"], report["tally"], seen])
    };
    let whole = dir.reports(&["validate", "mine.ml", "--out", "whole"]).1.remove(0);
    assert_eq!(text(&whole, "verdict"), "fail");
    // Each start has longer before it is stopped, so the stops fall in every phase of the run.
    for tenths in [5, 10, 15, 20, 25] {
        let mut child = dir.command(&["validate", "mine.ml"]).stdout(Stdio::null()).spawn().unwrap();
        std::thread::sleep(Duration::from_millis(100 * tenths));
        Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap();
        child.wait().unwrap();
        let saved = std::fs::read_to_string(dir.path("small21-out/summary.json")).unwrap_or_default();
        let stopped = serde_json::from_str::<Value>(&saved).unwrap_or_default()["targets"][0].take();
        if stopped["run"]["finished"] == true {
            return assert_eq!(substance(&stopped), substance(&whole));
        }
        assert_ne!(stopped["verdict"], "pass");
    }
    assert_eq!(substance(&dir.reports(&["validate", "mine.ml"]).1[0]), substance(&whole));
}

#[test]
fn a_students_own_excuse_is_a_claim_until_it_is_trusted() {
    require_ocaml!();
    for (patch, option) in [
        ("faults/open/classroom-or-short-circuit", "--changed or"),
        ("faults/open/classroom-var-bare-code", "--allow var-type-not-simple-bare=E4"),
        ("faults/open/classroom-or-exclusive", "--baseline old.ml"),
        ("extensions/faults/while-not-printed", "--skip-invariant printable"),
    ] {
        let dir = TestDir::new();
        ["mine.ml", "old.ml"].into_iter().for_each(|file| dir.submit(file, patch));
        dir.write("mine.small21", format!("# on purpose\r\n{option}\r\n"));
        for (options, verdict, accepted) in
            [(&[][..], "inconclusive", false), (&["--trust-options-file"], "pass", true)]
        {
            let report = dir.validate("mine.ml", options);
            let claim = &report["claims"][0];
            let seen = (text(&report, "verdict"), text(claim, "option"), claim["accepted"] == true);
            assert_eq!(seen, (verdict, option, accepted), "{report:#}");
            assert!(
                claim["programs"].as_u64() > Some(0) && claim["example"].is_null() == accepted,
                "{claim:#}"
            );
        }
        assert_eq!(text(&dir.validate("mine.ml", &["--no-options-file"]), "verdict"), "fail");
    }
}

#[test]
fn a_claim_that_is_not_needed_costs_nothing_and_one_that_does_not_cover_a_fault_hides_none() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.write("mine.small21", "--changed minus");
    for (patches, verdict) in [(&[][..], "pass"), (&["faults/open/classroom-or-exclusive"], "fail")] {
        dir.submit_with("mine.ml", patches);
        assert_eq!(text(&dir.validate("mine.ml", &[]), "verdict"), verdict);
    }
}
