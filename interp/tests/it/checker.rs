use small21_interp::check::{accepts, check};
use small21_interp::syntax::line_and_column;
use small21_interp::{Case, limits};

use crate::{assert_diagnosed, case};

#[test]
fn all_errors_are_reported_in_the_order_of_the_text() {
    let source = "Program p {\n  void f() { y = 1; }\n  bool b = 1;\n  f();\n  if (2) b = 3;\n}";
    let case = Case::parse(source).unwrap();
    let found = check(&case.program, case.dialect).into_iter();
    let found: Vec<_> = found.map(|found| (line_and_column(source, found.span), found.message)).collect();
    let wanted = [
        ((2, 14), "`y` is not declared at this moment"),
        ((3, 3), "the value of `b` must be bool, not int"),
        ((5, 3), "a condition must be bool, not int"),
        ((5, 10), "the value must be bool like the place, not int"),
    ];
    assert_eq!(found, wanted.map(|(place, message)| (place, message.to_owned())));
}

#[test]
fn one_mistake_is_one_error() {
    assert_diagnosed(
        "small21+all",
        &[
            ("int x = y + 1 - 2; x = x + 1;", "unbound"),
            ("bool b = (true + 1) + 2;", "left-operand"),
            ("int x = true; x = 1; if (x > 0) ;", "var-mismatch"),
            ("void x; x = 1; x[0] = x(x);", "var-type-not-simple-bare"),
            ("int x; bool x; x = 1; x = true;", "var-duplicate"),
            ("int[0] a; a[0] = 1; a = {1, 2};", "array-length"),
            ("void f(void x) { x = 1; } f(1);", "formal-type"),
            ("int[2] f() { return 1; } int x = f();", "proc-result-type"),
            ("int x = **&y;", "unbound"),
            ("int[2] a; a = {1, true};", "literal-mixed"),
        ],
    );
}

#[test]
fn every_check_that_fails_in_a_construct_is_reported() {
    assert_diagnosed(
        "small21+all",
        &[
            ("int x = true + true;", "left-operand right-operand"),
            ("int a; void[0] a;", "array-element-type array-length array-duplicate"),
            ("int[2] a; a = {true};", "assign-element-type assign-length"),
            (
                "void f(int a, int b, int c) {} f(true, true);",
                "argument-mismatch argument-mismatch too-few-arguments",
            ),
            ("int x; x = x[true];", "read-not-array read-index-type"),
            ("int x = cast(bool, true);", "cast-target cast-operand"),
        ],
    );
    assert_diagnosed("small20", &[("var int x; final int x = true;", "const-mismatch const-duplicate")]);
}

#[test]
fn code_that_does_not_run_is_checked_too() {
    assert_diagnosed(
        "small21",
        &[
            ("int x; if (false) x = true;", "assign-mismatch"),
            ("void f() { y = 1; } if (false) f();", "unbound"),
            ("void f() { y = 1; }", "unbound?"),
            ("void f() { y = 1; } void g() { f(); g(); }", "unbound?"),
            ("void f() { void g() { y = 1; } g(); }", "unbound?"),
        ],
    );
}

#[test]
fn errors_that_depend_on_values_are_left_to_the_run() {
    let body = "int[1] a; nat n = 0 - 1; int f() {} int x = a[7] + f() + cast(nat, -1);";
    assert_diagnosed("small21+nat", &[(body, "")]);
}

#[test]
fn labels() {
    assert_diagnosed(
        "small21",
        &[
            ("a: goto b; b: if (false) [ ; goto a; ]", ""),
            ("l: ; l: goto l;", "duplicate-label"),
            ("int l; l: l = 1;", "duplicate-label"),
            ("int l; goto l;", "goto-not-label"),
            ("l: { goto l; }", "goto-in-block"),
            ("goto nowhere;", "?"),
        ],
    );
}

#[test]
fn loops_and_nats() {
    assert_diagnosed(
        "small21+all",
        &[
            ("For i from 0 to 2 do { int i; i = 1; }", "?"),
            ("For i from 0 to 2 do For i from 0 to 2 do ;", "?"),
            ("int i; For i from 0 to 2 do ;", ""),
            ("For i from 0 to 2 do { int f() { return i; } int x = f(); }", ""),
            ("void f() { For i from 0 to 2 do { { return; } } } f();", "return-in-for"),
            ("nat n; For i from 0 to 2 do n = i;", "assign-mismatch"),
            ("nat n = 1 + 2; int[2] a; a = {n, -1}; a = {n, n};", ""),
            ("nat n; void f(ref int x) {} int* q = &n; f(n);", "var-mismatch argument-mismatch"),
        ],
    );
}

#[test]
fn an_unknown_constructor_gets_no_verdict_and_causes_no_error() {
    let rows = [
        ("@While(true, ;);", "!"),
        ("int x = @Times(1, 2) + 1; @Field(x) = 1;", "! !"),
        ("@Float x = 1; x = x + 1;", "!"),
        ("declare @Enum(\"a\"); int x = a;", "!"),
        ("void f(@Name int x) { x = true; } f(1);", "!"),
    ];
    assert_diagnosed("small21", &rows);
    let case = case("small21", rows[0].0);
    assert!(!accepts(&case.program, case.dialect));
}

#[test]
fn warnings_never_crowd_out_an_error() {
    let case =
        case("small21", &format!("{{ void f() {{ {} }} }} z = 1;", "y = 1;".repeat(2 * limits::DIAGNOSTICS)));
    assert_eq!(check(&case.program, case.dialect).len(), limits::DIAGNOSTICS + 1);
    assert!(!accepts(&case.program, case.dialect));
}
