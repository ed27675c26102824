//! What users stored must open in every later release.
//!
//! `tests/stored/format-1` is what `small21 validate rossi.ml` wrote for a copy of
//! `examples/faulty.ml`, less the pages, which nothing reads back.
//! Never regenerate it: a new format gets a new folder beside it.

use small21_testbed::{Style, require_ocaml};

use crate::test_dir::{TestDir, checkout};

fn with_stored_results() -> TestDir {
    let (dir, stored) = (TestDir::new(), checkout("tests/stored/format-1"));
    for file in dir.files(&stored).into_iter().chain([".small21/manifest.json".to_owned()]) {
        dir.write(&format!("old/{file}"), dir.read(&format!("{stored}/{file}")));
    }
    dir
}

#[test]
fn stored_results_merge_replay_and_join_a_corpus() {
    let dir = with_stored_results();
    assert_eq!(dir.run(&["merge", "old", "--out", "new"]).status, 1);
    let [old, new] =
        ["old", "new"].map(|folder| dir.json(&format!("{folder}/summary.json"))["targets"][0].take());
    for field in [
        "/target",
        "/dialect",
        "/verdict",
        "/compared",
        "/tally/errors",
        "/findings/0/case",
        "/findings/0/count",
    ] {
        assert_eq!(new.pointer(field).unwrap(), old.pointer(field).unwrap(), "{field}");
    }
    let findings = old["findings"].as_array().unwrap().len();
    assert_eq!(dir.run(&["replay", "old"]).out, format!("{findings} passed, 0 failed\n"));
    assert_eq!(dir.run(&["corpus", "add", "old", "--to", "cases"]).status, 0);
    assert_eq!(dir.files("cases").len(), findings);
}

#[test]
fn a_new_run_takes_over_a_stored_folder_and_says_what_is_fixed() {
    require_ocaml!();
    let dir = with_stored_results();
    dir.write("rossi.ml", Style::Classroom.source("small21+for".parse().unwrap()).unwrap());
    let ran = dir.run(&["validate", "rossi.ml", "--count", "3000", "--out", "old"]);
    assert!(ran.status == 0 && ran.out.contains("Now fixed"), "{ran:?}");
    assert!(!dir.path("old/rossi/finding-1.s21").exists());
}

#[test]
fn a_summary_may_lack_fields_or_have_unknown_ones() {
    let dir = TestDir::new();
    let summary = serde_json::json!({"format": 1, "later": true, "targets": [{
        "target": "a.ml", "verdict": "fail", "later": [], "findings": [{"kind": "code", "program": "Program p { }"}]
    }]});
    dir.write("in/summary.json", summary.to_string());
    let ran = dir.run(&["merge", "in", "--out", "out"]);
    assert!(ran.status == 1 && ran.out.contains("the error codes differ"), "{ran:?}");
    assert_eq!(dir.read("out/a/finding-1.s21"), "Program p { }");
}
