//! The instructor's list of students and their options.

use small21_testbed::require_ocaml;

use crate::archives::{INTERPRETER, moodle, zip};
use crate::submissions::{ENOUGH, text};
use crate::test_dir::{TestDir, utf16};

#[test]
fn each_student_gets_her_rows_options_in_place_of_her_own() {
    require_ocaml!();
    let dir = TestDir::new();
    for student in ["Student A", "Élève B"] {
        dir.submit(&format!("class/{student}/main.ml"), "faults/open/classroom-or-short-circuit");
        dir.write(&format!("class/{student}/main.small21"), "--changed or\nnot even an option");
    }
    dir.submit("lists/lazy or.ml", "faults/open/classroom-or-short-circuit");
    let roster =
        "\u{feff}Student\tOptions\r\nb eleve\t'--baseline lazy or.ml\r\nStudent A\t\r\nStudent C\t\r\n";
    dir.write("lists/roster.csv", utf16(roster, u16::to_le_bytes));
    let reports = dir.reports(&["validate", "class", "--roster", "lists/roster.csv", "--count", ENOUGH]).1;
    let rows: Vec<_> =
        reports.iter().map(|report| [text(report, "student"), text(report, "verdict")]).collect();
    assert_eq!(rows, [["Student A", "fail"], ["Élève B", "pass"], ["Student C", "unusable"]]);
    assert!(text(&reports[2], "reason").starts_with("nothing was handed in"));
}

#[test]
fn a_name_that_matches_nobody_or_two_is_said() {
    let dir = TestDir::new();
    let students =
        [("Alfa Uno", 1), ("Alfa Uno", 2), ("Beta Due", 3), ("Beta Due", 4), ("DGamma Tre", 5), ("Zeta", 6)];
    dir.write("class.zip", zip(students.map(|(name, number)| (moodle(name, number) + "/a.ml", INTERPRETER))));
    let roster = "student;options\nUno Alfa;--changed or\nBeta Due_4;--changed or\nD'Gamma;\nOmega;\n";
    dir.write("roster.csv", roster);
    let (reports, ran) = dir.sorted_out(&["class.zip", "--roster", "roster.csv"]);
    let listed: Vec<_> =
        reports.iter().map(|report| report["handed_in"]["listed_as"].as_str().unwrap_or("-")).collect();
    assert_eq!(listed, ["-", "-", "-", "Beta Due_4", "D'Gamma", "-", "-"]);
    for note in [
        "Uno Alfa, on line 2 of the roster, is ambiguous",
        "write `Alfa Uno_2`",
        "D'Gamma, on line 4 of the roster, was taken to be class.zip/DGamma Tre",
        "Omega, on line 5 of the roster, matches no submission",
        "Zeta is not in the roster",
    ] {
        assert!(ran.err.contains(note), "{note}: {}", ran.err);
    }
    assert!(reports[0]["run"]["doubts"].to_string().contains("ambiguous"), "{:#}", reports[0]);
}

#[test]
fn a_late_submission_takes_the_place_of_her_empty_row() {
    let dir = TestDir::new();
    dir.write("roster.csv", "student,options\nStudent A,\nÉlève B,\n");
    for (folder, student) in [("class", "Student A"), ("late", "B Élève")] {
        dir.write(&format!("{folder}/{student}/slides.pdf"), "");
        dir.sorted_out(&[folder, "--roster", "roster.csv"]);
    }
    let shown = dir.json("small21-out/summary.json")["targets"].take();
    let targets: Vec<_> = shown.as_array().unwrap().iter().map(|report| text(report, "target")).collect();
    assert_eq!(targets, ["late/B Élève", "class/Student A"]);
}

#[test]
fn a_mistake_in_the_roster_is_the_instructors_and_stops_the_run() {
    let dir = TestDir::new();
    dir.write("class/a.ml", INTERPRETER);
    dir.write("roster.csv", "student,options\nb,\na,--laws absent.laws\n");
    let ran = dir.run(&["validate", "class", "--roster", "roster.csv"]);
    assert!(
        ran.status == 2 && ran.err.contains("roster.csv: line 3") && ran.err.contains("absent.laws"),
        "{ran:?}"
    );
    assert!(!dir.path("small21-out").exists());
}
