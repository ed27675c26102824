//! The laws of every construct: what they find with no laws file, and what they leave to the design.

use small21_interp::Case;
use small21_oracle::campaign::Settings;
use small21_oracle::check::Excuse;
use small21_oracle::replay::Replayed;
use small21_oracle::summary::{TargetReport, Verdict};
use small21_testbed::{Patch, require_ocaml};

use super::{assert_replays, open, replay, run, settings, without_meaning};

fn property(case: &str) -> String {
    Case::parse(case).unwrap().property.unwrap()
}

#[test]
fn each_law_catches_its_slip_once_and_the_case_replays() {
    require_ocaml!();
    for (fault, law) in [
        ("while-last-guard-forgotten", "effects-kept"),
        ("while-true-guard-forgotten", "effects-kept"),
        ("if-else-cut-short", "opaque-operands"),
        ("increment-place-twice", "evaluated-once"),
        ("for-continue-extra-step-after-return", "return-leaves"),
        ("value-result-return-skips-copy", "calls-alike"),
        ("let-outermost-link", "static-scope"),
        ("valof-outermost-link", "static-scope"),
        ("ranges-first-cells", "places-are-cells"),
        ("ranges-shared-index", "any-context"),
        ("ranges-step-checked-late", "even-types"),
    ] {
        let patch = Patch::load(&format!("extensions/faults/{fault}")).unwrap();
        let report = run(&patch.open().unwrap().unwrap(), &settings(12_000, None));
        let [finding] = &report.findings[..] else { panic!("{fault}: {:#?}", report.findings) };
        let key = format!("{law} of ");
        assert!(finding.keys.iter().any(|it| it.text.starts_with(&key)), "{fault}: {finding:#?}");
        assert!(finding.program.lines().count() <= 50, "{}", finding.program);
        assert_replays(&patch, &report);
    }
}

#[test]
fn a_law_that_simple_uses_break_is_a_note() {
    require_ocaml!();
    for (name, notes) in [
        ("transaction", &[("Atomic", "effects-kept")][..]),
        (
            "unusual",
            &[
                ("Outermost", "static-scope"),
                ("Address", "places-are-cells"),
                ("Later", "any-context"),
                ("Alternate", "opaque-operands"),
            ],
        ),
    ] {
        let report = run(&open(name), &settings(4000, None));
        assert_eq!((report.verdict, &report.findings), (Verdict::Pass, &Vec::new()), "{:?}", report.reason);
        for (constructor, law) in notes {
            let mut own =
                report.notes.iter().filter(|it| it.reason.as_ref().unwrap().starts_with(constructor));
            assert!(own.any(|note| property(&note.case) == *law), "{constructor}: {:#?}", report.notes);
        }
    }
}

#[test]
fn an_effect_that_depends_on_an_address_is_not_taken_for_lost() {
    require_ocaml!();
    let case = "// property: effects-kept
        Program p {
            bool ran = false;
            int f(int y) { if (y == 2) ran = true; return 0; }
            int z;
            int w = f(@Address(z));
        }";
    let replayed = replay(case, Patch::load("extensions/unusual").unwrap().source().unwrap());
    assert!(!matches!(replayed, Replayed::Failed(_)), "{replayed:?}");
}

#[test]
fn a_law_can_be_switched_off() {
    require_ocaml!();
    let terms = without_meaning(&[Excuse::skip_invariant("effects-kept").unwrap()]);
    let report = run(&open("faults/while-last-guard-forgotten"), &Settings { terms, ..settings(1000, None) });
    assert!(report.findings.is_empty() && report.claims[0].programs > 0, "{:#?}", report.findings);
}

#[test]
fn a_stub_does_not_pass_and_is_told_what_it_equals() {
    require_ocaml!();
    for (fault, equals) in [
        ("while-does-nothing", "does nothing at all"),
        ("while-runs-once", "does just what IfT does, with its first statement"),
    ] {
        let TargetReport { verdict, reason, .. } =
            run(&open(&format!("faults/{fault}")), &settings(2500, None));
        let expected = format!("While seems unfinished: in every program tried it {equals}");
        assert_eq!((verdict, reason), (Verdict::Inconclusive, Some(expected)));
    }
}

#[test]
fn the_report_says_what_the_operands_were_seen_to_do() {
    require_ocaml!();
    let report = run(&open("while"), &settings(200, None));
    assert_eq!(
        report.feature.understood[0].sentence,
        "While is used as While(bool, stm). Operand 1 ran once or more. Operand 2 ran any number of times. \
         A return inside ends the procedure."
    );
    assert!(report.extension.constructors[0].useful_percent > Some(50), "{:#?}", report.extension);
}
