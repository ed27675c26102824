//! A broken interpreter costs only the programs that set it off.

use small21_oracle::target::{RunLimits, Unusable};
use small21_testbed::{Patch, require_ocaml};

use super::{answers, open, open_patch, toy};

const BEFORE: &str = "int x = 1;";
const AFTER: &str = "int x = 2;";

#[test]
fn the_blame_falls_on_the_program_that_caused_it() {
    require_ocaml!();
    let cases = [
        ("loops", "int[3] a;", RunLimits::BRIEF, "timeout"),
        ("swallows-exceptions", "int[2] a; int x = a[1];", RunLimits::BRIEF, "timeout"),
        ("exits", "if (false) ;", RunLimits::CONFIRM, "crash: called exit with status 0"),
        ("eats-memory", "bool b = true or true;", RunLimits::millis(20_000), "crash: ran out of memory"),
        ("overflows-stack", "void f() {} { f(); }", RunLimits::CONFIRM, "crash: overflowed its stack"),
        ("prints-endlessly", "int x = 0 + 0;", RunLimits::CONFIRM, "crash: printed without end"),
        ("reads-input", "const bool k = true;", RunLimits::CONFIRM, "crash: tried to read standard input"),
    ];
    for (name, trigger, limits, expected) in cases {
        let target = open_patch(&format!("misbehaving/{name}"));
        let got = answers(&target, &[BEFORE, trigger, AFTER], limits);
        assert!(got[1].starts_with(expected), "{name}: {got:?}");
        assert_eq!([&got[0], &got[2]], ["ok [L0<-1]", "ok [L0<-2]"], "{name}");
    }
}

#[test]
fn a_batch_is_given_up_after_its_allowance_of_deaths() {
    require_ocaml!();
    let (target, hang) = (open_patch("misbehaving/loops"), "int[3] a;");
    let got = answers(&target, &[hang, BEFORE, hang, AFTER, hang], RunLimits::BRIEF.with_max_deaths(2));
    assert_eq!(got, ["timeout", "ok [L0<-1]", "timeout", "skipped", "skipped"]);
}

#[test]
fn time_is_counted_for_each_program_and_not_for_the_batch() {
    require_ocaml!();
    let busy =
        "let stop = Sys.time () +. 0.01 in while Sys.time () < stop do () done; print_string \"Store: []\"";
    assert_eq!(answers(&open(toy("", busy)), &[""; 30], RunLimits::millis(100)), ["ok []"; 30]);
}

#[test]
fn a_sleeping_program_times_out() {
    require_ocaml!();
    let action =
        "(match body with Block (_, UnL _) -> Unix.sleep 1000 | _ -> ()); print_string \"Store: []\"";
    let target = open(toy("#load \"unix.cma\"", action).replace("(name, _)", "(_, body)"));
    assert_eq!(answers(&target, &["; ;", "", "; ;"], RunLimits::BRIEF), ["ok []", "timeout", "ok []"]);
}

#[test]
fn misbehaviour_at_start_up_makes_a_file_unusable() {
    require_ocaml!();
    let cases = [
        ("exits", "called exit"),
        ("loops", "did not finish"),
        ("overflows-stack", "overflowed its stack"),
        ("prints-endlessly", "printed without end"),
        ("reads-input", "standard input"),
    ];
    for (name, cause) in cases {
        match Patch::load(&format!("misbehaving/{name}-at-start")).unwrap().open().unwrap() {
            Err(Unusable::StartUp(description)) => {
                assert!(description.contains(cause), "{name}: {description}")
            }
            other => panic!("{name}: {:?}", other.err()),
        }
    }
}
