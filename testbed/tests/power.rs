//! A seeded slice of the fault benchmark, counted in programs.

use small21_testbed::power::{Fault, lines, triples};
use small21_testbed::{Patch, Verdict, require_ocaml};

/// Every this many-th of the open faults.
const STRIDE: usize = 17;

fn open(set: &str, name: &str) -> Fault {
    Fault::open(Patch::load(&format!("faults/{set}/{name}")).unwrap()).unwrap()
}

fn assert_found(set: &str, names: &[&str]) {
    for name in names {
        assert!(open(set, name).found_after(1).is_some(), "{name} survived");
    }
}

#[test]
fn faults_are_found_soon_and_shown_in_a_few_lines() {
    require_ocaml!();
    let mut sizes = Vec::new();
    let patches = Patch::list("faults/open").unwrap();
    for patch in patches.into_iter().filter(|patch| patch.verdict == Verdict::Fail).step_by(STRIDE) {
        let fault = Fault::open(patch).unwrap();
        let found_after = fault.found_after(1);
        let programs = found_after.unwrap_or_else(|| panic!("{} survived", fault.patch.name));
        sizes.push(lines(&fault.findings(1, 2 * programs + 100)[0]));
    }
    sizes.sort();
    assert!(sizes[sizes.len() / 2] <= 6 && sizes[sizes.len() - 1] <= 15, "{sizes:?}");
}

#[test]
fn faults_that_need_an_earlier_call_or_a_clash_of_names_are_found() {
    require_ocaml!();
    assert_found(
        "open",
        &[
            "previous-result-reused",
            "tail-call-reuses-cell",
            "classroom-namesake-linked-as-recursive",
            "call-skips-nearer-name",
            "goto-variable-searches-ahead",
        ],
    );
}

#[test]
fn faults_that_need_repeated_text_or_an_alias_are_found() {
    require_ocaml!();
    assert_found(
        "open",
        &[
            "shortcut-while-loop",
            "cached-element",
            "arrays-defined-by-write-count",
            "classroom-pointers-compared-by-name",
            "classroom-loop-guard-ignores-arrays",
            "classroom-shortcut-equal-operands",
            "classroom-shortcut-switch",
            "cached-pointer-target",
        ],
    );
}

#[test]
fn faults_that_need_crossing_jumps_or_a_change_between_two_uses_are_found() {
    require_ocaml!();
    assert_found(
        "open",
        &[
            "classroom-backward-jump-rewinds-labels",
            "element-passed-by-name",
            "cached-constant",
            "cached-function",
        ],
    );
}

#[test]
fn faults_that_skip_a_check_or_share_a_loop_are_found() {
    require_ocaml!();
    assert_found(
        "held-out",
        &[
            "self-assignment-skipped",
            "nat-no-underflow-inside-cast-to-int",
            "for-end-shared-by-recursion",
            "for-remaining-turns-wrap",
            "classroom-jump-to-jump-leaves-label-unbound",
        ],
    );
}

#[test]
fn a_fault_with_many_symptoms_is_one_finding() {
    require_ocaml!();
    for name in [
        "dynamic-scope",
        "stale-store-false-if",
        "or-short-circuits",
        "published-for",
        "stale-store-right-operand",
        "place-before-value",
        "classroom-locals-in-own-frame",
        "classroom-greater-swaps-operands",
        "labels-bound-early",
        "nat-upcast-does-nothing",
        "jump-does-not-bind-label",
    ] {
        let findings = open("open", name).findings(1, 3000);
        assert_eq!(findings.len(), 1, "{name}: {findings:#?}");
    }
}

#[test]
fn a_frequent_fault_hides_no_rare_one() {
    require_ocaml!();
    let faults =
        ["bound-greater", "bound-store-extra-cell", "code-bare-variable"].map(|name| open("open", name));
    let (missed, findings) = triples(&faults)[0].unreported(1, 5000, false);
    assert_eq!((missed.len(), findings.len()), (0, 3));
}
