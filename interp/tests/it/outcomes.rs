use small21_interp::machine::{self, Config};
use small21_interp::{Codes, Outcome};

use crate::{case, outcome};

#[test]
fn outcome_lines_read_back() {
    for line in
        ["ok []", "ok [L0<--1,L1<-true,L2<-Undef,L3<-L0,L4<-(1,2)]", "error E61.1", "limit", "unspecified"]
    {
        assert_eq!(line.parse::<Outcome>().unwrap().to_string(), line);
    }
    assert_eq!("OK [ L0 <- 1, L1 <- 2 ]".parse::<Outcome>().unwrap().to_string(), "ok [L0<-1,L1<-2]");
    for line in
        ["", "ok", "ok [L1<-1]", "ok [L0<-]", "ok [1]", "error", "error E1 E2", "error E\x07", "limit 3"]
    {
        assert!(line.parse::<Outcome>().is_err(), "{line}");
    }
}

#[test]
fn an_unpublished_code_agrees_with_any_error_and_nothing_else() {
    let agree =
        |ours: &str, theirs: &str| ours.parse::<Outcome>().unwrap().agrees_with(&theirs.parse().unwrap());
    assert!(agree("error ?", "error E4"));
    assert!(!agree("error ?", "ok []"));
    assert!(!agree("error E4", "error E4.1"));
}

#[test]
fn the_definition_has_codes_of_its_own() {
    for (dialect, body, course, definition) in [
        ("small21", "int x = true;", "E4", "E5"),
        ("small21", "int x; x = true;", "E39", "E19"),
        ("small21", "goto l;", "E43", "E44"),
        ("small21", "int x; x = x;", "UndefinedLoc", "?"),
        ("small21", "int x = y;", "UnboundIde", "E19"),
        ("small21", "a[0] = 1;", "UnboundIde", "E28"),
        ("small21", "int x = a[0];", "UnboundIde", "E28.1"),
        ("small21", "int x = f();", "UnboundIde", "E33"),
        ("small21", "f();", "UnboundIde", "E46"),
        ("small21", "return;", "UnboundIde", "E65"),
        ("small21+multiparam", "void f(int x, int x) {}", "E70.2", "E70.1"),
        ("small20", "true + 1;", "E14", "E14"),
        ("small20", "int array a[1]; a[1];", "?", "?"),
        ("small20+nat", "int array a[1]; a[1];", "E13.1", "E13.1"),
    ] {
        let found = [Codes::Course, Codes::Definition].map(|codes| outcome(&case(dialect, body), codes));
        assert_eq!(found, [course, definition].map(|code| format!("error {code}")), "{body}");
    }
}

#[test]
fn a_run_without_a_verdict_has_a_reason() {
    for (body, line, reason) in [
        ("l: goto l;", "limit", "units of work"),
        ("For i from 0 to 4000000000 do ;", "limit", "units of work"),
        ("void f() { f(); } f();", "limit", "frames"),
        ("nat n = 4611686018427387903 + 1;", "unspecified", "the sum of two nats"),
        ("void f() { int f() {} return; } f();", "unspecified", "a local procedure"),
        ("int x = 1 + @Times(1, 2);", "unspecified", "no constructor of this name"),
    ] {
        let case = case("small21+all", body);
        let run = machine::run(&case.program, Config::from(&case));
        assert!(run.reason(&case.program).unwrap().contains(reason), "{body}");
        assert_eq!(run.into_outcome(case.dialect, Codes::Course).to_string(), line);
    }
}
