//! The variables and procedures that the catalogue's programs use without declaring them.

use std::sync::LazyLock;

use ustr::UstrSet;

use crate::syntax::{self, SyntaxError};
use crate::tree::{Node, Walk};
use crate::{Dialect, Program};

/// `t` records which calls were made, and in what order. `f` also moves the place `a[s]`. `tick` ends a loop that
/// was misread, and would never end. `u` is never written. Each declaration uses only earlier ones.
const LIBRARY: &str = "Program p {
    int x = 1; int y = 2; int z = 3; int t = 0; int s = 0; int n = 0; int i = 7; int j = 8; int w = 100; int u;
    int k0 = 0; int k1 = 0; int k2 = 0; int k3 = 0; int k4 = 0; int k5 = 0;
    bool b = true; bool d = false; const int c = 2; int[4] a;
    int f(int v) { t = t + t + v + 1; x = x + 1; s = 1 - s; return v; }
    bool h(bool v) { t = t + t + 1; y = y + 1; return v; }
    int outer() { return i; }
    void inc(ref int r) { r = r + 1; }
    void tick() { n = n + 1; if (n > 20) n = u; }
    bool below(int v) { tick(); return z < v; }
    a[0] = 0; a[1] = 2; a[2] = 1; a[3] = 3;
}";

static PARSED: LazyLock<Program> =
    LazyLock::new(|| syntax::parse(LIBRARY, Dialect::SMALL21).expect("the library is in the core"));

fn note_names(code: &impl Walk, names: &mut UstrSet) {
    code.visit(|node| {
        if let Node::Name(name) | Node::Text(name) = node {
            names.insert(*name);
        }
    });
}

/// The program with this text between its braces, after the parts of the library that it mentions.
pub fn complete(text: &str, dialect: Dialect) -> Result<Program, SyntaxError> {
    let mut program = syntax::parse(&format!("Program p {{ {text} }}"), dialect)?;
    let mut names = UstrSet::with_capacity_and_hasher(32, Default::default());
    note_names(&program, &mut names);
    let mut needed = Vec::new();
    for decl in PARSED.decls.iter().rev() {
        if names.contains(&decl.names()[0]) {
            note_names(decl, &mut names);
            needed.push(decl.clone());
        }
    }
    program.decls.splice(0..0, needed.into_iter().rev());
    if names.contains(&"a".into()) {
        program.commands.splice(0..0, PARSED.commands.iter().cloned());
    }
    Ok(program)
}
