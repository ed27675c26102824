//! Correct extensions give no finding, and each planted fault gives one that replays.

use std::time::Instant;

use small21_interp::Case;
use small21_oracle::campaign::Settings;
use small21_oracle::check::{Excuse, Terms};
use small21_oracle::summary::{DifferenceKind, Finding, TargetReport, Verdict};
use small21_testbed::{Patch, require_ocaml};

use super::{assert_replays, example_laws, open, run, settings};

/// Only a correct file, or a fault of meaning, gets laws.
fn judge(patch: &Patch, count: u64, seed: u64) -> TargetReport {
    let extension = patch.header("after").unwrap_or(&patch.name).trim_start_matches("extensions/");
    let laws = example_laws(extension).filter(|_| patch.header("breaks").is_none_or(|it| it == "meaning"));
    run(&patch.open().unwrap().unwrap(), &Settings { seed, ..settings(count, laws) })
}

#[test]
fn correct_extensions_of_each_sort_pass() {
    require_ocaml!();
    for name in ["repeat", "conditional", "enum", "strings", "array-formals", "surprises", "lazy", "static"] {
        let report = judge(&Patch::load(&format!("extensions/{name}")).unwrap(), 2500, 0);
        assert_eq!(
            (report.verdict, &report.findings),
            (Verdict::Pass, &Vec::new()),
            "{name}: {:?}",
            report.reason
        );
    }
}

#[test]
fn bounds_and_exported_declarations_are_learned() {
    require_ocaml!();
    for (name, typing) in [
        ("bounded-arrays", "an array of type Bounded(type int, num, num)"),
        ("local-declarations", "Local(dcl, exported dcl)"),
        ("simultaneous-declarations", "Together(exported dcl, exported dcl)"),
    ] {
        let report = run(&open(name), &settings(4000, None));
        assert_eq!((report.verdict, &report.findings), (Verdict::Pass, &Vec::new()), "{name}");
        let typings = &report.extension.constructors[0].typings;
        assert!(typings.iter().any(|it| it.typing == typing && it.runs > 0), "{typings:?}");
    }
}

#[test]
fn each_property_catches_its_fault_once_and_the_case_replays() {
    require_ocaml!();
    for (fault, property) in [
        ("command-loop-guard-crash", "no-crash"),
        ("strings-type-not-printed", "printable"),
        ("c-for-frame-left", "one-frame"),
        ("and-not-right-unchecked", "cell-types"),
        ("enum-counts-constants", "unused-constant"),
        ("swap-captures-tmp", "renaming"),
        ("if-else-left-nested-else", "nesting"),
        ("and-not-eager", "law skip"),
    ] {
        let patch = Patch::load(&format!("extensions/faults/{fault}")).unwrap();
        let report = judge(&patch, 2500, 0);
        // A law of a laws file is a finding of its own, whatever else the slip breaks.
        let is_counted = |it: &&Finding| it.keys[0].text.starts_with("law ") == property.starts_with("law ");
        let findings: Vec<_> = report.findings.iter().filter(is_counted).collect();
        let [finding] = findings[..] else { panic!("{fault}: {:#?}", report.findings) };
        assert_eq!(Case::parse(&finding.case).unwrap().property.as_deref(), Some(property));
        assert_eq!(
            finding.kind,
            if property == "no-crash" { DifferenceKind::Crash } else { DifferenceKind::Property }
        );
        assert!(finding.program.lines().count() <= 20, "{}", finding.program);
        assert_replays(&patch, &report);
    }
}

#[test]
fn faults_are_found_in_a_new_type_of_array_and_in_a_construct_without_a_typing() {
    require_ocaml!();
    for fault in ["matrix-type-wrong-stride", "procedure-formals-unchecked"] {
        let patch = Patch::load(&format!("extensions/faults/{fault}")).unwrap();
        let report = judge(&patch, 20_000, 0);
        assert_eq!(report.findings.len(), 1, "{fault}: {:#?}", report.findings);
        assert_replays(&patch, &report);
    }
}

#[test]
fn a_left_frame_and_the_crashes_that_it_causes_are_one_finding() {
    require_ocaml!();
    let patch = Patch::load("extensions/faults/loop-break-frames-left").unwrap();
    for seed in 0..3 {
        let findings = judge(&patch, 10_000, seed).findings;
        assert_eq!(findings.len(), 1, "seed {seed}: {findings:#?}");
    }
}

#[test]
fn an_invariant_can_be_switched_off() {
    require_ocaml!();
    let target = open("faults/let-frame-left");
    let leaves_a_frame =
        |report: &TargetReport| report.findings.iter().any(|it| it.case.contains("one-frame"));
    assert!(leaves_a_frame(&run(&target, &settings(300, None))));
    let terms = Terms { excuses: vec![Excuse::skip_invariant("one-frame").unwrap()], ..Terms::default() };
    let report = run(&target, &Settings { terms, ..settings(300, None) });
    assert!(!leaves_a_frame(&report) && report.claims[0].programs > 0, "{:#?}", report.claims);
    assert!(report.not_checked.contains(&"the invariant one-frame: it was switched off".to_owned()));
}

/// The patches that do not get their verdict. The findings of the others must replay.
fn misjudged(patches: impl Iterator<Item = Patch>, count: u64, seed: u64) -> Vec<String> {
    let is_misjudged = |patch: &Patch| {
        let started = Instant::now();
        let report = judge(patch, count, seed);
        let first = report.findings.iter().map(|finding| finding.first_seen).min().unwrap_or(0);
        let (breaks, seconds) =
            (patch.header("breaks").unwrap_or("nothing"), started.elapsed().as_secs_f64());
        println!(
            "{}\t{breaks}\t{}\t{}\t{first}\t{seconds:.1}",
            patch.name,
            report.verdict,
            report.findings.len()
        );
        let is_right = report.verdict.to_string() == patch.verdict.to_string();
        if is_right {
            assert_replays(patch, &report);
        }
        !is_right
    };
    patches.filter(is_misjudged).map(|patch| patch.name).collect()
}

/// `SEED` chooses the programs, and also which tenth of the patches is judged.
fn seed() -> u64 {
    std::env::var("SEED").map_or(0, |seed| seed.parse().unwrap())
}

#[test]
fn a_slice_of_the_testbed_gets_its_verdicts() {
    require_ocaml!();
    let slice = Patch::list("extensions").unwrap().into_iter().skip(seed() as usize % 10).step_by(10);
    assert_eq!(misjudged(slice, 10_000, seed()), [""; 0]);
}

#[test]
#[ignore = "it takes minutes"]
fn whole_testbed() {
    require_ocaml!();
    assert_eq!(misjudged(Patch::list("extensions").unwrap().into_iter(), 10_000, seed()), [""; 0]);
}
