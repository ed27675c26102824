//! A class as it is handed in: one row for each student, and the right file in it.

use std::os::unix::fs::symlink;

use small21_testbed::{Patch, require_ocaml};

use crate::archives::{INTERPRETER, TESTS, moodle, row, tar_gz, zip};
use crate::options_files::PRIVATE;
use crate::submissions::{ENOUGH, text};
use crate::test_dir::{TestDir, checkout};

const FAULT: &str = "faults/open/classroom-or-exclusive";

type Files = Vec<(&'static str, Vec<u8>)>;

/// What each student hands in, and the row that she must get.
fn class() -> Vec<(&'static str, Files, &'static str)> {
    let (whole, tests) = (|| INTERPRETER.to_vec(), || TESTS.to_vec());
    let part = |text: &str| text.as_bytes().to_vec();
    let from_a_mac =
        [("p/small21.ml", INTERPRETER), ("__MACOSX/p/._small21.ml", b"\0"), ("p/.DS_Store", b"\0")];
    vec![
        (
            "Student A",
            vec![("small21.ml", whole()), ("small21.ml~", whole()), ("tests.ml", tests())],
            "small21.ml",
        ),
        ("Student C", vec![("work.zip", zip(from_a_mac))], "work.zip/p/small21.ml"),
        (
            "Student D",
            vec![("w.tar.gz", tar_gz(&[("in.zip", &zip([("a.ml", INTERPRETER)]), 0)]))],
            "w.tar.gz/in.zip/a.ml",
        ),
        ("Student E", vec![("small21.ml.txt", whole()), ("slides.pdf", part("%PDF"))], "small21.ml.txt"),
        ("Student F", vec![("code.txt", whole()), ("notes.txt", part("see the code"))], "code.txt"),
        (
            "Student G",
            vec![
                ("a_tests.ml", part("#use \"whole.ml\";; let run p = progSem p;;")),
                ("sem.ml", part("let progSem p = ();;")),
                ("types.ml", part("type prog = Prog of string;;")),
                ("whole.ml", part("#use \"types.ml\";; #use \"sem.ml\";;")),
            ],
            "whole.ml",
        ),
        ("Student H", vec![("slides.pdf", part("%PDF"))], "there is no .ml file / Handed in: slides.pdf"),
        (
            "Student I",
            vec![("w.rar", part("Rar!"))],
            "only .zip and .tar.gz archives can be read / Handed in: w.rar",
        ),
        (
            "Student J",
            vec![("w.zip", part("<html>"))],
            "w.zip was not read: it is neither a zip nor a tar archive / Handed in: w.zip",
        ),
        ("Élève B", vec![("my_file_2.ml", whole())], "my_file_2.ml"),
    ]
}

#[test]
fn every_layout_gives_each_student_her_one_row() {
    let wanted: Vec<_> = class().iter().map(|(student, _, taken)| format!("{student}: {taken}")).collect();
    let layouts: [fn(&str, usize) -> String; 5] = [
        |student, number| moodle(student, number) + "/",
        |student, number| moodle(student, number) + "_/",
        |student, number| moodle(student, number) + "_",
        |student, _| format!("{student}/"),
        |student, _| format!("June/{student}/"),
    ];
    for prefix in layouts {
        let dir = TestDir::new();
        let mut files = vec![("README.txt".to_owned(), Vec::new())];
        for ((student, own, _), number) in class().into_iter().zip(1..) {
            files.extend(own.into_iter().map(|(name, content)| (prefix(student, number) + name, content)));
        }
        files.iter().for_each(|(name, content)| dir.write(&format!("class/{name}"), content));
        dir.write("class.zip", zip(files));
        for path in ["class", "class.zip"] {
            assert_eq!(dir.rows(&[path]), wanted, "{path}, as {}", prefix("Name", 1));
        }
    }
}

#[test]
fn plain_files_are_students_and_what_is_named_after_one_is_hers() {
    let dir = TestDir::new();
    for name in ["a.ml", "a_b.ml", "c.ml.txt", "d.txt", "e\u{301}.ml"] {
        dir.write(&format!("class/{name}"), INTERPRETER);
    }
    for name in [
        "a_tests.ml",
        "a-while.laws",
        "a_b.laws",
        "a.ml~",
        "tests.ml",
        "README.txt",
        "f.pdf",
        "g.ml",
        "a_h.ml",
    ] {
        dir.write(&format!("class/{name}"), TESTS);
    }
    dir.write("class/i.zip", zip([("main.ml", INTERPRETER)]));
    dir.write("class/laws/while.laws", "");
    std::fs::create_dir(dir.path("class/j")).unwrap();
    let wanted = [
        "a: a.ml",
        "a_b: a_b.ml",
        "a_h: a_h.ml",
        "c: c.ml.txt",
        "d: d.txt",
        "f: there is no .ml file / Handed in: f.pdf",
        "g: g.ml",
        "i: i.zip/main.ml",
        "j: nothing was handed in: the folder is empty",
        "é: e\u{301}.ml",
    ];
    // The second time, the class holds our own results too.
    for _ in 0..2 {
        let (reports, ran) = dir.sorted_out(&["class", "--out", "class/out"]);
        assert_eq!(reports.iter().map(row).collect::<Vec<_>>(), wanted);
        assert_eq!(
            reports[0]["handed_in"]["files"].to_string(),
            r#"["a.ml","a.ml~","a-while.laws","a_tests.ml"]"#
        );
        assert_eq!(text(&reports[0], "target"), "class/a.ml");
        assert!(ran.err.contains("any student's: class/README.txt, class/laws, class/tests.ml\n"), "{ran:?}");
    }
}

#[test]
fn one_students_folder_or_archive_is_one_row() {
    let dir = TestDir::new();
    dir.write(
        "a.zip",
        zip([("small21_v1.ml", INTERPRETER), ("small21_v2.ml", INTERPRETER), ("t.ml", TESTS)]),
    );
    dir.write("b/main.ml", "#use \"tree.ml\";; #use \"lib/sem.ml\";;");
    dir.write("b/tree.ml", "type prog = Prog of string");
    dir.write("b/lib/sem.ml", "let progSem p = ()");
    for name in ["c/main.ml", "d/main.ml"] {
        dir.write(name, INTERPRETER);
    }
    assert_eq!(dir.rows(&["a.zip"]), ["a: small21_v2.ml"]);
    assert_eq!(dir.rows(&["b"]), ["b: main.ml"]);
    assert_eq!(dir.rows(&["a.zip", "b", "c"]), ["a: small21_v2.ml", "b: main.ml", "c: main.ml"]);
    assert_eq!(dir.rows(&["d/main.ml", "c/main.ml"]), ["d: d/main.ml", "c: c/main.ml"]);
}

#[test]
fn a_download_that_lies_beside_its_own_contents_is_no_student() {
    let dir = TestDir::new();
    let files = ["A", "B"].map(|student| (moodle(student, 1) + "/a.ml", INTERPRETER));
    dir.write("class/download.zip", zip(files.clone()));
    assert_eq!(dir.rows(&["class"]), ["A: a.ml", "B: a.ml"]);
    files.iter().for_each(|(name, content)| dir.write(&format!("class/{name}"), content));
    dir.write("class/late.ml", INTERPRETER);
    assert_eq!(dir.rows(&["class"]), ["late: late.ml", "A: a.ml", "B: a.ml"]);
}

#[test]
fn of_several_versions_the_report_says_which_was_taken_and_why() {
    let extended = [INTERPRETER, b"type stm = While of int"].concat();
    let (plain, extended) = (INTERPRETER, extended.as_slice());
    let cases = [
        ([("a.ml", plain, 0), ("old/a.ml", extended, 999)], "its name does not mark it as old"),
        ([("a_finale.ml", plain, 0), ("a_v3.ml", plain, 999)], "its name marks it as final"),
        ([("v10.ml", plain, 0), ("v9.ml", extended, 999)], "its name has the highest version number"),
        ([("z.ml", extended, 0), ("small21.ml", plain, 999)], "it declares the most constructors"),
        ([("z.ml", plain, 999), ("a.ml", plain, 0)], "it was saved last"),
        ([("a.ml", plain, 0), ("b.ml", plain, 9)], "nothing tells them apart, and it is first by name"),
    ];
    let dir = TestDir::new();
    for (number, (files, _)) in cases.iter().enumerate() {
        dir.write(&format!("class/{number}.tgz"), tar_gz(files));
    }
    let reports = dir.sorted_out(&["class"]).0;
    for (number, ([(taken, ..), (other, ..)], reason)) in cases.into_iter().enumerate() {
        let wanted =
            format!("{number}.tgz/{taken} was judged, and not {number}.tgz/{other}, because {reason}");
        assert_eq!(text(&reports[number]["handed_in"], "choice"), wanted);
    }
    assert_eq!(dir.rows(&["class/2.tgz/v9.ml"]), ["2: v9.ml"]);
    assert!(dir.run(&["validate", "class/2.tgz/v8.ml"]).err.contains("no such interpreter"));
}

#[test]
fn a_student_keeps_one_row_when_she_hands_in_again() {
    let dir = TestDir::new();
    let student = |name: &str, number, file: &str| (format!("{}/{file}", moodle(name, number)), TESTS);
    dir.write(
        "june.zip",
        zip([student("A", 1, "a.pdf"), student("A", 2, "a.pdf"), student("B", 3, "b.pdf")]),
    );
    dir.write("july.zip", zip([student("A", 2, "new.pdf")]));
    for download in ["june.zip", "july.zip"] {
        dir.sorted_out(&[download]);
    }
    let files = |folder: &str| {
        dir.json(&format!("small21-out/{folder}/summary.json"))["targets"][0]["handed_in"]["files"]
            .to_string()
    };
    assert_eq!(["A-1", "A-2", "B"].map(files), [r#"["a.pdf"]"#, r#"["new.pdf"]"#, r#"["b.pdf"]"#]);
    assert_eq!(dir.json("small21-out/summary.json")["targets"].as_array().unwrap().len(), 3);
}

#[cfg(target_os = "linux")]
#[test]
fn a_student_past_a_limit_is_refused_alone_within_512_mb() {
    let dir = TestDir::new();
    let zeros = vec![0; 65 << 20];
    let mut lying = zip([("a.ml", &zeros)]);
    let directory = lying.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    lying[directory + 24..directory + 28].copy_from_slice(&9_u32.to_le_bytes());
    let nested = (0..3).fold(zip([("a.ml", INTERPRETER)]), |inner, _| zip([("in.zip", inner)]));
    let students = [
        ("a", zip([("a.ml", &zeros)]), "more than the limit of 64 MiB"),
        ("b", tar_gz(&[("video.mp4", &zeros, 0)]), "more than the limit of 64 MiB"),
        ("c", zip((0..2001).map(|number| (format!("{number}.ml"), ""))), "more than the limit of 2000 files"),
        ("d", nested, "archives are nested past the limit of 3"),
        ("e", zip([("d/".repeat(40) + "a.ml", INTERPRETER)]), "folders are nested past the limit of 32"),
        ("f", lying, "Handed in: f.zip/a.ml"),
        ("g", zip([("a.ml", INTERPRETER), ("video.mp4", &zeros)]), "g: g.zip/a.ml"),
    ];
    dir.write("class.zip", zip(students.iter().map(|(name, archive, _)| (format!("{name}.zip"), archive))));
    let mut capped = std::process::Command::new("/bin/sh");
    capped.args([
        "-c",
        "ulimit -v 524288; exec \"$0\" validate class.zip --jobs 1",
        env!("CARGO_BIN_EXE_small21"),
    ]);
    capped.current_dir(dir.path("")).env("PATH", dir.path("nowhere")).output().unwrap();
    let reports = dir.json("small21-out/summary.json")["targets"].take();
    for (number, (_, _, wanted)) in students.iter().enumerate() {
        assert!(row(&reports[number]).contains(wanted), "{}", row(&reports[number]));
    }
}

#[test]
fn nothing_in_an_archive_is_written_outside_our_folders_and_no_link_is_followed() {
    let dir = TestDir::new();
    dir.write("private/main.ml", INTERPRETER);
    let escaping = ["../../../../up.ml", "..\\..\\..\\..\\back.ml", dir.path("root.ml").to_str().unwrap()]
        .map(String::from);
    dir.write("class/a.zip", zip(escaping.map(|name| (name, INTERPRETER))));
    let mut linked = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default();
    linked.add_symlink("main.ml", dir.path("private/main.ml").to_str().unwrap(), options).unwrap();
    dir.write("class/b.zip", linked.finish().unwrap().into_inner());
    dir.write("class/e/notes.pdf", "");
    for (link, to) in
        [("c.ml", "../private/main.ml"), ("d", "../private"), ("e/main.ml", "../../private/main.ml")]
    {
        symlink(to, dir.path(&format!("class/{link}"))).unwrap();
    }
    std::fs::create_dir(dir.path("tmp")).unwrap();
    let mut command = dir.command(&["validate", "class", "--out", "out"]);
    command.env("TMPDIR", dir.path("tmp")).output().unwrap();
    let reports = dir.json("out/summary.json")["targets"].take();
    let causes = ["leads out of the archive", "is a link", "is a link", "is a link", "is a link"];
    for (number, cause) in causes.iter().enumerate() {
        assert!(text(&reports[number], "reason").contains(cause), "{:#}", reports[number]);
    }
    let written: Vec<_> = dir.files("").into_iter().filter(|file| file.ends_with(".ml")).collect();
    assert_eq!(written, ["private/main.ml"]);

    for named in [&["class/c.ml"][..], &["class/c.ml", "class/d"], &["class/e/main.ml", "class/c.ml"]] {
        let rows = dir.rows(named);
        assert!(rows.len() == named.len() && rows.iter().all(|row| row.contains("is a link")), "{rows:?}");
    }
}

#[test]
fn among_plain_files_a_classmates_is_not_hers() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.submit("class/a.ml", FAULT);
    dir.write("class/a.small21", "--laws b.laws\n--baseline b.ml");
    dir.submit("class/b.ml", FAULT);
    dir.write("class/b.laws", PRIVATE);
    for paths in [&["class"][..], &["class/a.ml", "class/b.ml"]] {
        let report = dir
            .reports(&[&["validate", "--count", "300", "--trust-options-file"], paths].concat())
            .1
            .remove(0);
        assert_eq!(text(&report, "verdict"), "fail");
        let said = report.to_string();
        assert!(said.matches("was not used").count() >= 2 && !said.contains("secret"), "{report:#}");
    }
}

#[test]
fn use_reaches_her_own_parts_and_no_classmates_file() {
    require_ocaml!();
    let dir = TestDir::new();
    let correct = std::fs::read_to_string(checkout("examples/correct.ml")).unwrap();
    let (first, rest) = correct.split_at(correct.find("\nlet rec ").unwrap());
    let main = "#use \"../lib/first.ml\";;\n#use \"rest.ml\";;";
    dir.write("class/a.zip", zip([("lib/first.ml", first), ("src/rest.ml", rest), ("src/main.ml", main)]));
    for (name, content) in [("first.ml", first), ("rest.ml", rest), ("main.ml", &main.replace("../lib/", ""))]
    {
        dir.write(&format!("class/{}_{name}", moodle("e", 1)), content);
    }
    dir.write("class/b.ml", &correct);
    dir.write("class/c.ml", "#use \"b.ml\";;");
    dir.write("class/d/main.ml", format!("#use \"../b.ml\";;\n#use {:?};;", dir.path("class/b.ml")));
    let reports = dir.reports(&["validate", "class", "--count", "50"]).1;
    let ran: Vec<_> =
        reports.iter().map(|report| (text(report, "student"), report["compared"] != 0)).collect();
    assert_eq!(ran, [("a", true), ("b", true), ("c", false), ("d", false), ("e", true)], "{reports:#?}");
}

#[test]
fn a_download_is_judged_and_its_findings_replay_from_one_command() {
    require_ocaml!();
    let dir = TestDir::new();
    let correct = std::fs::read(checkout("examples/correct.ml")).unwrap();
    let faulty = Patch::load(FAULT).unwrap().source().unwrap().into_bytes();
    let files = [
        ("Student A", "work.zip", zip([("small21.ml", &correct), ("small21_old.ml", &faulty)])),
        ("Student C", "tests.ml", TESTS.to_vec()),
        ("Student C", "slides.pdf", Vec::new()),
        ("Student D", "d.ml", correct.clone()),
        ("Student D", "d.small21", b"--laws d.laws".to_vec()),
        ("Student D", "d.laws", b"nonsense".to_vec()),
        ("Élève B", "small21.ml.txt", faulty.clone()),
    ];
    dir.write(
        "class.zip",
        zip(files.map(|(student, name, content)| (format!("{}_{name}", moodle(student, 7)), content))),
    );
    let (status, reports) = dir.reports(&["validate", "class.zip", "--count", ENOUGH, "--out", "out"]);
    let verdicts: Vec<_> = reports.iter().map(|report| text(report, "verdict")).collect();
    assert_eq!((status, verdicts), (1, vec!["pass", "unusable", "unusable", "fail"]));
    assert!(text(&reports[1], "reason").ends_with("Handed in: slides.pdf, tests.ml"), "{:#}", reports[1]);
    assert!(text(&reports[2], "reason").starts_with("d.laws"), "{:#}", reports[2]);

    let replay = shlex::split(text(&reports[3]["findings"][0], "replay")).unwrap();
    let replay: Vec<_> = replay[1..].iter().map(String::as_str).collect();
    assert_eq!(dir.run(&replay).ending(), (1, "0 passed, 1 failed"));
    let own = &dir.json("out/Élève-B/summary.json")["targets"][0]["findings"][0];
    assert_eq!(own["replay"], "small21 replay finding-1.s21 --against small21.ml.txt");
    for file in dir.files("out/Élève-B") {
        assert!(!dir.read(&format!("out/Élève-B/{file}")).contains("Student "), "{file}");
    }
}
