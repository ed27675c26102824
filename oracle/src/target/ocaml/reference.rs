//! The bundled OCaml interpreter, assembled for a dialect.
//!
//! Dialects differ in their tree types, so no single OCaml file can serve them all. A base has
//! named slots and each extension fills some; `ocaml/reference/README.md` lists the markers.

use small21_interp::{Base, Dialect, Extension};

macro_rules! ocaml {
    ($name:literal) => {
        include_str!(concat!("../../../ocaml/reference/", $name, ".ml"))
    };
}

/// A plain course-shaped file that interprets `dialect` and has no other constructors.
pub fn source(dialect: Dialect) -> String {
    let (base, fragments) = files(dialect);
    assemble(base, &fragments)
}

/// The base, and the fragments in the order in which they fill its slots.
fn files(dialect: Dialect) -> (&'static str, Vec<&'static str>) {
    let (base, printer) = match dialect.base() {
        Base::Small21 => (ocaml!("small21"), ocaml!("printer21")),
        Base::Small20 => (ocaml!("small20"), ocaml!("printer20")),
    };
    let mut fragments = vec![ocaml!("common"), printer];
    fragments.extend(dialect.extensions().iter().map(fragment));
    (base, fragments)
}

fn fragment(extension: Extension) -> &'static str {
    match extension {
        Extension::Multidecl => ocaml!("multidecl"),
        Extension::Multiparam => ocaml!("multiparam"),
        Extension::For => ocaml!("for"),
        Extension::Pointers => ocaml!("pointers"),
        Extension::Arrays => ocaml!("arrays"),
        Extension::Nat => ocaml!("nat"),
    }
}

/// Lines that a fragment gives for one slot.
struct Fill<'a> {
    slot: &'a str,
    text: &'a str,
}

fn fills(fragment: &str) -> impl Iterator<Item = Fill<'_>> {
    // What precedes the first fill describes the fragment.
    fragment.split("(*@fill ").skip(1).filter_map(|section| {
        let (marker, text) = section.split_once('\n')?;
        Some(Fill { slot: marker.trim_end().strip_suffix("*)")?, text: text.trim_end() })
    })
}

fn assemble(base: &str, fragments: &[&str]) -> String {
    let fills: Vec<_> = fragments.iter().copied().flat_map(fills).collect();
    let mut out = String::new();
    expand(base, &fills, &mut out);
    out
}

fn expand(text: &str, fills: &[Fill], out: &mut String) {
    let mut in_replaced_default = false;
    for line in text.lines() {
        if let Some(slot) = marked(line, "slot") {
            fill_slot(slot, fills, out);
        } else if let Some(slot) = marked(line, "default") {
            in_replaced_default = fills.iter().any(|fill| fill.slot == slot);
            fill_slot(slot, fills, out);
        } else if line == "(*@end*)" {
            in_replaced_default = false;
        } else if !in_replaced_default {
            out.push_str(line);
            out.push('\n');
        }
    }
}

fn fill_slot(slot: &str, fills: &[Fill], out: &mut String) {
    for fill in fills.iter().filter(|fill| fill.slot == slot) {
        expand(fill.text, fills, out);
    }
}

/// The name in a line of the form `(*@keyword name*)`.
fn marked<'a>(line: &'a str, keyword: &str) -> Option<&'a str> {
    let (found, name) = line.strip_prefix("(*@")?.split_once(' ')?;
    name.strip_suffix("*)").filter(|_| found == keyword)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slot_takes_every_fill_in_order() {
        let fragments = ["about\n(*@fill s*)\nb\n\n", "(*@fill s*)\nc\n"];
        let text = assemble("a\n(*@slot s*)\n(*@slot unused*)\nd\n", &fragments);
        assert_eq!(text, "a\nb\nc\nd\n");
    }

    #[test]
    fn a_default_stays_until_something_fills_it() {
        let base = "(*@default s*)\nold\n(*@end*)\nrest\n";
        assert_eq!(assemble(base, &[]), "old\nrest\n");
        assert_eq!(assemble(base, &["(*@fill s*)\nnew\n"]), "new\nrest\n");
        assert_eq!(assemble(base, &["(*@fill s*)\n"]), "rest\n");
    }

    #[test]
    fn a_fill_may_hold_a_slot_for_another_fragment() {
        let fragments = ["(*@fill inner*)\nb\n", "(*@fill s*)\na\n(*@slot inner*)\n"];
        assert_eq!(assemble("(*@slot s*)\n", &fragments), "a\nb\n");
    }

    #[test]
    fn every_fill_names_a_slot() {
        let mut texts = Vec::new();
        for dialect in Dialect::every() {
            let (base, fragments) = files(dialect);
            texts.push(base);
            texts.extend(fragments);
        }
        texts.sort_unstable();
        texts.dedup();
        let lines = texts.iter().flat_map(|text| text.lines());
        let slots: Vec<_> =
            lines.filter_map(|line| marked(line, "slot").or(marked(line, "default"))).collect();
        for fill in texts.iter().copied().flat_map(fills) {
            assert!(slots.contains(&fill.slot), "no slot named {}", fill.slot);
        }
    }

    #[test]
    fn a_dialect_has_only_its_own_constructors_and_no_markers() {
        let constructors = [
            (Extension::Multidecl, "Mvar"),
            (Extension::Multiparam, "ESFP"),
            (Extension::For, "ForIn"),
            (Extension::Pointers, "Ptr"),
            (Extension::Arrays, "ArrayE"),
            (Extension::Nat, "Nat"),
        ];
        for dialect in Dialect::every() {
            let text = source(dialect);
            assert!(!text.contains("(*@"), "a marker is left in {dialect}");
            for (extension, name) in constructors {
                let expected = dialect.has(extension);
                assert_eq!(text.contains(name), expected, "{name} in {dialect}");
            }
        }
    }
}
