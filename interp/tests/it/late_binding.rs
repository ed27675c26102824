//! The checker sees a body's names as each call finds them.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use small21_interp::check::accepts;
use small21_interp::machine::{self, Config};

use crate::{assert_diagnosed, case, diagnosed};

#[test]
fn a_body_may_use_what_is_declared_before_its_call() {
    assert_diagnosed(
        "small21",
        &[
            ("int f() { return x; } int x = 1; int y = f();", ""),
            ("int f() { return x; } int y = f(); int x = 1;", "unbound"),
            ("int f() { return x; } int x = f();", "unbound"),
            ("void f() { g(); } void g() { f(); } f();", ""),
            ("int f() { return g(); } int g() { return x; } int y = f(); int x; x = f();", "unbound"),
        ],
    );
}

#[test]
fn a_body_is_checked_again_when_a_name_changes_its_meaning() {
    let between = "int x; int y; { bool f() { return x == y; } bool x; bool b = f(); bool y; b = f(); }";
    assert_diagnosed(
        "small21",
        &[
            ("int x; { int f() { return x; } int y = f(); bool x; }", ""),
            ("int x; { int f() { return x; } int y = f(); bool x; y = f(); }", "return-mismatch"),
            (
                "int x; { int g() { return x; } int f() { return g(); } int y = f(); bool x; y = f(); }",
                "return-mismatch",
            ),
            (between, "right-operand"),
            (&between.replace("bool b = f();", "bool b;"), ""),
        ],
    );
}

#[test]
fn return_looks_its_procedure_up_by_name() {
    assert_diagnosed(
        "small21",
        &[
            ("return;", "unbound"),
            ("int p() { return 1; } { return 2; }", ""),
            ("int p() { return 1; } return true;", "return-mismatch"),
            ("int f(int f) { return 1; } int x = f(1);", "return-mismatch"),
            ("int f() { { int f; return 1; } } int x = f();", ""),
            ("int f() { bool f() { return true; } return 1; } int x = f();", "?"),
        ],
    );
}

#[test]
fn exponentially_many_meanings_end_at_the_limit() {
    let levels = 0..40;
    let outer: String = levels.clone().map(|n| format!("int x{n};")).collect();
    let innermost: String = levels.clone().map(|n| format!("x{n} = 1;")).collect();
    let nested = levels.fold(innermost, |body, n| {
        format!("int f{n}() {{ {body} }} int y = f{n}(); int x{n} = f{n}(); y = f{n}();")
    });
    assert_eq!(diagnosed(&case("small21", &format!("{outer} {{ {nested} }}"))), "!");
}

/// Declarations that reuse a few names at both types, and call each other, with no branch anywhere.
/// Each `#` becomes a fresh name.
fn tangle() -> impl Strategy<Value = String> {
    let value = prop::sample::select(&["1", "1", "a", "b", "f()", "g()", "h()"][..]);
    let variable = prop_oneof![
     3 => value.clone().prop_map(|value| format!("int # = {value};")),
     1 => prop::sample::select(&["int a = 1;", "bool a = true;", "bool b = true;"][..]).prop_map(str::to_owned),
    ];
    let declaration = variable.prop_recursive(3, 12, 3, move |inner| {
        let name = prop::sample::select(&["f", "g", "h"][..]);
        (name, prop::collection::vec(inner, 0..4), value.clone()).prop_map(|(name, inner, value)| {
            format!("int {name}() {{ {} return {value}; }}", inner.join(" "))
        })
    });
    prop::collection::vec(declaration, 1..6).prop_map(|declarations| {
        let text = format!("int f() {{ return g(); }} {} int # = f();", declarations.join(" "));
        text.split('#')
            .enumerate()
            .map(|(n, piece)| if n == 0 { piece.to_owned() } else { format!("v{n}{piece}") })
            .collect()
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 20_000, rng_seed: RngSeed::Fixed(21), failure_persistence: None, ..ProptestConfig::default() })]

    /// Without branches all that a call reaches does run, so the checker must be exact.
    #[test]
    fn straight_programs_are_accepted_just_when_they_run(declarations in tangle()) {
        let outer = "int a = 1; int b = 1; int g() { return 1; } int h() { return 1; }";
        let case = case("small21", &format!("{outer} {{ {declarations} }}"));
        let run = machine::run(&case.program, Config { fuel: 2000, ..Config::from(&case) });
        if run.stop.is_none() || run.error().is_some_and(|error| error.is_static()) {
            prop_assert_eq!(accepts(&case.program, case.dialect), run.stop.is_none());
        }
    }
}
