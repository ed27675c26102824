//! What the terminal, the CSV file and the JUnit file say.

use small21_oracle::summary::{Divergence, Finding, Raise, TargetReport, Verdict};

use crate::summaries::{HOSTILE, failing, finding, hostile_class, passing};
use crate::test_dir::{Ran, TestDir};

fn unusable(target: &str) -> TargetReport {
    TargetReport { verdict: Verdict::Unusable, reason: Some("it does not compile".into()), ..passing(target) }
}

fn inconclusive(target: &str) -> TargetReport {
    TargetReport { compared: 5, ..passing(target) }
}

fn assert_shows(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no {part:?} in:\n{text}"));
}

#[test]
fn the_worst_verdict_gives_the_status() {
    let class = [passing("a.ml"), inconclusive("b.ml"), unusable("c.ml"), failing("d.ml", [finding(1)])];
    let statuses = [1, 2, 3, 4].map(|size| TestDir::new().report(&class[..size]).status);
    assert_eq!(statuses, [0, 3, 2, 1]);
}

#[test]
fn a_finding_shows_all_that_its_reader_needs() {
    let finding = Finding {
        rule: Some("A variable takes its value.".into()),
        ocaml: Some("progSem (Prog (…));;".into()),
        excuse: Some("--changed var".into()),
        divergence: Some(Divergence { step: 1, statement: Some("x = 7;".into()), diff: "-[7]\n+[0]".into() }),
        raised: Some(Raise {
            file: None,
            exception: "Not_found".into(),
            line: Some(88),
            source: Some("raise Not_found".into()),
        }),
        ..finding(7)
    };
    let ran = TestDir::new().report([failing("rossi.ml", [finding])]);
    assert_shows(
        &ran.out,
        &[
            "x (L0) is 0, should be 7.",
            "A variable takes its value.",
            "int x = 7;",
            "progSem (Prog (…));;",
            "step 2, in `x = 7;`",
            "- [7]\n    + [0]",
            "Not_found at line 88",
            "--changed var",
            "small21 replay out/rossi/finding-1.s21 --against rossi.ml\n",
            "rossi.ml (small21): fail, 1 finding",
            "2,990 of 3,000 programs",
            "2,000 ok, 990 in an error",
            "1 of 2 reached; not store-full",
            "10 (limit)",
        ],
    );
}

#[test]
fn long_stores_and_many_findings_stay_short() {
    let store = |odd| format!("ok [{}L999<-{odd},{}]", "L1<-0,".repeat(500), "L1<-0,".repeat(500));
    let long = |value| Finding { expected: store(41), actual: store(42), ..finding(value) };
    let ran = TestDir::new().report([failing("a.ml", (1..=40).map(long).collect::<Vec<_>>())]);
    assert_shows(&ran.out, &["L999<-41", "L999<-42", "40 findings", "and 27 more"]);
    assert!(
        ran.out.lines().count() < 100 && ran.out.lines().all(|line| line.chars().count() <= 100),
        "{}",
        ran.out
    );
}

#[test]
fn a_deep_stack_does_not_hide_where_the_traces_part() {
    let diff = format!("{}-[L0<-7]\n+[L0<-0]\n", " {a frame}\n".repeat(50));
    let deep = Finding { divergence: Some(Divergence { diff, ..Divergence::default() }), ..finding(7) };
    assert_shows(&TestDir::new().report([failing("a.ml", [deep])]).out, &["- [L0<-7]\n    + [L0<-0]"]);
}

#[test]
fn a_class_ends_with_its_table() {
    let inherited = Finding { inherited: true, ..finding(2) };
    let ran = TestDir::new().report([passing("niccolò.ml"), failing("b.ml", [finding(1), inherited])]);
    let table = "student     verdict              feature  findings\n\
                 niccolò.ml  pass (adds nothing)  none     0\n\
                 b.ml        fail                 none     1 (+1 inherited)\n";
    assert!(ran.out.ends_with(table), "{}", ran.out);
}

