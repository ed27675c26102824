//! What an instructor sees of a class: in the terminal, the CSV file, the workbook, JUnit and the page.

use std::collections::HashMap;
use std::io::Read;

use small21_oracle::summary::{Claim, Finding, TargetReport};
use small21_testbed::require_ocaml;

use crate::submissions::{ENOUGH, text};
use crate::summaries::{failing, finding, passing, student};
use crate::test_dir::TestDir;

type Row = HashMap<String, String>;

fn csv_rows(dir: &TestDir) -> Vec<Row> {
    csv::Reader::from_path(dir.path("out/class.csv")).unwrap().deserialize().map(Result::unwrap).collect()
}

/// The rows of the workbook, in which a cell that is not text has `number` before it. None may be a formula.
fn workbook_rows(dir: &TestDir, name: &str) -> Vec<Row> {
    let mut workbook = zip::ZipArchive::new(std::fs::File::open(dir.path(name)).unwrap()).unwrap();
    let [strings, sheet] = ["xl/sharedStrings.xml", "xl/worksheets/sheet1.xml"].map(|part| {
        let mut xml = String::new();
        workbook.by_name(part).unwrap().read_to_string(&mut xml).unwrap();
        xml
    });
    let [strings, sheet] = [&strings, &sheet].map(|xml| roxmltree::Document::parse(xml).unwrap());
    assert!(!sheet.descendants().any(|node| node.has_tag_name("f")));
    let strings: Vec<_> = strings
        .descendants()
        .filter(|node| node.has_tag_name("t"))
        .map(|node| node.text().unwrap())
        .collect();
    let value = |cell: roxmltree::Node| match (
        cell.attribute("t"),
        cell.first_child().and_then(|value| value.text()),
    ) {
        (Some("s"), Some(index)) => strings[index.parse::<usize>().unwrap()].to_owned(),
        (_, number) => number.map(|number| format!("number {number}")).unwrap_or_default(),
    };
    let mut rows =
        sheet.descendants().filter(|node| node.has_tag_name("row")).map(|row| row.children().map(value));
    let headings: Vec<_> = rows.next().unwrap().collect();
    rows.map(|row| headings.iter().cloned().zip(row).collect()).collect()
}

fn column<'r>(rows: &'r [Row], heading: &str) -> Vec<&'r str> {
    rows.iter().map(|row| row[heading].as_str()).collect()
}

/// With a loop, a claim that she would pass by, and a fault of the course's.
fn claimant() -> TargetReport {
    let claim =
        Claim { option: "--changed or".into(), programs: 732, accepted: false, example: Some(finding(77)) };
    let inherited = Finding { inherited: true, sentence: "The label is not found.".into(), ..finding(5) };
    TargetReport {
        dialect: "small21+for".into(),
        claims: vec![claim],
        findings: vec![inherited],
        ..passing("")
    }
}

#[test]
fn the_feature_the_claims_and_the_inherited_faults_stand_beside_every_verdict() {
    let dir = TestDir::new();
    let terminal = dir.report([student("Élève B", claimant()), student("Student A", passing(""))]).out;
    let (csv, workbook) = (csv_rows(&dir), workbook_rows(&dir, "out/class.xlsx"));
    let files = ["out/junit.xml", "out/report.html", "out/Élève-B/report.html"].map(|file| dir.read(file));
    let alone = TestDir::new().report([claimant()]).out;
    for shown in
        files.into_iter().chain([terminal, alone, format!("{:?}", csv[1]), format!("{:?}", workbook[1])])
    {
        for part in [
            "inconclusive",
            "verified",
            "A counted loop",
            "not accepted: --changed or, in 732",
            "The label is not found",
        ] {
            assert!(shown.contains(part), "no {part:?} in {shown}");
        }
    }
    let own = dir.read("out/Élève-B/report.html");
    assert!(own.contains("int x = 77;") && own.contains("--trust-options-file"), "{own}");
    assert_eq!(column(&workbook, "inherited"), ["number 0", "number 1"]);
}

#[test]
fn the_courses_own_file_is_no_plain_pass_in_a_class() {
    let dir = TestDir::new();
    let with_a_loop = TargetReport { dialect: "small21+for".into(), ..passing("") };
    let terminal = dir.report([student("A", passing("")), student("B", with_a_loop)]).out;
    assert!(
        terminal.contains("2 pass (1 adds nothing)")
            && terminal.contains("A        pass (adds nothing)  none"),
        "{terminal}"
    );
    assert_eq!(column(&workbook_rows(&dir, "out/class.xlsx"), "verdict"), ["pass (adds nothing)", "pass"]);
    let csv = csv_rows(&dir);
    assert_eq!(
        (column(&csv, "verdict"), column(&csv, "feature")),
        (vec!["pass"; 2], vec!["none", "verified"])
    );
    assert_eq!(dir.read("out/junit.xml").matches("<skipped message=\"It adds no construct").count(), 1);
    let pages =
        ["A", "B"].map(|name| dir.read(&format!("out/{name}/report.html")).contains("pass (adds nothing)"));
    assert_eq!(pages, [true, false]);
}

