//! A seeded slice of the fault benchmark, counted in programs.

use small21_oracle::campaign::Strategy;
use small21_testbed::power::{Fault, lines, triples};
use small21_testbed::{Patch, require_ocaml};

/// Every this many-th of the open faults.
const STRIDE: usize = 9;

fn open(name: &str) -> Fault {
    Fault::open(Patch::load(&format!("faults/open/{name}")).unwrap()).unwrap()
}

#[test]
fn faults_are_found_soon_and_shown_in_a_few_lines() {
    require_ocaml!();
    let mut sizes = Vec::new();
    for patch in Patch::list("faults/open").unwrap().into_iter().step_by(STRIDE) {
        let fault = Fault::open(patch).unwrap();
        let found_after = fault.found_after(Strategy::Mixed, 1);
        let programs = found_after.unwrap_or_else(|| panic!("{} survived", fault.patch.name));
        sizes.push(lines(&fault.findings(1, 2 * programs + 100)[0]));
    }
    sizes.sort();
    assert!(sizes[sizes.len() / 2] <= 6 && sizes[sizes.len() - 1] <= 15, "{sizes:?}");
}

#[test]
fn a_fault_with_many_symptoms_is_one_finding() {
    require_ocaml!();
    for name in ["dynamic-scope", "stale-store-false-if", "or-short-circuits", "published-for"] {
        let findings = open(name).findings(1, 3000);
        assert_eq!(findings.len(), 1, "{name}: {findings:#?}");
    }
}

#[test]
fn a_frequent_fault_hides_no_rare_one() {
    require_ocaml!();
    let faults = ["bound-greater", "bound-store-extra-cell", "code-bare-variable"].map(open);
    let (missed, findings) = triples(&faults)[0].unreported(1, 5000).unwrap();
    assert_eq!((missed.len(), findings), (0, 3));
}
