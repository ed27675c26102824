//! An input past each limit of `docs/limits.md`. The `replay` benchmark times them too.

use std::path::Path;
use std::process::Command;

use small21_interp::limits::{FILE_BYTES, LIST_ITEMS, OPERATOR_CHAIN, STORE_CELLS, TOKENS, TRACE_BYTES};

const DEPTH: usize = 400_000;

/// What is too large, the limit as a refusal names it, and what writes the case into a folder.
pub type Oversized = (&'static str, &'static str, fn(&Path));

pub const INPUTS: [Oversized; 12] = [
    ("file", "limit of 4 MiB", |folder| program(folder, &" ".repeat(FILE_BYTES))),
    ("words and signs", "limit of 1500000 words", |folder| program(folder, &";".repeat(TOKENS))),
    ("statements", "limit of 500000", |folder| program(folder, &";".repeat(LIST_ITEMS + 1))),
    ("blocks", "limit of 1000 levels", |folder| program(folder, &nest("{", "", "}"))),
    ("brackets", "limit of 1000 levels", |folder| program(folder, &format!("x = {};", nest("(", "1", ")")))),
    ("levels of a value", "limit of 1000 levels", |folder| {
        case(folder, &format!("Prog (\"p\", Block (ED, UnL ({})))", nest("A [", "1", "]")))
    }),
    ("operator chain", "limit of 200000 operators", |folder| {
        program(folder, &format!("x = 0{};", "+1".repeat(OPERATOR_CHAIN + 1)))
    }),
    ("doubling `let`s", "limit of 1500000 parts", |folder| {
        case(folder, &format!("let s = ES;; {}", "let s = SeqS (s, s);;".repeat(60)))
    }),
    ("open brackets of a value", "limit of 1500000 parts", |folder| {
        case(folder, &format!("Prog {}", "(".repeat(TOKENS)))
    }),
    ("items of a list", "limit of 500000", |folder| {
        case(folder, &format!("Prog [{}]", "1;".repeat(LIST_ITEMS + 1)))
    }),
    ("store", "cells up to 1000000", |folder| {
        case(folder, &format!("// store-size: {}\nProgram p {{ }}", STORE_CELLS + 1))
    }),
    ("trace", "limit of 64 MiB", |folder| {
        program(folder, "");
        std::fs::File::create(folder.join("a.trace")).unwrap().set_len(TRACE_BYTES as u64 + 1).unwrap();
    }),
];

fn case(folder: &Path, text: &str) {
    std::fs::write(folder.join("a.s21"), text).unwrap();
}

fn program(folder: &Path, body: &str) {
    case(folder, &format!("Program p {{ {body} }}"));
}

fn nest(open: &str, innermost: &str, close: &str) -> String {
    format!("{}{innermost}{}", open.repeat(DEPTH), close.repeat(DEPTH))
}

/// Replays a folder in 512 MiB of address space.
pub fn capped_replay(folder: &Path) -> Command {
    let mut shell = Command::new("sh");
    shell
        .args(["-c", r#"ulimit -v 524288 && exec "$0" replay "$1""#, env!("CARGO_BIN_EXE_small21")])
        .arg(folder);
    shell
}
