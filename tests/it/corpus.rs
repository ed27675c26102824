//! `corpus add` and `corpus expect`.

use small21_gen::fuzz_input::{Decoder, Recipe};

use crate::summaries::{failing, finding};
use crate::test_dir::{TestDir, utf16};

#[test]
fn findings_are_added_once_and_replay() {
    let dir = TestDir::new();
    dir.write(
        "cases/typed.s21",
        "// The same, in another layout.\n// expect: ok [L0<-1]\nProgram p{int x=1;}",
    );
    dir.report([failing("a.ml", [finding(1), finding(2)]), failing("b.ml", [finding(2), finding(3)])]);
    let add = || dir.run(&["corpus", "add", "out", "--to", "cases"]);
    assert_eq!(add().ending(), (0, "2 added, 2 already there"));
    assert_eq!(add().ending(), (0, "0 added, 4 already there"));
    assert_eq!(dir.run(&["replay", "cases"]).ending(), (0, "3 passed, 0 failed"));
}

#[test]
fn a_case_brings_its_trace_and_overwrites_nothing() {
    let dir = TestDir::new();
    dir.write("cases/a.s21", "mine");
    dir.write("cases/a-2.trace", "mine");
    dir.write("a.s21", "// As typed.\nProgram p { }");
    dir.write("a.trace", "its trace");
    dir.write("broken.s21", "Program {");
    let ran = dir.run(&["corpus", "add", "broken.s21", "absent", "a.trace", "a.s21", "--to", "cases"]);
    assert_eq!(ran.ending(), (2, "1 added, 0 already there"));
    let held = ["a.s21", "a-2.trace", "a-3.s21", "a-3.trace"].map(|file| dir.read(&format!("cases/{file}")));
    assert_eq!(held, ["mine", "mine", "// As typed.\nProgram p { }", "its trace"]);
}

#[test]
fn artifacts_are_added_as_text() {
    let added = |files: &[(&str, &[u8])]| {
        let dir = TestDir::new();
        files.iter().for_each(|(name, content)| dir.write(name, content));
        assert_eq!(dir.run(&["corpus", "add", files[0].0, "--to", "cases"]).status, 0);
        dir.read(&format!("cases/{}", dir.files("cases")[0]))
    };
    let bytes: Vec<u8> = (0..600u32).map(|index| (index * 151 % 251) as u8).collect();
    let decoded = Decoder::new(Recipe::WellTyped, None, 1000).decode(&bytes).to_case();
    assert_eq!(added(&[("well_typed/crash-1", &bytes)]), decoded.to_string());
    assert_eq!(
        added(&[("well_typed/crash-1", &bytes), ("well_typed/crash-1.s21", b"Program p { }")]),
        "Program p { }"
    );
    assert_eq!(added(&[("parse/crash-1", b"Program (((")]), "Program (((");
}

type Encode = fn(&str) -> Vec<u8>;

#[test]
fn expect_changes_one_line_and_no_other_byte() {
    let program = "Program p {\n\tint x = 1; // perché\n}";
    let encodings: [Encode; 5] = [
        |text| text.into(),
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| text.chars().map(|c| c as u8).collect(),
        |text| utf16(&format!("\u{feff}{}", text.replace('\n', "\r\n")), u16::to_le_bytes),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
    ];
    for (before, after) in [
        ("", "// expect: ok [L0<-1]\n"),
        ("// Città.\n//Dialect: small21\n\n", "// Città.\n//Dialect: small21\n// expect: ok [L0<-1]\n\n"),
        ("/* è */ // EXPECT: error E1\n// by: me\n", "/* è */ // expect: ok [L0<-1]\n// by: me\n"),
        ("// expect:\n", "// expect: ok [L0<-1]\n"),
        ("//expect:  ok [ L0<-1 ]\n", "//expect:  ok [ L0<-1 ]\n"),
    ] {
        for encode in encodings {
            let dir = TestDir::new();
            dir.write("a.s21", encode(&format!("{before}{program}")));
            assert_eq!(dir.run(&["corpus", "expect", "a.s21"]).status, 0, "{before}");
            assert_eq!(
                std::fs::read(dir.path("a.s21")).unwrap(),
                encode(&format!("{after}{program}")),
                "{before}"
            );
        }
    }
}

#[test]
fn expect_tells_utf16_by_its_mark_however_little_of_it_is_ascii() {
    let saved = |header| {
        utf16(&format!("\u{feff}{header}// {}\nProgram p {{ }}", "пример".repeat(50)), u16::to_le_bytes)
    };
    let dir = TestDir::new();
    dir.write("a.s21", saved(""));
    assert_eq!(dir.run(&["corpus", "expect", "a.s21"]).status, 0);
    assert_eq!(std::fs::read(dir.path("a.s21")).unwrap(), saved("// expect: ok []\n"));
}

#[test]
fn expect_records_the_dialect_that_it_was_given() {
    let dir = TestDir::new();
    dir.write("a.s21", "Program p { int x, y; }");
    dir.run(&["corpus", "expect", "a.s21", "--dialect", "small21+multidecl"]);
    assert_eq!(dir.run(&["replay", "a.s21"]).ending(), (0, "1 passed, 0 failed"));
}

#[test]
fn expect_leaves_alone_what_it_cannot_run() {
    let dir = TestDir::new();
    let files =
        [("a.s21", "// expect: ok []\nProgram {"), ("b.s21", "// expect: ok []\nProgram p { @Skip(); }")];
    files.iter().for_each(|(name, text)| dir.write(name, text));
    dir.write("c.s21", "Program p { }");
    let ran = dir.run(&["corpus", "expect", "a.s21", "b.s21", "c.s21"]);
    assert_eq!(ran.ending(), (2, "c.s21: ok []"));
    assert!(ran.err.contains("constructor Skip"), "{ran:?}");
    files.iter().for_each(|(name, text)| assert_eq!(dir.read(name), *text));
}

#[test]
fn expect_rewrites_nothing_but_a_case() {
    let dir = TestDir::new();
    let value = "let p = Prog (\"p\", Block (ED, UnL ES));;\n";
    ["tests.ml", "notes"].iter().for_each(|file| dir.write(file, value));
    std::os::unix::fs::symlink("tests.ml", dir.path("link.s21")).unwrap();
    assert_eq!(dir.run(&["run", "tests.ml"]).ending(), (0, "ok []"));
    for file in ["tests.ml", "notes", "link.s21"] {
        let ran = dir.run(&["corpus", "expect", file]);
        assert!(ran.status == 2 && ran.err.contains("not a .s21 case"), "{ran:?}");
        assert_eq!(dir.read(file), value);
    }
}
