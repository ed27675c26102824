//! The shape of the source: `oracle`'s layers use only those before them, and no modules import each
//! other in a circle. A module and its own children may.

mod imports;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use self::imports::{Import, imports};
use crate::test_dir::{TestDir, checkout};

const CRATES: [&str; 7] = [
    "interp/src/lib.rs",
    "gen/src/lib.rs",
    "oracle/src/lib.rs",
    "testbed/src/lib.rs",
    "fuzz/src/lib.rs",
    "src/lib.rs",
    "src/main.rs",
];
/// `summary` is the stored data, which triage is the first to make.
const LAYERS: [&str; 7] = ["process", "target", "check", "binding", "summary", "triage", "campaign"];

/// The lines on which a layer uses a later one.
fn breaches(imports: &[Import]) -> Vec<String> {
    let layer =
        |module: &[String]| LAYERS.iter().position(|name| module.first().is_some_and(|top| top == name));
    let breach = |import: &Import| {
        let (from, to) = (layer(&import.from)?, layer(&import.to)?);
        (from < to).then(|| format!("{} may not use {}: {}", LAYERS[from], LAYERS[to], import.place))
    };
    imports.iter().filter_map(breach).collect()
}

/// Each set of siblings that reach each other, with a line for each import among them.
fn circles(imports: &[Import]) -> Vec<String> {
    // An import counts between the two siblings at which the paths of its ends part.
    let mut edges = BTreeMap::new();
    for Import { from, to, place } in imports {
        if let Some(parting) = from.iter().zip(to).position(|(ours, theirs)| ours != theirs) {
            edges.entry((from[..=parting].join("::"), to[..=parting].join("::"))).or_insert(place);
        }
    }
    let reached_from = |start: &String| {
        let (mut reached, mut waiting) = (BTreeSet::new(), vec![start.clone()]);
        while let Some(module) = waiting.pop() {
            let next = edges.keys().filter(|(from, _)| *from == module).map(|(_, to)| to.clone());
            waiting.extend(next.filter(|to| reached.insert(to.clone())));
        }
        reached
    };
    let mut circles = BTreeMap::<Vec<String>, String>::new();
    for ((from, to), place) in edges.iter().filter(|((from, to), _)| reached_from(to).contains(from)) {
        let members = reached_from(from).into_iter().filter(|other| reached_from(other).contains(from));
        *circles.entry(members.collect()).or_default() += &format!("\n  {from} uses {to}: {place}");
    }
    circles
        .into_iter()
        .map(|(members, lines)| format!("a circle of {}:{lines}", members.join(", ")))
        .collect()
}

#[test]
fn the_layers_hold_and_no_modules_form_a_circle() {
    let mut faults = Vec::new();
    for root in CRATES {
        let imports = imports(Path::new(&checkout("")), root);
        faults.extend(circles(&imports));
        if root.starts_with("oracle") {
            faults.extend(breaches(&imports));
            let is_seen = |layer: &&str| {
                imports.iter().any(|import| import.from.first().is_some_and(|top| top == layer))
            };
            faults.extend(
                LAYERS
                    .into_iter()
                    .filter(|layer| !is_seen(layer))
                    .map(|layer| format!("there is no layer {layer}")),
            );
        }
    }
    assert!(faults.is_empty(), "\n{}\n", faults.join("\n"));
}

fn imports_of(files: &[(&str, &str)]) -> Vec<Import> {
    let dir = TestDir::new();
    files.iter().for_each(|(name, text)| dir.write(name, text));
    imports(&dir.path(""), "lib.rs")
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    let lib = "mod a; mod b; mod c; pub use a::deep::Thing; use c::*;";
    let ways = [
        "use crate::a::{self as other};",
        "use super::{Thing as Renamed};",
        "use super::*; fn f(_: Thing) {}",
        "fn f() { crate::a::deep::Thing::new(); }",
        "fn f() { println!(\"{}\", (super::Thing::NAME)); }",
        "mod inner { fn f() { use super::super::a; } }",
    ];
    for way in ways {
        let imports = imports_of(&[
            ("lib.rs", lib),
            ("a/mod.rs", "pub mod deep;"),
            ("a/deep.rs", "pub struct Thing;\nuse crate::b;"),
            ("b.rs", "\n\nuse crate::Last;"),
            ("c.rs", &format!("pub struct Last; {way}")),
        ]);
        let expected =
            "a circle of a, b, c:\n  a uses b: a/deep.rs:2\n  b uses c: b.rs:3\n  c uses a: c.rs:1";
        assert_eq!(circles(&imports), [expected], "{way}");
    }
}

#[test]
fn a_module_and_its_children_and_a_unit_test_form_no_circle() {
    let imports = imports_of(&[
        ("lib.rs", "mod a; mod b; use a::A; struct Root;"),
        ("a.rs", "use super::Root; use crate::b::B; pub struct A;"),
        ("b.rs", "pub struct B; #[cfg(test)] mod tests { use crate::a::A; }"),
    ]);
    assert_eq!((imports.len(), circles(&imports)), (3, vec![]));
}

#[test]
fn a_layer_may_use_only_those_before_it() {
    let imports = imports_of(&[
        ("lib.rs", "mod check; mod summary; mod target; mod triage;"),
        ("target.rs", ""),
        ("check.rs", "use crate::target;\nuse crate::summary;"),
        ("summary.rs", "use crate::triage;"),
        ("triage.rs", "use crate::{check, summary};"),
    ]);
    let expected = ["check may not use summary: check.rs:2", "summary may not use triage: summary.rs:1"];
    assert_eq!(breaches(&imports), expected);
}
