//! `validate --watch`.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use small21_testbed::require_ocaml;

use crate::submissions::ENOUGH;
use crate::test_dir::TestDir;

#[test]
fn each_save_gets_a_verdict_however_it_is_made() {
    require_ocaml!();
    let dir = TestDir::new();
    dir.submit("semantics.ml", "faults/open/classroom-or-exclusive");
    dir.write("main.ml", "#use \"semantics.ml\";;\n");
    let (reader, writer) = std::io::pipe().unwrap();
    let mut command = dir.command(&["validate", "main.ml", "--watch", "--count", ENOUGH, "--no-fixes"]);
    let mut watch =
        command.stdin(Stdio::null()).stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
    drop(command);
    let mut lines = BufReader::new(reader).lines().map(Result::unwrap);
    let mut next_verdict = || {
        lines.by_ref().take_while(|line| !line.contains("watching main.ml")).collect::<Vec<_>>().join("\n")
    };
    let mut seen = vec![next_verdict()];

    dir.write("main.ml", "#use \"semantics.ml\";;\n(* a comment *)\n");
    seen.push(next_verdict());
    dir.write("semantics.ml", dir.read("semantics.ml").replace("let isTrue v = ", "let isTrue v = 1 + "));
    seen.push(next_verdict());
    // As many editors do: write a new file, and rename it.
    dir.submit_with("new", &[]);
    std::fs::rename(dir.path("new"), dir.path("semantics.ml")).unwrap();
    seen.push(next_verdict());
    Command::new("kill").args(["-INT", &watch.id().to_string()]).status().unwrap();
    assert!(watch.wait().unwrap().success());

    let wanted: [&[&str]; 4] =
        [&[": fail"], &["Still there", ": fail"], &[": unusable", "has type"], &["Fixed", ": pass"]];
    for (seen, wanted) in seen.iter().zip(wanted) {
        let places: Vec<_> = wanted.iter().map(|text| seen.find(text)).collect();
        assert!(places[0].is_some() && places.is_sorted(), "{wanted:?} in {seen}");
    }
}

#[test]
fn a_class_cannot_be_watched() {
    let dir = TestDir::new();
    dir.write("class/a.ml", "");
    let ran = dir.run(&["validate", "class", "--watch"]);
    assert!(ran.status == 2 && ran.err.contains("one OCaml file"), "{ran:?}");
}
