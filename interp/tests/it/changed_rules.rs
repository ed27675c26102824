use small21_interp::machine::{self, Config};
use small21_interp::{Codes, Dialect, syntax};

fn outcome(dialect: &str, body: &str) -> String {
    let dialect: Dialect = dialect.parse().unwrap();
    let program = syntax::parse(&format!("Program p {{ {body} }}"), dialect).unwrap();
    machine::run(&program, Config::new(dialect)).into_outcome(dialect, Codes::Course).to_string()
}

#[test]
fn each_change_gives_its_own_outcome() {
    for (change, body, expected) in [
        ("lazy-or", "bool b = true or u;", "ok [L0<-true]"),
        ("dynamic-scope", "int x = 1; void f() { x = 3; } { int x = 2; f(); }", "ok [L0<-1,L1<-3]"),
        ("goto-out-of-blocks", "int x = 1; { { goto l; } x = 2; } x = 3; l: ;", "ok [L0<-1]"),
        ("freed-cells", "int f(int v) { int y = v; return y; } int x = f(4); { int z; }", "ok [L0<-4]"),
        ("returning-for", "int f() { For i from 4 to 9 do { return i; } } int x = f();", "ok [L0<-4,L1<-4]"),
        ("unshadowed-index", "For i from 0 to 1 do { int i; }", "error ?"),
    ] {
        assert_eq!(outcome(&format!("small21+for+{change}"), body), expected);
        assert_ne!(outcome("small21+for", body), expected);
    }
}

#[test]
fn a_goto_never_leaves_a_procedure() {
    assert_eq!(outcome("small21+goto-out-of-blocks", "void f() { goto l; } f(); l: ;"), "error ?");
}

#[test]
fn a_change_that_would_have_no_meaning_makes_no_dialect() {
    for text in ["small21+pointers+freed-cells", "small21+freed-cells+all", "small20+lazy-or"] {
        assert!(text.parse::<Dialect>().is_err(), "{text}");
    }
    assert_eq!("small21+lazy-or+all".parse::<Dialect>().unwrap().to_string(), "small21+all+lazy-or");
}
