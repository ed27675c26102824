//! These run on a test thread's small stack, so a walk that trusts the native stack crashes them.

use small21_interp::limits::{FILE_BYTES, LIST_ITEMS, NESTING, OPERATOR_CHAIN, TOKENS};
use small21_interp::machine::{self, Config, Stop, Trace};
use small21_interp::{Case, Codes, term};

use crate::{assert_refused, case, diagnosed, outcome};

/// What comes before, at each level's start, innermost, at each level's end, and after.
const NESTS: [[&str; 5]; 10] = [
    ["", "{", "", "}", ""],
    ["", "if (true) ", ";", "", ""],
    ["", "[ ; ", ";", "]", ""],
    ["", "void f() {", "", "} ", ""],
    ["", "For i from 0 to 0 do ", ";", "", ""],
    ["int x = ", "1 + (", "1 + 1", ")", ";"],
    ["bool b = ", "(", "true", " == true)", ";"],
    ["int[1] a; a[0] = 0; a[0] = ", "a[", "0", "]", ";"],
    ["int f(ref int x) { return 0; } int[1] a; a[0] = ", "cast(int, ", "f(a[0])", ")", ";"],
    ["void f() { ", "@A(", "1", ")", "; }"],
];

fn nest([before, open, middle, close, after]: [&str; 5], depth: usize) -> String {
    format!("{before}{}{middle}{}{after}", open.repeat(depth), close.repeat(depth))
}

fn assert_handled(body: &str) {
    let case = case("small21+all", body);
    assert!(outcome(&case, Codes::Course).starts_with("ok"), "{body:.80}");
    assert!(diagnosed(&case).split_whitespace().all(|found| found == "?"), "{body:.80}");
    assert!(Case::parse(&case.to_string()).unwrap() == case.clone(), "{body:.80}");
    let value = term::to_ocaml(&case.program, case.dialect);
    let lifted = term::lift(&term::parse_value(&value).unwrap().clone(), case.dialect).unwrap();
    assert!(term::to_ocaml(&lifted, case.dialect) == value, "{body:.80}");
}

#[test]
fn nesting_up_to_the_limit_is_handled() {
    NESTS.into_iter().for_each(|parts| assert_handled(&nest(parts, NESTING - 3)));
}

#[test]
fn deeper_nesting_is_refused() {
    for parts in NESTS {
        let source = format!("// dialect: small21+all\nProgram p {{ {} }}", nest(parts, 50 * NESTING));
        assert_refused(&source, "deeper than the limit of 1000 levels");
    }
    for parts in [
        ["", "BlockS (ED, ", "ES", ")", ""],
        ["Return (", "Plus (N 1, ", "N 1", ")", ")"],
        ["Return (", "LT (", "N 1", ", N 1)", ")"],
        ["Return (New (", "Ptr (", "Int", ")", "))"],
        ["A ", "[", "1", "]", ""],
    ] {
        let source = format!("Prog (\"p\", Block (ED, UnL ({})))", nest(parts, 50 * NESTING));
        assert_refused(&source, "deeper than the limit of 1000 levels");
    }
}

#[test]
fn long_chains_and_lists_are_handled() {
    assert_handled(&format!("int x = 0{};", "+1".repeat(OPERATOR_CHAIN / 2)));
    assert_handled(&format!("int x; {}", "x = 1;".repeat(50_000)));
    assert_handled(&(0..30_000).map(|n| format!("const int c{n} = {n};")).collect::<String>());
    assert_handled(&(0..30_000).map(|n| format!("l{n}: ;")).collect::<String>());
}

#[test]
fn a_long_chain_keeps_the_order_of_its_operands_and_checks() {
    let run = |terms: &str| {
        let body = format!("int n = 0; int f() {{ n = n + 1; return n; }} int x = 0{terms};");
        outcome(&case("small21", &body), Codes::Course)
    };
    let pairs = " - f() + f()".repeat(100);
    assert_eq!(run(&pairs), "ok [L0<-200,L1<-100]");
    assert_eq!(run(&format!(" + true + u{pairs}")), "error E26");
    assert_eq!(run(&format!(" + u + true{pairs}")), "error UnboundIde");
}

#[test]
fn larger_inputs_are_refused() {
    assert_refused(
        &format!("Program p {{ x = 0{}; }}", "+1".repeat(OPERATOR_CHAIN + 1)),
        "limit of 200000 operators",
    );
    assert_refused(&format!("Program p {{ {} }}", ";".repeat(TOKENS)), "limit of 1500000 words");
    assert_refused(&format!("Program p {{ {} }}", " ".repeat(FILE_BYTES)), "limit of 4 MiB");
    assert_refused(&format!("Prog {}", " ".repeat(FILE_BYTES)), "limit of 4 MiB");
}

#[test]
fn a_longer_list_is_refused() {
    assert_refused(&format!("Program p {{ {} }}", ";".repeat(LIST_ITEMS + 1)), "limit of 500000");
    assert_refused(&format!("Prog [{}]", "1;".repeat(LIST_ITEMS + 1)), "limit of 500000");
    assert_refused(&format!("Prog ({}[1])", "1::".repeat(LIST_ITEMS)), "limit of 500000");
}

#[test]
fn recursion_that_holds_much_in_each_frame_ends_at_a_limit_of_depth() {
    let constants: String = (0..3000).map(|n| format!("const int c{n} = 1;")).collect();
    for body in [
        format!("return f(){};", "+1".repeat(100_000)),
        format!("{} return f();", "if (true)".repeat(900)),
        format!("int[1] a; a = {{{} f()}};", "1,".repeat(100_000)),
        format!("{constants} return f();"),
    ] {
        let case = case("small21+arrays", &format!("int f() {{ {body} }} int x = f();"));
        let run = machine::run(&case.program, Config::from(&case));
        assert_eq!((run.stop, run.is_too_deep), (Some(Stop::Limit), true), "{body:.40}");
    }
}

#[test]
fn a_trace_is_cut_at_the_last_state_that_fits() {
    let name = "x".repeat(1 << 20);
    let case = case("small21", &format!("void f(int n) {{ int {name}; if (n < 400) f(n + 1); }} f(0);"));
    let mut trace = Trace::default();
    assert_eq!(machine::observe(&case.program, Config::from(&case), &mut trace).stop, Some(Stop::Limit));
    assert!(trace.is_cut && trace.text.ends_with("Store:\n[]\n\n"));
}

#[test]
fn a_value_that_doubles_at_each_let_is_refused() {
    assert_refused(&format!("let s = ES;; {}", "let s = SeqS (s, s);;".repeat(60)), "limit of 1500000 parts");
}
