use small21_interp::Error;

use crate::test_dir::{Ran, TestDir};

fn explain(arguments: &[&str]) -> Ran {
    TestDir::new().run(&[&["explain"], arguments].concat())
}

/// The errors that are explained, by name.
fn errors(arguments: &[&str]) -> Vec<String> {
    let out = explain(arguments).out;
    out.lines()
        .filter_map(|line| line.split_once(':')?.0.parse::<Error>().ok())
        .map(|error| error.to_string())
        .collect()
}

#[test]
fn the_program_shown_for_each_error_raises_it() {
    let dir = TestDir::new();
    // A refusal is whatever a feature does not allow, so no one program stands for it.
    for error in Error::all().filter(|error| *error != Error::Refused) {
        let shown = explain(&[&error.to_string().to_uppercase()]).out;
        let program: Vec<_> = shown.lines().filter_map(|line| line.strip_prefix("    ")).collect();
        dir.write("p.s21", program.join("\n"));
        let ran = dir.run(&[if error == Error::DuplicateLabel { "check" } else { "run" }, "p.s21"]);
        assert!(ran.status == 1 && ran.err.contains(&format!(": {error}")), "{shown}\n{}", ran.err);
    }
}

#[test]
fn a_code_gets_every_meaning() {
    assert_eq!(errors(&["e39"]), ["assign-mismatch", "literal-empty", "cast-negative"]);
    assert_eq!(errors(&["E14:"]), ["proc-duplicate", "left-operand"]);
    assert_eq!(errors(&["19"]), ["unbound", "assign-mismatch"]);
    assert_eq!(errors(&["systemerrore"]), ["not-a-value", "not-a-place", "undefined-read"]);
    assert_eq!(errors(&["E13.1"]), ["read-bounds", "write-bounds"]);
    assert_eq!(errors(&["E36"]), ["duplicate-label"]);
    assert!(explain(&["E37"]).out.contains("E37 in small21: one part of the construct failed"));
}

#[test]
fn the_dialect_and_the_codes_narrow_it() {
    assert_eq!(errors(&["E39", "--dialect", "small21"]), ["assign-mismatch"]);
    assert_eq!(errors(&["E14", "--dialect", "small20"]), ["left-operand"]);
    assert_eq!(errors(&["E5", "--codes", "definition"]), ["var-mismatch"]);
    assert!(explain(&["EU4", "--dialect", "small21"]).err.contains("try without them"));
}

#[test]
fn unreached_codes_crashes_and_rules_are_explained() {
    for (subject, wanted) in [
        ("eu1", "No program ends in this code"),
        ("match_failure", "a crash"),
        ("OR", "always evaluates both"),
    ] {
        let ran = explain(&[subject]);
        assert!(ran.status == 0 && ran.out.contains(wanted), "{}", ran.out);
    }
}

#[test]
fn an_unknown_subject_is_refused_with_a_hint() {
    for (subject, hint) in
        [("var-mismach", "did you mean var-mismatch"), ("E999", "give a code such as"), ("", "give a code")]
    {
        let ran = explain(&[subject]);
        assert!(ran.ending() == (2, "") && ran.err.contains(hint), "{}", ran.err);
    }
}