#[test]
fn names_stay_text_in_both_spreadsheets_and_are_junits_classes() {
    let dir = TestDir::new();
    let names = ["0042", "1-2", "612345", "=1+1", "A. Student", "Élève B"];
    dir.report(names.map(|name| student(name, passing(""))));
    assert_eq!(column(&workbook_rows(&dir, "out/class.xlsx"), "student"), names);
    assert_eq!(
        column(&csv_rows(&dir), "student"),
        ["'0042", "'1-2", "612345", "'=1+1", "A. Student", "Élève B"]
    );
    let junit = dir.read("out/junit.xml");
    let junit = roxmltree::Document::parse(&junit).unwrap();
    let verdicts = junit.descendants().filter(|node| node.attribute("name") == Some("verdict"));
    let classes: Vec<_> = verdicts.filter_map(|test| test.attribute("classname")).collect();
    assert_eq!(classes, ["0042", "1-2", "612345", "=1+1", "A_ Student", "Élève B"]);
    let released = "\u{feff}file,dialect,verdict,findings,inherited,notes,programs,compared,unknown_constructors,reason,first_finding,";
    assert!(dir.read("out/class.csv").starts_with(released));
}

#[test]
fn a_workbook_with_marks_in_it_is_kept_and_stops_no_run() {
    let dir = TestDir::new();
    dir.report([student("A", passing(""))]);
    dir.write("out/class.xlsx", "marks");
    let ran = dir.report([student("A", failing("", [finding(1)]))]);
    assert!(ran.status == 1 && ran.err.contains("class.2.xlsx"), "{ran:?}");
    assert_eq!(dir.read("out/class.xlsx"), "marks");
    assert_eq!(column(&workbook_rows(&dir, "out/class.2.xlsx"), "verdict"), ["fail"]);
}

#[test]
fn a_finding_that_most_share_is_pointed_out_to_the_instructor_alone() {
    let class = |sharers: u64, size: u64| {
        let dir = TestDir::new();
        // The fault shrinks to another program in each file, and each has a fault of her own besides.
        let shared = |number| Finding { keys: vec!["step or".to_owned().into()], ..finding(number) };
        let findings =
            |number| (number < sharers).then(|| shared(number)).into_iter().chain([finding(100 + number)]);
        let report =
            |number: u64| student(&format!("S{number}"), failing("", Vec::from_iter(findings(number))));
        let terminal = dir.report(Vec::from_iter((0..size).map(report))).out;
        assert!(!dir.read("out/S0/report.html").contains("probably"));
        let counts = column(&csv_rows(&dir), "probably_the_courses").concat();
        (
            counts,
            [terminal, dir.read("out/report.html")]
                .map(|shown| shown.matches("students have this finding").count()),
        )
    };
    assert_eq!(class(3, 5), ("11100".into(), [1, 1]));
    assert_eq!(class(3, 6), ("000000".into(), [0, 0]));
    assert_eq!(class(2, 3), ("000".into(), [0, 0]));
}

#[test]
fn her_own_baseline_is_a_claim_under_the_name_that_she_gave_it() {
    require_ocaml!();
    let dir = TestDir::new();
    for file in ["class/a/main.ml", "class/a/.old.ml"] {
        dir.submit(file, "faults/open/classroom-or-exclusive");
    }
    dir.write("class/a/main.small21", "--baseline .old.ml");
    dir.write("class/b/slides.pdf", "");
    let judge =
        |more: &[&str]| dir.reports(&[&["validate", "class", "--count", ENOUGH], more].concat()).1.remove(0);
    let claimed = judge(&[]);
    assert_eq!(
        (text(&claimed, "verdict"), text(&claimed["claims"][0], "option")),
        ("inconclusive", "--baseline .old.ml")
    );
    assert!(!claimed.to_string().contains("small21-scratch"), "{claimed:#}");
    let seconds = |report: &serde_json::Value| report["run"]["seconds"].as_f64().unwrap() as f32;
    assert_eq!(seconds(&judge(&[])), seconds(&claimed), "she was judged again");
    assert_eq!(text(&judge(&["--trust-options-file"]), "verdict"), "pass");
}
