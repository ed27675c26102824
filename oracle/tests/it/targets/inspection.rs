//! Looking closely at one program, or at the file.

use small21_interp::Dialect;
use small21_oracle::target::ocaml::reference;
use small21_oracle::target::{Answer, Crash, Inspection, Printed, RunLimits, SourceLine};
use small21_testbed::require_ocaml;

use super::{answer, answers, classroom, open, open_patch, program, toy};

#[test]
fn an_inspection_has_every_state_and_the_line_that_raised() {
    require_ocaml!();
    let inspection = open(classroom()).engine().inspect(&program("int x = 1; x = 2; x = true;"));
    assert_eq!(inspection.answer.to_string(), "error E39");
    assert_eq!(inspection.trace.matches("Store:").count(), 2);
    assert!(inspection.exception.unwrap().starts_with("TypeError"));
    assert!(classroom().lines().nth(inspection.raised_at.unwrap().number - 1).unwrap().contains("E39"));
}

#[test]
fn a_crash_is_shown_at_its_own_line_even_after_a_tail_call() {
    require_ocaml!();
    let arm = "  | IfT (e, st1) ->\n";
    for (crash, exception) in [
        ("failwith \"todo\"", "Failure \"todo\""),
        ("List.fold_left2 (fun s _ _ -> s) s [1] []", "Invalid_argument \"List.fold_left2\""),
        ("hd []", "Failure \"hd\""),
        ("failwith (\"E\" ^ \"7\")", "Failure \"E7\""),
        ("assert false", "Assert_failure"),
    ] {
        let source = classroom().replace(arm, &format!("  | IfT (B _, _) -> {crash}\n{arm}"));
        let inspection = open(source.clone()).engine().inspect(&program("if (true) ;"));
        assert_eq!(inspection.exception.unwrap(), exception);
        assert!(
            source.lines().nth(inspection.raised_at.unwrap().number - 1).unwrap().ends_with(crash),
            "{crash}"
        );
    }
}

#[test]
fn a_hang_keeps_the_trace_so_far_and_a_long_trace_is_cut() {
    require_ocaml!();
    let stuck = open_patch("misbehaving/loops").engine().inspect(&program("int x = 5; { int[3] a; }"));
    assert_eq!(stuck.answer, Answer::Timeout);
    assert!(stuck.trace.contains("[L0<-5]"), "{stuck:?}");

    let long = program("int i = 0; l: i = i + 1; if (i < 40000) goto l;");
    let inspection = open(reference::source(Dialect::SMALL21)).engine().inspect(&long);
    assert_eq!(inspection.answer.to_string(), "ok [L0<-40000]");
    assert!(inspection.trace_is_cut && inspection.trace.len() == Inspection::TRACE_BYTES);
}

#[test]
fn bindings_come_with_their_declared_types() {
    require_ocaml!();
    let declarations = program("int x; const bool k = true; bool[2] a;");
    let (_, bindings) =
        open(classroom()).engine().run_with_bindings(&[&declarations], RunLimits::CONFIRM).remove(0);
    let shown: Vec<_> = bindings.iter().map(|each| (&*each.name, &*each.ty, each.location())).collect();
    assert_eq!(shown, [("a", ":Mbool[2]", Some(1)), ("k", "bool", None), ("x", "Mint", Some(0))]);
}

#[test]
fn the_printer_is_used_if_there_is_one() {
    require_ocaml!();
    let print =
        |printer: &str| open(toy("", "print_string \"Store: []\"") + printer).engine().print(&program(""));
    assert_eq!(print("let printProg (Prog (name, _)) = print_string name"), Printed::Text("p".to_owned()));
    assert_eq!(print("let printProg (Prog (name, _)) = name ^ name"), Printed::Text("pp".to_owned()));
    assert_eq!(print("let printProg (Prog (name, _)) = name + 1"), Printed::Unavailable);
    let answer = Answer::Crash(Crash::Raised {
        exception: "Match_failure".into(),
        message: String::new(),
        line: Some(SourceLine::in_main_file(5)),
    });
    assert_eq!(
        print("let printProg (Prog (\"q\", _)) = ()"),
        Printed::Failed { answer, raised_at: Some(SourceLine::in_main_file(5)) }
    );
}

#[test]
fn exceptions_are_errors_or_crashes() {
    require_ocaml!();
    let declarations = "exception Typed of string * int exception Late of int * string
        exception Boxed of (string * int) exception Bare exception SystemError of string";
    let cases = [
        ("Typed (\"E31.1: x\", 0)", "error E31.1"),
        ("Typed (\"E102.1 expSem - E4: \", 0)", "error E102.1"),
        ("Typed (\"EU4: E5: x\", 0)", "error EU4"),
        ("Typed (\"Errore: E4\", 0)", "error Typed"),
        ("Late (0, \"E7: x\")", "error E7"),
        ("Boxed (\"E8: x\", 0)", "error E8"),
        ("Bare", "error Bare"),
        ("SystemError \"E9: x\"", "error E9"),
        ("SystemError \"pop\"", "crash: raised SystemError \"pop\""),
        ("Not_found", "crash: raised Not_found"),
        ("Exit", "crash: raised Exit"),
        ("SystemError \"\\027[2J\"", "crash: raised SystemError \"\\u{1b}[2J\""),
    ];
    let arms: String =
        cases.iter().enumerate().map(|(n, (raised, _))| format!("| Raise {n} -> raise ({raised})")).collect();
    let action = format!("match s with {arms} | _ -> print_string \"Store: []\"");
    let file = toy(declarations, &action).replace("= ES", "= ES | Raise of int");
    let target = open(file.replace("(name, _)", "(_, Block (_, (UnL s | SeqC (UnL s, _))))"));
    for (number, (_, expected)) in cases.iter().enumerate() {
        assert_eq!(answer(&target, &format!("@Raise(#{number});")), *expected);
    }
}

#[test]
fn an_exception_of_the_file_is_an_error_even_with_the_name_of_one_of_ocamls() {
    require_ocaml!();
    let exceptions = "exception Division_by_zero of string exception Stack_overflow let count = ref 0";
    let raises = "match body with
        | Block (_, UnL _) -> raise (Division_by_zero \"E70: expSem\")
        | Block (_, SeqC (_, UnL _)) -> raise Stack_overflow
        | _ -> ignore (1 / int_of_string \"0\")";
    for (first, is_isolated) in [("()", false), ("incr count", true)] {
        let target = open(toy(exceptions, &format!("{first}; {raises}")).replace("(name, _)", "(_, body)"));
        assert_eq!(target.profile().is_isolated, is_isolated);
        assert_eq!(
            answers(&target, &["", "; ;", "; ; ;"], RunLimits::CONFIRM),
            ["error E70", "error Stack_overflow", "crash: raised Division_by_zero"]
        );
    }
}
