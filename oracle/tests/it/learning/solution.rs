//! Slips that no law can tell from a design, and that show only in hard cases, are found beside a solution.

use std::sync::Arc;

use small21_oracle::campaign::Settings;
use small21_oracle::summary::{TargetReport, Verdict};
use small21_testbed::{Patch, require_ocaml};

use super::{open, run, settings};

fn beside_its_solution(name: &str, solution: &str) -> TargetReport {
    let mut settings: Settings = settings(6000, None);
    settings.terms.solution = Some(Arc::new(open(solution)));
    run(&open(name), &settings)
}

#[test]
fn slips_in_the_hard_cases_of_each_sort_of_construct_are_found() {
    require_ocaml!();
    for fault in [
        "block-move-wrong-bound-checked",
        "bounded-arrays-last-index-refused",
        "default-argument-wrong-parameter-mode",
        "let-in-name-captured",
        "local-declarations-last-name-only",
        "local-declarations-private-names-leak",
        "simultaneous-declarations-sequential",
        "subranges-result-unchecked",
        "synonym-place-read-needlessly",
    ] {
        let patch = Patch::load(&format!("extensions/faults/{fault}")).unwrap();
        let solution = patch.header("after").unwrap().trim_start_matches("extensions/");
        let report = beside_its_solution(&format!("faults/{fault}"), solution);
        assert!(
            report.findings.iter().any(|it| it.case.contains("property: solution")),
            "{fault}: {report:#?}"
        );
    }
}

#[test]
fn a_slip_that_also_breaks_an_invariant_is_one_finding() {
    require_ocaml!();
    let findings = beside_its_solution("faults/and-not-right-unchecked", "and-not").findings;
    let [finding] = &findings[..] else { panic!("{findings:#?}") };
    for key in ["solution of", "cell-types of"] {
        assert!(finding.keys.iter().any(|it| it.text.starts_with(key)), "{:?}", finding.keys);
    }
}

#[test]
fn a_solution_agrees_with_itself() {
    require_ocaml!();
    let report = beside_its_solution("block-move", "block-move");
    assert_eq!((report.verdict, &report.findings), (Verdict::Pass, &Vec::new()));
    assert!(report.extension.solution_runs > Some(2000), "{:?}", report.extension.solution_runs);
}
