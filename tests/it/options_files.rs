//! What a student's options file can do, and what it cannot reach.

use std::os::unix::fs::symlink;

use small21_testbed::require_ocaml;

use crate::submissions::{findings, text};
use crate::test_dir::TestDir;

/// A message about a file with this text would quote it.
pub const PRIVATE: &str = "let progSem = the_instructors_secret";

/// Runs `validate`, and gives its only report, after checking that nothing shown or saved quotes [`PRIVATE`].
fn report_without_leak(dir: &TestDir, arguments: &[&str]) -> serde_json::Value {
    let ran = dir.run(&[&["validate", "--count", "300"], arguments].concat());
    let saved = dir.files("small21-out").into_iter().map(|file| dir.path(&format!("small21-out/{file}")));
    let saved = saved.map(|file| String::from_utf8_lossy(&std::fs::read(file).unwrap()).into_owned());
    for text in saved.chain([ran.out, ran.err]) {
        assert!(!text.contains("instructors_secret"), "{text}");
    }
    dir.json("small21-out/summary.json")["targets"][0].take()
}

#[test]
fn a_path_that_leaves_her_folder_is_left_out_and_she_is_still_judged() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.submit("class/rossi/main.ml", "faults/open/classroom-or-exclusive");
    dir.submit("course.ml", "faults/open/classroom-or-exclusive");
    dir.write("private.laws", PRIVATE);
    dir.write("private.ml", PRIVATE);
    symlink(dir.path("private.laws"), dir.path("class/rossi/link.laws")).unwrap();
    symlink("../..", dir.path("class/rossi/up")).unwrap();
    let absolute = format!("--laws {}", dir.path("private.laws").display());
    for option in [
        "--laws ../../private.laws",
        "--laws ../../absent.laws",
        "--laws link.laws",
        "--baseline up/private.ml",
        "--baseline ../../course.ml",
        &absolute,
    ] {
        dir.write("class/rossi/main.small21", option);
        let report = report_without_leak(&dir, &["class/rossi/main.ml", "--trust-options-file"]);
        assert_eq!((text(&report, "verdict"), findings(&report).len()), ("fail", 1), "{option}");
        assert!(report.to_string().contains(&format!("`{option}` was not used")), "{report:#}");
    }
}

#[test]
fn laws_that_were_left_out_are_no_pass() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.submit_with("own/rossi.ml", &[]);
    dir.write("private.laws", PRIVATE);
    dir.write("own/rossi.small21", "--laws ../private.laws");
    let report = dir.validate("own/rossi.ml", &[]);
    assert_eq!(text(&report, "verdict"), "inconclusive");
    assert!(text(&report, "reason").starts_with("`--laws ../private.laws` was not used"), "{report:#}");
}

#[test]
fn an_options_file_that_is_a_link_is_not_followed() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.submit_with("own/rossi.ml", &[]);
    dir.write("private.small21", "the_instructors_secret x");
    symlink("../private.small21", dir.path("own/rossi.small21")).unwrap();
    let report = report_without_leak(&dir, &["own/rossi.ml"]);
    assert!(report["warnings"].to_string().contains("rossi.small21 was not read"), "{report:#}");
}