#[test]
fn a_class_shows_what_a_pass_leaves_open() {
    let dir = TestDir::new();
    let partial = TargetReport { not_checked: vec!["the meaning of While".into()], ..passing("b.ml") };
    assert_shows(&dir.report([passing("a.ml"), partial]).out, &["Not checked   the meaning of While"]);
    assert_shows(&dir.read("out/report.html"), &["Not checked: the meaning of While"]);
}

#[test]
fn a_reason_that_stops_every_file_is_given_once() {
    let class = ["a.ml", "b.ML"].map(|name| TargetReport { programs: 0, compared: 0, ..unusable(name) });
    let dir = TestDir::new();
    assert_eq!(dir.report(class).out.matches("it does not compile").count(), 1);
    assert!(dir.path("out/b/report.html").is_file());
}

#[test]
fn colour_is_only_for_those_who_want_it() {
    let dir = TestDir::new();
    dir.store("in", [passing("a.ml")]);
    let is_coloured = |settings: &[&str]| {
        let mut command = dir.command(&["merge", "in", "--out", "out"]);
        command.envs(settings.iter().map(|setting| (setting, "1")));
        Ran::from(command).out.contains('\x1b')
    };
    assert_eq!(
        [&[][..], &["CLICOLOR_FORCE"], &["CLICOLOR_FORCE", "NO_COLOR"]].map(is_coloured),
        [false, true, false]
    );
}

#[test]
fn students_text_stays_text() {
    let dir = TestDir::new();
    let mut outputs = vec![dir.report(&hostile_class()[..1]).out, dir.report(hostile_class()).out];
    let mut coloured = dir.command(&["merge", "in", "--out", "out"]);
    coloured.env("CLICOLOR_FORCE", "1");
    outputs.push(Ran::from(coloured).out.replace("\x1b[31m  ", "").replace("\x1b[31mfail", ""));
    outputs.push(dir.run(&["merge", "in", "--out", "out", "--json"]).out);
    outputs.extend(["class.csv", "junit.xml", "report.html"].map(|file| dir.read(&format!("out/{file}"))));
    for output in &outputs {
        assert!(output.contains("alert(1)"), "{output}");
        assert!(
            !output.contains(['\u{9b}', '\u{202e}', '\x07', '\u{ffff}']) && !output.contains("\x1b[31m"),
            "{output}"
        );
    }
    assert!(dir.json("out/summary.json")["targets"][0]["target"].as_str().unwrap().starts_with(HOSTILE));

    let table = dir.read("out/class.csv");
    for delimiter in *b",;" {
        let mut reader =
            csv::ReaderBuilder::new().delimiter(delimiter).flexible(true).from_reader(table.as_bytes());
        let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
        assert_eq!(rows.len(), 2);
        assert!(rows.iter().flatten().all(|cell| !cell.starts_with(['=', '+', '-', '@'])), "{table}");
    }
    let junit = dir.read("out/junit.xml");
    assert!(
        !roxmltree::Document::parse(&junit).unwrap().descendants().any(|node| node.has_tag_name("script"))
    );
}

#[test]
fn junit_is_green_only_for_a_pass() {
    let dir = TestDir::new();
    let inherited = Finding { inherited: true, ..finding(3) };
    dir.report([
        passing("a"),
        failing("b", [finding(1), finding(2), inherited]),
        unusable("c"),
        inconclusive("d"),
    ]);
    let junit = dir.read("out/junit.xml");
    let junit = roxmltree::Document::parse(&junit).unwrap();
    let suites = junit.descendants().filter(|node| node.has_tag_name("testsuite"));
    let counts = suites.map(|suite| {
        ["name", "tests", "failures", "errors"].map(|key| suite.attribute(key).unwrap()).join(" ")
    });
    assert_eq!(counts.collect::<Vec<_>>(), ["a 2 0 0", "b 3 2 0", "c 1 0 1", "d 1 0 1"]);
}
