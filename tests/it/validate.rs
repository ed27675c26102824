//! Verdicts on students' files.

use small21_testbed::{Patch, require_ocaml};

use crate::submissions::{ENOUGH, findings, text};
use crate::test_dir::{TestDir, checkout};

#[test]
fn a_correct_file_passes_and_is_left_as_it_was() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.submit_with("rossi è.ml", &[]);
    let before = dir.read("rossi è.ml");
    let (status, reports) = dir.reports(&["validate", "rossi è.ml"]);
    assert_eq!((status, text(&reports[0], "verdict"), findings(&reports[0])), (0, "pass", &[][..]));
    assert!(reports[0]["compared"].as_u64().unwrap() >= 2000);
    assert_eq!(dir.read("rossi è.ml"), before);
}

#[test]
fn the_published_faults_are_caught_in_both_styles() {
    require_ocaml!();
    let dir = TestDir::new();
    for style in ["", "classroom-"] {
        for project in ["for", "nat", "arrays", "pointers"] {
            dir.submit(
                &format!("class/{style}{project}.ml"),
                &format!("faults/open/{style}published-{project}"),
            );
        }
    }
    let (status, reports) = dir.reports(&["validate", "class", "--count", "6000"]);
    assert_eq!((status, reports.len()), (1, 8));
    for report in &reports {
        assert_eq!((text(report, "verdict"), findings(report).len()), ("fail", 1), "{report:#}");
    }
}

#[test]
fn every_misbehaving_file_gets_its_verdict_and_stops_no_other() {
    require_ocaml!();
    let (dir, patches) = (TestDir::new(), Patch::list("misbehaving").unwrap());
    patches.iter().for_each(|patch| dir.submit(&format!("{}.ml", patch.name), &patch.name));
    let (_, reports) = dir.reports(&["validate", "misbehaving", "--count", "2500"]);
    assert_eq!(reports.len(), patches.len());
    for patch in patches {
        let report = reports.iter().find(|report| report["target"] == format!("{}.ml", patch.name)).unwrap();
        assert_eq!(text(report, "verdict"), patch.verdict.to_string(), "{report:#}");
    }
}

#[test]
fn all_quirks_together_change_no_verdict() {
    require_ocaml!();
    let (dir, quirks) = (TestDir::new(), Patch::list("quirks").unwrap());
    // The others put their text where this one ends the module.
    let quirks: Vec<_> =
        quirks.iter().map(|patch| patch.name.as_str()).filter(|name| *name != "quirks/in-a-module").collect();
    dir.submit_with("correct.ml", &quirks);
    dir.submit_with("faulty.ml", &[&["faults/open/classroom-or-exclusive"], &quirks[..]].concat());
    assert_eq!(text(&dir.validate("correct.ml", &[]), "verdict"), "pass");
    assert_eq!(findings(&dir.validate("faulty.ml", &[])).len(), 1);
}

#[test]
fn too_few_programs_are_no_pass() {
    require_ocaml!();
    let (status, reports) =
        TestDir::new().reports(&["validate", &checkout("examples/correct.ml"), "--count", "500"]);
    assert_eq!((status, text(&reports[0], "verdict")), (3, "inconclusive"));
    assert!(text(&reports[0], "reason").contains("a pass needs 2000"));
}

#[test]
fn a_path_without_submissions_is_an_error() {
    let dir = TestDir::new();
    dir.write("empty/notes.txt", "");
    for (path, cause) in [("empty", "no .ml file"), ("absent.ml", "cannot read absent.ml")] {
        let ran = dir.run(&["validate", path]);
        assert!(ran.status == 2 && ran.err.contains(cause), "{ran:?}");
    }
}

#[test]
fn the_baselines_faults_are_inherited_and_the_students_are_not() {
    require_ocaml!();
    let dir = TestDir::new();
    let inherited = "faults/open/classroom-or-exclusive";
    dir.submit_with("course.ml", &[inherited]);
    dir.submit_with("innocent.ml", &["dialects/for", inherited]);
    dir.submit_with("guilty.ml", &[inherited, "faults/open/classroom-false-if-forgets"]);
    let marks = |file| {
        let report = dir.validate(file, &["--baseline", "course.ml"]);
        let marks: Vec<_> = findings(&report).iter().map(|finding| finding["inherited"] == true).collect();
        (text(&report, "verdict").to_owned(), marks)
    };
    assert_eq!(marks("innocent.ml"), ("pass".to_owned(), vec![true]));
    assert_eq!(marks("guilty.ml"), ("fail".to_owned(), vec![false, true]));
}

#[test]
fn the_option_that_a_finding_names_excuses_it() {
    require_ocaml!();
    let dir = TestDir::new();
    for (fault, option) in
        [("or-exclusive", "--changed or"), ("var-bare-code", "--allow var-type-not-simple-bare=E4")]
    {
        let file = format!("{fault}.ml");
        dir.submit(&file, &format!("faults/open/classroom-{fault}"));
        assert_eq!(text(&findings(&dir.validate(&file, &[]))[0], "excuse"), option);
        let excused = dir.validate(&file, &option.split(' ').collect::<Vec<_>>());
        assert_eq!(text(&excused, "verdict"), "pass", "{excused:#}");
        assert!(excused["tally"]["excused"][option].as_u64().unwrap() > 0);
    }
}

#[test]
fn a_mistake_in_an_options_file_gets_its_line() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.submit_with("rossi.ml", &[]);
    dir.write("rossi.small21", "--changed or\n--chagned if\n");
    let report = dir.validate("rossi.ml", &[]);
    assert_eq!(text(&report, "verdict"), "unusable");
    assert!(text(&report, "reason").contains("line 2: `chagned` is not an option"), "{report:#}");
}

#[test]
fn an_options_file_cannot_name_just_any_file_or_make_a_submission_its_own_baseline() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.submit("rossi.ml", "faults/open/classroom-or-exclusive");
    dir.write("marks.txt", "private");
    for (option, cause) in
        [("--laws marks.txt", "is not a .laws file"), ("--baseline rossi.ml", "its own baseline")]
    {
        dir.write("rossi.small21", option);
        let report = dir.validate("rossi.ml", &[]);
        assert!(report["verdict"] == "unusable" && text(&report, "reason").contains(cause), "{report:#}");
    }
}

#[test]
fn after_a_fix_the_earlier_finding_is_reported_fixed() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.submit("rossi.ml", "faults/open/classroom-or-exclusive");
    let before = dir.validate("rossi.ml", &[]);
    dir.submit_with("rossi.ml", &[]);
    let after = dir.validate("rossi.ml", &[]);
    assert_eq!(text(&after, "verdict"), "pass");
    assert_eq!(after["fixed"][0]["program"], findings(&before)[0]["program"]);
}

#[test]
fn a_command_is_a_target_too() {
    let dir = TestDir::new();
    let command = |options| format!("cmd:'{}' run {options}", env!("CARGO_BIN_EXE_small21"));
    let report =
        |options, count| dir.reports(&["fuzz", "--against", &command(options), "--count", count]).1.remove(0);
    assert_eq!(text(&report("", ENOUGH), "verdict"), "pass");
    let other_codes = report("--codes definition", "24");
    assert!(findings(&other_codes).iter().all(|finding| finding["kind"] == "code"));
    assert_eq!(text(&other_codes, "verdict"), "fail");
}
