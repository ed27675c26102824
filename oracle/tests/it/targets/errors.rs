//! The ways in which a file refuses a program, besides letting an exception of its own escape.

use small21_oracle::target::RunLimits;
use small21_testbed::require_ocaml;

use super::{answer, answers, classroom, open, program, toy};

const PROGRAMS: [&str; 3] = ["int x = 1; x = 2; x = true;", "int x = 1;", "int x = y;"];
const ANSWERS: [&str; 3] = ["error E39", "ok [L0<-1]", "error UnboundIde"];

#[test]
fn an_error_that_the_entry_point_catches_and_prints_is_still_that_error() {
    require_ocaml!();
    let wrappers = [
        "let progSem p = try progSem p with TypeErrorS (m, _) -> print_endline m | UnboundIde _ -> printf \"a[1]?\"",
        "let progSem p = match progSem p with () -> Ok () | exception e -> Error (Printexc.to_string e)",
        "let safely f x = try f x; \"fine\" with _ -> \"error\" let progSem = safely progSem",
    ];
    let inside = classroom()
        .replace("Block (d, c))) =\n", "Block (d, c))) = try\n")
        .replace("TERMINATION\\n\";;", "TERMINATION\\n\" with e -> print_string \"errore\";;");
    let always_traced = inside.replace("if tracer then", "if true then").replace("not tracer", "false");
    for source in wrappers.map(|wrapper| classroom() + wrapper).into_iter().chain([inside, always_traced]) {
        let (target, programs) = (open(source), PROGRAMS.map(program));
        assert_eq!(answers(&target, &PROGRAMS, RunLimits::CONFIRM), ANSWERS);
        let traced = target.engine().run_traced(&Vec::from_iter(&programs), RunLimits::CONFIRM);
        assert_eq!(Vec::from_iter(traced.iter().map(ToString::to_string)), ANSWERS);
        let line = target.engine().inspect(&programs[0]).raised_at.unwrap();
        assert!(target.source_line(line).unwrap().contains("E39"));
    }
}

#[test]
fn a_crash_that_the_entry_point_catches_is_still_a_crash() {
    require_ocaml!();
    let file =
        toy("", "try (match c with UnL _ -> print_string \"Store: []\") with _ -> print_string \"oops\"");
    let target = open(file.replace("(name, _)", "(_, Block (_, c))"));
    assert_eq!(answer(&target, "; ;"), "crash: raised Match_failure at line 4");
}

#[test]
fn an_exception_that_is_handled_on_the_way_is_no_error() {
    require_ocaml!();
    for action in [
        "(try raise Stop with Stop -> ()); print_string \"Store: [L0<-1]\"",
        "print_string \"Store: [L0<-\"; print_int (try raise Stop with Stop -> 1); print_string \"]\"",
        "print_string \"Store: [L0<-1]\"; (try raise Stop with Stop -> ()); print_string \"SUCCESSFUL_TERMINATION\"",
    ] {
        assert_eq!(answer(&open(toy("exception Stop", action)), ""), "ok [L0<-1]", "{action}");
    }
}

#[test]
fn the_files_own_failure_is_an_error_and_the_librarys_a_crash() {
    require_ocaml!();
    let cases = [
        ("failwith \"E26: arith\"", "error E26"),
        ("Stdlib.failwith (\"no \" ^ name)", "error Failure"),
        ("raise (Failure \"E7 x\")", "error E7"),
        ("Printf.ksprintf failwith \"E%d: x\" 9", "error E9"),
        ("failwith \"tl\"", "error Failure"),
        ("List.hd []", "crash: raised Failure \"hd\""),
        ("List.nth [()] 3", "crash: raised Failure \"nth\""),
        ("ignore (int_of_string name)", "crash: raised Failure \"int_of_string\""),
        ("invalid_arg \"E3: x\"", "crash: raised Invalid_argument \"E3: x\""),
    ];
    let arms: String =
        cases.iter().enumerate().map(|(n, (raise, _))| format!("| Raise {n} -> {raise}\n")).collect();
    let file = toy("", &format!("match s with {arms} | _ -> print_string \"Store: []\""))
        .replace("= ES", "= ES | Raise of int");
    let target = open(file.replace("(name, _)", "(name, Block (_, (UnL s | SeqC (UnL s, _))))"));
    for (number, (_, expected)) in cases.iter().enumerate() {
        assert_eq!(answer(&target, &format!("@Raise(#{number});")), *expected);
    }
}

#[test]
fn an_exception_is_shown_with_its_arguments() {
    require_ocaml!();
    let declarations = "type r = { n : int; f : int -> int } type t = A | B of int | C | D of t * t list
        exception Mine of string * t * r option * (char * bool * float) * cmd";
    let raised = r#"Mine ("è\n", D (B (-1), [A; C]), Some {n = 2; f = succ}, ('x', true, 1.5), UnL ES)"#;
    let inspection = open(toy(declarations, &format!("raise ({raised})"))).engine().inspect(&program(""));
    assert_eq!(inspection.exception.unwrap(), raised.replace("succ", "_").replace('è', "\\195\\168"));

    let endless = toy("exception Loop of int list", "let rec ones = 1 :: ones in raise (Loop ones)");
    assert!(open(endless).engine().inspect(&program("")).exception.unwrap().ends_with("1; 1; ...]"));
}
