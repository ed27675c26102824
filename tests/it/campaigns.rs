//! `fuzz` and `gen`: seeds, jobs, shards, interruptions, and a machine without OCaml.

use std::process::{Command, Stdio};
use std::time::Duration;

use serde_json::Value;
use small21_testbed::require_ocaml;

use crate::submissions::{ENOUGH, findings, text};
use crate::test_dir::{Ran, TestDir};

/// After a hang, what is skipped depends on what a run has seen.
const NEVER_HANGS: &str = "faults/open/classroom-sum-checks-left-first";

/// What must not depend on how the work was spread.
fn substance(report: &Value) -> Vec<Value> {
    let counted =
        findings(report).iter().flat_map(|finding| ["first_seen", "count"].map(|key| finding[key].clone()));
    ["verdict", "programs", "compared", "tally"]
        .map(|key| report[key].clone())
        .into_iter()
        .chain(counted)
        .collect()
}

#[test]
fn jobs_and_shards_change_no_count() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.submit("rossi.ml", NEVER_HANGS);
    let fuzz = |more: &[&str]| {
        dir.reports(&[&["fuzz", "--against", "rossi.ml", "--count", ENOUGH, "--seed", "9"], more].concat())
            .1
            .remove(0)
    };
    let whole = fuzz(&["--jobs", "1", "--out", "one"]);
    let spread = fuzz(&["--jobs", "3", "--out", "three"]);
    assert_eq!(substance(&spread), substance(&whole));
    assert_eq!(findings(&spread)[0]["program"], findings(&whole)[0]["program"]);
    for shard in ["0", "1", "2"] {
        fuzz(&["--shard", &format!("{shard}/3"), "--out", shard]);
    }
    assert_eq!(substance(&dir.reports(&["merge", "0", "1", "2", "--out", "merged"]).1[0]), substance(&whole));
}

#[test]
fn a_stopped_campaign_keeps_its_findings_and_resumes() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.submit("rossi.ml", NEVER_HANGS);
    let arguments = ["fuzz", "--against", "rossi.ml", "--count", "40000", "--jobs", "1"];
    let whole = dir.reports(&[&arguments[..], &["--out", "whole"]].concat()).1.remove(0);
    for signal in ["-INT", "-KILL"] {
        let arguments = [&arguments[..], &["--out", &signal[1..]]].concat();
        let mut child = dir.command(&arguments).stdout(Stdio::null()).spawn().unwrap();
        let summary = dir.path(&format!("{}/summary.json", &signal[1..]));
        while !std::fs::read_to_string(&summary).is_ok_and(|saved| saved.contains("first_seen")) {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::sleep(Duration::from_millis(5));
        }
        Command::new("kill").args([signal, &child.id().to_string()]).status().unwrap();
        child.wait().unwrap();
        let stopped = &dir.json(summary.to_str().unwrap())["targets"][0];
        assert_eq!((findings(stopped).len(), &stopped["run"]["finished"]), (1, &Value::Bool(false)));
        assert_eq!(substance(&dir.reports(&arguments).1[0]), substance(&whole));
    }
}

#[test]
fn a_class_is_judged_again_only_where_something_changed() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.submit("class/a.ml", NEVER_HANGS);
    dir.submit_with("class/b.ml", &[]);
    // No two runs take the same time to seven digits.
    let seconds = |more: &[&str]| {
        let reports = dir.reports(&[&["validate", "class", "--count", "300"], more].concat()).1;
        [0, 1].map(|student| reports[student]["run"]["seconds"].as_f64().unwrap() as f32)
    };
    let mut before = seconds(&[]);
    let mut judged_again = |more: &[&str]| {
        let now = seconds(more);
        let again = [0, 1].map(|student| now[student] != before[student]);
        before = now;
        again
    };
    assert_eq!(judged_again(&[]), [false, false]);
    dir.write("class/a.small21", "--changed or");
    assert_eq!(judged_again(&[]), [true, false]);
    dir.submit("class/b.ml", NEVER_HANGS);
    assert_eq!(judged_again(&[]), [false, true]);
    assert_eq!(judged_again(&["--seed", "1"]), [true, true]);
}

#[test]
fn the_reference_agrees_in_each_base_with_every_extension() {
    require_ocaml!();
    for dialect in ["small21", "small21+all", "small20", "small20+arrays+nat"] {
        let (status, reports) = TestDir::new().reports(&["fuzz", "--dialect", dialect, "--count", "8000"]);
        let report = &reports[0];
        assert_eq!(
            (status, text(report, "target"), &report["notes"][0]),
            (0, "reference", &Value::Null),
            "{report:#}"
        );
        assert!(
            report["tally"]["errors"].as_object().unwrap().values().all(|count| count != 0),
            "{report:#}"
        );
    }
}

#[test]
fn the_written_rules_show_where_the_course_departs_from_them() {
    require_ocaml!();
    let (status, reports) = TestDir::new().reports(&[
        "fuzz",
        "--against",
        "reference",
        "--codes",
        "definition",
        "--count",
        ENOUGH,
    ]);
    assert_eq!(status, 1);
    assert!(findings(&reports[0]).iter().all(|finding| finding["kind"] == "code"));
    // The wrong code for an unbound name must not account for the others.
    for (written, course) in
        [("E19", "E39"), ("E5", "E4"), ("E44", "E43"), ("E18", "SystemErrorE"), ("E30.1", "E30")]
    {
        let shows = |found: &Value| {
            found["expected"] == format!("error {written}") && found["actual"] == format!("error {course}")
        };
        assert!(findings(&reports[0]).iter().any(shows), "{written} for {course}");
    }
}

#[test]
fn without_ocaml_fuzz_checks_the_rust_side_and_says_so() {
    let dir = TestDir::new();
    let without_ocaml = |arguments: &[&str]| {
        let mut command = dir.command(arguments);
        command.env("PATH", dir.path("nowhere"));
        Ran::from(command)
    };
    let alone = without_ocaml(&["fuzz", "--count", ENOUGH]);
    assert!(
        alone.status == 0
            && alone.out.contains("no OCaml was compared")
            && alone.out.split_whitespace().collect::<String>().contains("aptinstallocaml`"),
        "{alone:?}"
    );
    assert_eq!(without_ocaml(&["fuzz", "--against", "reference"]).status, 2);
}

#[test]
fn generated_cases_replay_and_end_in_the_error_asked_for() {
    let dir = TestDir::new();
    dir.run(&["gen", "--out", "cases", "--dialect", "small21+all", "--count", "40"]);
    assert_eq!(dir.run(&["replay", "cases"]).ending(), (0, "40 passed, 0 failed"));
    dir.run(&["gen", "--out", "named", "--error", "Return-Mismatch", "--count", "10"]);
    let named = dir.files("named");
    assert_eq!(named.len(), 10);
    assert!(named.iter().all(|file| dir.read(&format!("named/{file}")).contains("// expect: error E65\n")));
}

#[test]
fn gen_overwrites_nothing_and_explains_an_unreachable_error() {
    let dir = TestDir::new();
    dir.write("cases/well-000000.s21", "mine");
    for _ in 0..2 {
        dir.run(&["gen", "--out", "cases", "--kind", "well", "--count", "2"]);
    }
    assert_eq!((dir.read("cases/well-000000.s21").as_str(), dir.files("cases").len()), ("mine", 3));
    let ran = dir.run(&["gen", "--out", "cases", "--error", "assign-index"]);
    assert!(ran.status == 2 && ran.err.contains("--dialect small21+for"), "{ran:?}");
}
