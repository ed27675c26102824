use small21_gen::reduce::{has_shadowing, reduce};
use small21_interp::machine::{self, Config};
use small21_interp::{Dialect, Error, Program, syntax};

fn program(body: &str) -> Program {
    syntax::parse(&format!("Program p {{ {body} }}"), "small21+for".parse().unwrap()).unwrap()
}

#[test]
fn shadowing_is_seen_in_every_kind_of_scope() {
    for body in [
        "int x; { int x; }",
        "int x; void f(int x) { }",
        "void f(int x) { int x; }",
        "int i; For i from 0 to 1 do ;",
    ] {
        assert!(has_shadowing(&program(body)), "{body}");
    }
    for body in ["int x; int x;", "{ int x; } { int x; }", "void f(int x) { } void g(int x) { }"] {
        assert!(!has_shadowing(&program(body)), "{body}");
    }
}

#[test]
fn a_reduced_program_shadows_a_name_only_if_it_must() {
    let config = Config::new(Dialect::SMALL21);
    let reduced = |body: &str, holds: fn(&Program) -> bool, error| {
        let mut is_interesting =
            |candidate: &Program| holds(candidate) && machine::run(candidate, config).error() == error;
        reduce(program(body), config.dialect, &mut is_interesting).to_string()
    };
    let has_a_formal_and_a_global =
        |candidate: &Program| candidate.decls.len() == 2 && candidate.to_string().contains("(int ");
    let apart = reduced("int x; void f(int x) { }", has_a_formal_and_a_global, None);
    assert!(apart.contains("int x;") && apart.contains("(int y)"), "{apart}");
    // This `return` fails only because the formal hides the procedure.
    let has_a_bare_return =
        |candidate: &Program| ["void", "return;"].iter().all(|word| candidate.to_string().contains(word));
    let hidden = reduced("void f(int f) { return; } f(0);", has_a_bare_return, Some(Error::ReturnMismatch));
    assert!(has_shadowing(&syntax::parse(&hidden, config.dialect).unwrap()), "{hidden}");
}
