//! Says in one sentence how an answer differs from the Rust machine's.

use small21_interp::machine::{self, CellNames};
use small21_interp::{Cell, Code, Error, Outcome, Program, errors};

use super::RustSide;
use crate::target::Answer;

pub(super) fn sentence(rust_side: &RustSide, program: &Program, answer: &Answer) -> String {
    let expected = rust_side.expect(program);
    let should = match (&expected.outcome, expected.error) {
        (Outcome::Error(code), Some(error)) if code.is_published() => {
            format!("should fail with {code} ({})", error.meaning())
        }
        (_, Some(error)) => format!("should fail ({})", error.meaning()),
        _ => "should end normally".to_owned(),
    };
    match (&expected.outcome, answer) {
        (Outcome::Ok(ours), Answer::Ended { outcome: Outcome::Ok(theirs), .. }) => {
            store_difference(rust_side, program, ours, theirs)
        }
        (_, Answer::Ended { outcome: Outcome::Error(code), .. }) => {
            format!("The program fails with {code}{}, but {should}.", meaning(rust_side, *code))
        }
        (_, Answer::Ended { .. }) => format!("The program ends normally, but {should}."),
        (_, Answer::Crash(how)) => format!("The interpreter {how}, but the program {should}."),
        _ => format!("The interpreter does not finish, but the program {should}."),
    }
}

/// What a code means in this dialect, in brackets.
fn meaning(rust_side: &RustSide, code: Code) -> String {
    let dialect = rust_side.config.dialect;
    let mut meanings: Vec<_> = Error::with_code(code, dialect, rust_side.codes).map(Error::meaning).collect();
    if meanings.is_empty() {
        let unreached = errors::unreached_meanings(code.as_str()).filter(|(base, _)| *base == dialect.base());
        meanings.extend(unreached.map(|(_, meaning)| meaning));
    }
    if meanings.is_empty() { String::new() } else { format!(" ({})", meanings.join(", or ")) }
}

fn store_difference(rust_side: &RustSide, program: &Program, ours: &[Cell], theirs: &[Cell]) -> String {
    let mut names = CellNames::default();
    machine::observe(program, rust_side.config, &mut names);
    let noun = if theirs.len() == 1 { "cell" } else { "cells" };
    let sizes = format!("has {} {noun}, should have {}", theirs.len(), ours.len());
    let Some(loc) = ours.iter().zip(theirs).position(|(ours, theirs)| ours != theirs) else {
        let missing =
            (theirs.len() < ours.len()).then(|| format!(": {} is missing", names.describe(theirs.len())));
        return format!("The store {sizes}{}.", missing.unwrap_or_default());
    };
    let also = if ours.len() == theirs.len() { String::new() } else { format!(", and the store {sizes}") };
    format!("{} is {}, should be {}{also}.", names.describe(loc), theirs[loc], ours[loc])
}
