//! The results folder: what it holds, and what it never touches.

use serde_json::json;
use small21_testbed::{Patch, require_ocaml};

use crate::summaries::{failing, finding, passing};
use crate::test_dir::TestDir;

#[test]
fn each_submission_has_a_folder_that_tells_nothing_of_the_others() {
    let dir = TestDir::new();
    dir.report([
        failing("class/rossi/main.ml", [finding(11)]),
        failing("class/bianchi/main.ml", [finding(22)]),
    ]);
    let expected = "bianchi-main/finding-1.s21 bianchi-main/report.html bianchi-main/summary.json \
        class.csv class.xlsx junit.xml report.html \
        rossi-main/finding-1.s21 rossi-main/report.html rossi-main/summary.json summary.json";
    assert_eq!(dir.files("out").join(" "), expected);
    for file in dir.files("out/rossi-main") {
        let text = dir.read(&format!("out/rossi-main/{file}"));
        assert!(
            text.contains("int x = 11;") && !text.contains("bianchi") && !text.contains("x = 22"),
            "{file}"
        );
    }
    let own = &dir.json("out/rossi-main/summary.json")["targets"][0]["findings"][0];
    assert_eq!(own["replay"], "small21 replay finding-1.s21 --against main.ml");
    assert_eq!(dir.run(&["replay", "out"]).ending(), (0, "2 passed, 0 failed"));
}

#[test]
fn names_that_look_alike_stay_apart() {
    let dir = TestDir::new();
    let names = ["a b.ml", "a-b.ml", "A b.ml", "../...ml", "cmd:x", "cmd:y", &"é".repeat(400)];
    dir.report(
        names.iter().zip(1..).map(|(name, value)| failing(name, [finding(value)])).collect::<Vec<_>>(),
    );
    for (target, value) in dir.json("out/summary.json")["targets"].as_array().unwrap().iter().zip(1..) {
        let file = target["findings"][0]["file"].as_str().unwrap();
        assert_eq!(dir.read(&format!("out/{file}")), finding(value).case);
    }
    assert_eq!(dir.files("out").iter().filter(|file| file.ends_with(".s21")).count(), names.len());
}

#[test]
fn the_replay_command_is_quoted_for_a_shell() {
    let dir = TestDir::new();
    let mut report = failing("-d'Angelo $(x).ml", [finding(1)]);
    report.run.codes = "definition".into();
    dir.report([report]);
    let summary = dir.json("out/summary.json");
    let words = shlex::split(summary["targets"][0]["findings"][0]["replay"].as_str().unwrap()).unwrap();
    let file = "out/d-Angelo-x/finding-1.s21";
    assert_eq!(
        words,
        ["small21", "replay", file, "--against", "./-d'Angelo $(x).ml", "--codes", "definition"]
    );
}

#[test]
fn a_new_run_removes_its_own_stale_files_and_no_others() {
    let dir = TestDir::new();
    dir.report([failing("a.ml", [finding(1), finding(2), finding(3)]), failing("b.ml", [finding(4)])]);
    let theirs = ["out/marks.txt", "out/a/finding-1.s21", "out/a/finding-3.s21", "out/a/mine.s21"];
    theirs.iter().for_each(|file| dir.write(file, "mine"));
    for _ in 0..2 {
        dir.report([failing("a.ml", [finding(5)])]);
        assert_eq!(theirs.map(|file| dir.read(file)), ["mine"; 4]);
        assert_eq!(dir.json("out/summary.json")["targets"][0]["findings"][0]["file"], "a/finding-1.2.s21");
        assert_eq!(dir.read("out/a/finding-1.2.s21"), finding(5).case);
        assert!(!dir.path("out/a/finding-2.s21").exists());
        assert_eq!(dir.read("out/b/finding-1.s21"), finding(4).case);
    }
}

#[test]
fn an_unknown_or_edited_file_with_a_fixed_name_is_refused() {
    for name in ["summary.json", "junit.xml", "class.csv", "report.html"] {
        for after_a_run in [false, true] {
            let (dir, file) = (TestDir::new(), format!("out/{name}"));
            if after_a_run {
                dir.report([passing("a.ml")]);
            }
            dir.write(&file, "mine");
            let ran = dir.report([passing("a.ml")]);
            assert!(ran.status == 2 && ran.err.contains(&file) && ran.err.contains("--out"), "{ran:?}");
            assert_eq!(dir.read(&file), "mine");
        }
    }
}

#[cfg(unix)]
#[test]
fn links_out_of_the_folder_are_not_followed() {
    use std::os::unix::fs::symlink;

    let dir = TestDir::new();
    dir.report([failing("a.ml", [finding(1)]), failing("b.ml", [finding(2)])]);
    std::fs::rename(dir.path("out/a"), dir.path("kept")).unwrap();
    symlink(dir.path("kept"), dir.path("out/a")).unwrap();
    std::fs::remove_file(dir.path("out/b/finding-1.s21")).unwrap();
    symlink(dir.path("absent"), dir.path("out/b/finding-1.s21")).unwrap();

    assert_eq!(dir.report([failing("a.ml", [finding(3)]), failing("b.ml", [finding(4)])]).status, 1);
    assert_eq!(dir.read("kept/finding-1.s21"), finding(1).case);
    assert_eq!(dir.read("out/a-2/finding-1.s21"), finding(3).case);
    assert!(!dir.path("absent").exists());
}

#[test]
fn a_manifest_cannot_name_files_outside_the_folder() {
    let dir = TestDir::new();
    dir.report([failing("a.ml", [finding(1)])]);
    dir.write("outside.s21", finding(1).case);
    let mut manifest = dir.json("out/.small21/manifest.json");
    for path in ["../outside.s21", "a/../../outside.s21", dir.path("outside.s21").to_str().unwrap()] {
        manifest[path] = manifest["a/finding-1.s21"].clone();
    }
    dir.write("out/.small21/manifest.json", manifest.to_string());
    assert_eq!(dir.report([passing("a.ml")]).status, 0);
    assert!(dir.path("outside.s21").exists() && !dir.path("out/a/finding-1.s21").exists());
}

#[test]
fn a_newer_format_is_refused_by_its_number() {
    let dir = TestDir::new();
    dir.write("new/summary.json", json!({"format": 99, "targets": "any shape"}).to_string());
    dir.store("in", [passing("a.ml")]);
    for arguments in [["merge", "new", "--out", "out"], ["merge", "in", "--out", "new"]] {
        let ran = dir.run(&arguments);
        assert!(ran.status == 2 && ran.err.contains("format 99") && ran.err.contains("update"), "{ran:?}");
    }
}

#[test]
fn earlier_findings_outlast_runs_on_other_files_and_a_broken_draft() {
    require_ocaml!();
    let dir = TestDir::new();
    let fault = Patch::load("faults/open/less-by-subtraction").unwrap();
    let validate = |file, text: &str| {
        dir.write(file, text);
        dir.run(&["validate", file, "--count", "3000"])
    };
    assert_eq!(validate("rossi.ml", &fault.source().unwrap()).status, 1);
    assert_eq!(validate("bianchi.ml", "let x = ").status, 2);
    assert_eq!(validate("rossi.ml", "let x = ").status, 2);
    let mended = validate("./rossi.ml", &fault.unpatched().unwrap());
    assert!(mended.status == 0 && mended.out.contains("Now fixed"), "{mended:?}");
}
