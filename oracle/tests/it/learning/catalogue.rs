//! Files with textbook features, each written without reading the Rust side's meaning of it.

use std::collections::HashSet;

use small21_interp::catalogue::FAMILIES;
use small21_oracle::campaign::Settings;
use small21_oracle::check::Terms;
use small21_oracle::summary::{FeatureStatus, TargetReport, Verdict};
use small21_oracle::target::{OpenOptions, Spec, Target};
use small21_testbed::{Patch, require_ocaml};

use super::{assert_replays, run, settings};

fn load(name: &str) -> Patch {
    Patch::load(&format!("catalogue/{name}")).unwrap()
}

fn judge_source(source: String, features: &[&str], count: u64) -> TargetReport {
    let terms =
        Terms { features: features.iter().map(|it| it.parse().unwrap()).collect(), ..Terms::default() };
    let target = Target::open(&Spec::source("test.ml", source), &OpenOptions::default()).unwrap();
    run(&target, &Settings { terms, ..settings(count, None) })
}

fn judge(patch: &Patch, count: u64) -> TargetReport {
    judge_source(patch.source().unwrap(), patch.header("feature").as_slice(), count)
}

fn edited(name: &str, old: &str, new: &str) -> String {
    let source = load(name).source().unwrap();
    assert!(source.contains(old), "{name} has no {old}");
    source.replace(old, new)
}

#[test]
fn every_correct_file_is_verified_as_its_family() {
    require_ocaml!();
    let mut seen = HashSet::new();
    for patch in Patch::list("catalogue").unwrap().iter().filter(|it| !it.name.contains("faults/")) {
        let report = judge(patch, 3000);
        let verdict = (report.verdict, report.feature.status, &report.findings);
        assert_eq!(
            verdict,
            (Verdict::Pass, FeatureStatus::Verified, &Vec::new()),
            "{}: {:?}",
            patch.name,
            report.reason
        );
        let families: Vec<_> = report.feature.understood.into_iter().filter_map(|it| it.family).collect();
        let stated = patch.header("family").or(patch.header("feature")).unwrap().replace("published-", "");
        assert!(families.contains(&stated), "{}: {families:?}", patch.name);
        seen.extend(families);
    }
    assert!(FAMILIES.iter().all(|family| seen.contains(family.name)));
}

#[test]
fn a_handler_may_allow_a_goto_that_the_guarded_statement_refuses() {
    require_ocaml!();
    let report = judge(&Patch::load("extensions/exceptions").unwrap(), 10_000);
    assert_eq!((report.feature.status, &report.findings), (FeatureStatus::Verified, &Vec::new()));
}

fn assert_verdicts(stride: usize) {
    for patch in Patch::list("catalogue/faults").unwrap().iter().step_by(stride) {
        let report = judge(patch, 10_000);
        assert_eq!(report.verdict.to_string(), patch.verdict.to_string(), "{}", patch.name);
        assert!(report.findings.iter().all(|finding| !finding.suspects.is_empty()), "{}", patch.name);
        assert_replays(patch, &report);
    }
}

#[test]
fn a_slice_of_the_slips_is_caught_with_suspects_and_replays() {
    require_ocaml!();
    assert_verdicts(8);
}

#[test]
#[ignore = "it takes minutes"]
fn every_slip_is_caught() {
    require_ocaml!();
    assert_verdicts(1);
}

#[test]
fn the_sentence_has_her_constructor_and_her_choices() {
    require_ocaml!();
    let understood = judge(&load("loop-until"), 0).feature.understood;
    assert_eq!(
        understood[0].sentence,
        "Until(e, s) tests e, and runs s again and again until it is true. A return inside is refused. \
         A goto inside is refused."
    );
}

#[test]
fn a_file_that_lacks_the_assigned_feature_fails() {
    require_ocaml!();
    let verdict = |feature| judge_source(load("loop-until").source().unwrap(), &[feature], 3000).verdict;
    assert_eq!(["loop", "until"].map(verdict), [Verdict::Pass; 2]);
    assert_eq!(["switch", "while", "pointers", "lazy-or"].map(verdict), [Verdict::Fail; 4]);
}

#[test]
fn a_changed_rule_that_is_not_declared_fails_and_is_suggested() {
    require_ocaml!();
    for rule in ["lazy-or", "dynamic-scope", "goto-out-of-blocks", "freed-cells"] {
        let findings = judge_source(load(rule).source().unwrap(), &[], 2000).findings;
        let suggested: HashSet<_> = findings.into_iter().map(|finding| finding.excuse).collect();
        assert_eq!(suggested, HashSet::from([Some(format!("--feature {rule}"))]));
    }
}

#[test]
fn a_constant_parameter_that_can_be_written_fails() {
    require_ocaml!();
    let writable = edited("parameters-name", "ByName", "Constant");
    assert_ne!(judge_source(writable, &["constant"], 3000).verdict, Verdict::Pass);
}

#[test]
fn a_test_that_assigns_a_constant_parameter_shows_no_design() {
    require_ocaml!();
    let source = load("parameters-constant-scalars").unpatched().unwrap();
    let source = source.replace("ppf = Value", "ppf = Constant | Value");
    let source = source.replace("| Value ->", "| Value | Constant ->");
    let test = r#";; let assigns = Prog ("p", Block (Pcd (Void, "q", FP (Constant, Int, "k"),
        BlockP (ED, Upd (Val "k", N 1))), UnL (Call ("q", AP (N 2)))));;"#;
    let report = judge_source(source + test, &[], 3000);
    assert_eq!(report.verdict, Verdict::Fail, "{:?}", report.reason);
    assert!(
        report.findings[0].sentence.contains("ends normally, but it should fail"),
        "{:#?}",
        report.findings
    );
}

#[test]
fn a_test_that_no_setting_explains_leaves_the_feature_to_the_laws() {
    require_ocaml!();
    let slipped = load("faults/counted-loop-step-down-includes-end").source().unwrap();
    let test = r#";; let back = Prog ("p", Block (SeqD (Var (Int, "i", EE), Var (Int, "n", N 0)),
        UnL (Per ("i", N 2, N 0, N (-1), Upd (Val "n", Plus (Val "n", N 1))))));;"#;
    let report = judge_source(slipped + test, &[], 3000);
    assert_eq!((report.verdict, report.feature.status), (Verdict::Pass, FeatureStatus::Partly));
}
