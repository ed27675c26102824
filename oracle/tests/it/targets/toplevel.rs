//! The toplevel is the truth: each answer here is checked against a real one.

use std::process::Command;

use small21_interp::Outcome;
use small21_oracle::target::{OpenOptions, Printed, RunLimits, Spec, Target};
use small21_testbed::{Patch, require_ocaml};

use super::{answer, classroom, open, open_patch, program, program_in};

/// What the toplevel prints for `phrase`, after `source` was typed into it.
fn typed(source: &str, phrase: &str) -> String {
    let input = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&input, format!("{source}\n;;\nprint_string \"PASTED\";;\n{phrase}\n")).unwrap();
    let output = Command::new("ocaml").stdin(input.reopen().unwrap()).output().unwrap().stdout;
    String::from_utf8_lossy(&output).rsplit_once("PASTED").unwrap().1.to_owned()
}

/// The bytecode's answer, and what the toplevel prints.
fn both(patch: &str, body: &str) -> (String, String) {
    let source = Patch::load(patch).unwrap().source().unwrap();
    let bytecode = open(source.clone()).as_toplevel().unwrap().unwrap();
    assert!(bytecode.as_toplevel().unwrap().is_none());
    let phrase = format!("progSem ({});;", bytecode.ocaml_value(&program(body)));
    (answer(&bytecode, body), typed(&source, &phrase))
}

#[test]
fn bytecode_shares_no_more_constants_than_the_toplevel() {
    require_ocaml!();
    let (answer, printed) = both("toplevel/physical-equality", "int x = 1; if (true) x = 2;");
    assert_eq!(answer, "ok [L0<-1]");
    assert!(printed.contains("SUCCESSFUL") && !printed.contains("L0<-2"), "{printed}");
}

#[test]
fn bytecode_evaluates_in_the_order_of_the_toplevel() {
    require_ocaml!();
    let (answer, printed) = both("toplevel/order-of-compare", "bool b = true < true;");
    assert_eq!(answer, "error E26");
    assert!(printed.contains("\"E26:"), "{printed}");
}

#[test]
fn only_an_ocaml_file_has_a_toplevel() {
    let closure = Spec::closure("empty", |_| Outcome::Ok(Vec::new()));
    assert!(Target::open(&closure, &OpenOptions::default()).unwrap().as_toplevel().unwrap().is_none());
}

#[test]
fn a_printer_that_lacks_a_case_fails_in_a_batch_at_its_line() {
    require_ocaml!();
    let target = open_patch("toplevel/declaration-not-printed");
    let programs = ["int x;", "int x, y;", "int z;"].map(|body| program_in(target.profile().dialect, body));
    let printed = target.engine().print_all(&Vec::from_iter(&programs));
    let [Printed::Text(_), Printed::Failed { answer, raised_at: Some(line) }, Printed::Text(last)] =
        &printed[..]
    else {
        panic!("{printed:?}")
    };
    assert_eq!(answer.to_string(), format!("crash: raised Match_failure at {line}"));
    assert!(target.source_line(*line).unwrap().contains("toStringDcl") && last.contains("int z"));
}

#[test]
fn a_trace_that_lacks_a_case_fails_only_when_it_is_on() {
    require_ocaml!();
    let target = open_patch("toplevel/index-not-traced");
    let programs =
        ["For i from 0 to 1 do { ; }", "int x = 1;"].map(|body| program_in(target.profile().dialect, body));
    let (mut engine, programs) = (target.engine(), Vec::from_iter(&programs));
    let quiet = engine.run(&programs, RunLimits::NORMAL);
    let traced = engine.run_traced(&programs, RunLimits::NORMAL);
    assert_eq!(traced[0].to_string(), "error TypeErrorT");
    let line = engine.inspect(programs[0]).raised_at.unwrap();
    assert!(target.source_line(line).unwrap().contains("toStringTye"));
    assert!(quiet[0].to_string().starts_with("ok") && traced[1] == quiet[1], "{quiet:?}");
}

#[test]
fn the_interpreter_alone_loads_where_the_whole_file_does_not() {
    require_ocaml!();
    let quirks = ["broken-tests-in-the-middle", "raising-tests", "ill-formed-tests", "uses-str"];
    let patched = quirks
        .iter()
        .try_fold(classroom(), |source, quirk| Patch::load(&format!("quirks/{quirk}"))?.apply(&source));
    let source = patched.unwrap().replace(
        "let storeSize = 1000;;",
        "let size = ref 0;; size := 1000; failwith \"x\";; let storeSize = !size;;",
    );
    let target = open(source.clone());
    let phrase = format!("progSem ({});;", target.ocaml_value(&program("int x = 41 + 1;")));
    let after_using = |text: &[u8]| {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        typed(&format!("#use {:?}", file.path()), &phrase)
    };
    assert!(after_using(source.as_bytes()).contains("Unbound"));
    assert!(after_using(&target.interpreter_text().unwrap()).contains("[L0<-42]"));
}

#[test]
fn the_faster_searches_of_lists_answer_as_the_standard_ones() {
    require_ocaml!();
    let declarations = "let has = 1 and value = 2
        open List
        module Standard = Stdlib.List
        let attempt find key pairs = try Some (find key pairs) with Not_found -> None
        let agree keys =
          let pairs = mapi (fun place key -> (key, place)) (tl keys) in
          let agrees key =
            mem key (tl keys) = Standard.mem key (tl keys) && mem_assoc key pairs = Standard.mem_assoc key pairs
            && assoc_opt key pairs = Standard.assoc_opt key pairs
            && attempt assoc key pairs = attempt Standard.assoc key pairs in
          for_all agrees keys";
    let action = r#"if has + value = 3 && agree ["xz"; ""; "\000"; "x"; "xy"; "x"; "a long name"; "a long nam"]
        && agree [""; "\000"] && agree [3; 1; 2; 1] && agree [1.5; nan; 0.; -0.] && agree [(1, "a"); (1, "b")]
        then print_string "\nStore: [L0<-1]""#;
    assert_eq!(answer(&open(super::toy(declarations, action)), ""), "ok [L0<-1]");
}
