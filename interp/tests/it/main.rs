//! The language, through the crate's own interface.

mod any_text;
mod catalogue;
mod changed_rules;
mod checker;
mod decoding;
mod headers;
mod late_binding;
mod limits;
mod ocaml_values;
mod outcomes;
mod syntax;

use small21_interp::check::{Severity, check};
use small21_interp::machine::{self, Config};
use small21_interp::syntax::{SyntaxError, line_and_column};
use small21_interp::{Case, Codes};

/// The case of a program with this body.
fn case(dialect: &str, body: &str) -> Case {
    Case::parse_in(&format!("Program p {{ {body} }}"), dialect.parse().unwrap()).unwrap()
}

fn outcome(case: &Case, codes: Codes) -> String {
    machine::run(&case.program, Config::from(case)).into_outcome(case.dialect, codes).to_string()
}

/// `LINE:COLUMN: MESSAGE`
fn placed(source: &str, error: &SyntaxError) -> String {
    let (line, column) = line_and_column(source, error.span);
    format!("{line}:{column}: {error}")
}

#[track_caller]
fn assert_refused(source: &str, wanted: &str) {
    let refusal = placed(source, &Case::parse_any(source, None).map(drop).unwrap_err());
    assert!(refusal.contains(wanted), "{source:.200}\nwanted: {wanted}\nfound: {refusal}");
}

/// The checker's errors by name. A `?` marks a warning, and a `!` what could not be checked.
fn diagnosed(case: &Case) -> String {
    let names = check(&case.program, case.dialect).into_iter().map(|diagnostic| {
        let name = diagnostic.error.map_or("", Into::into);
        match diagnostic.severity {
            Severity::Error => name.to_owned(),
            Severity::Warning => format!("{name}?"),
            Severity::Unchecked => format!("{name}!"),
        }
    });
    names.collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_diagnosed(dialect: &str, rows: &[(&str, &str)]) {
    for (body, wanted) in rows {
        assert_eq!(diagnosed(&case(dialect, body)), *wanted, "{body}");
    }
}
