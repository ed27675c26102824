//! Differences that may be intended are notes, and all others are findings.

use small21_interp::machine::{self, Config, Coverage, Rule};
use small21_interp::{Case, Code, Codes, Error, Outcome};
use small21_oracle::campaign::{Budget, Campaign, Settings};
use small21_oracle::summary::{TargetReport, Verdict};
use small21_oracle::target::{OpenOptions, Spec, Target};

/// A campaign on the Rust machine itself, which gives the code from `twist` wherever there is one.
fn campaign(
    dialect: &str,
    twist: fn(&Case, Coverage, Option<Error>) -> Option<&'static str>,
) -> TargetReport {
    let spec = Spec::closure("twisted", move |case| {
        let (run, coverage) = machine::cover(&case.program, Config::from(case));
        let twisted = twist(case, coverage, run.error()).map(|code| Outcome::Error(Code::new(code)));
        twisted.unwrap_or_else(|| run.into_outcome(case.dialect, Codes::Course))
    });
    let target = Target::open(&spec, &OpenOptions::in_dialect(Some(dialect.parse().unwrap()))).unwrap();
    let settings = Settings { budget: Budget::count(4000), ..Settings::default() };
    Campaign::new(Some(&target), &settings).run(None, |_| {})
}

fn assert_only_notes(report: &TargetReport, reason: &str) {
    assert_eq!(report.verdict, Verdict::Pass, "{:#?}", report.findings);
    assert!(!report.notes.is_empty());
    assert!(report.notes.iter().all(|note| note.reason.as_ref().unwrap().contains(reason)));
}

#[test]
fn refusing_what_only_our_rule_allows_is_a_note() {
    let report = campaign("small21+nat", |_, coverage, _| {
        coverage.rules.contains(Rule::NatWidening).then_some("E61.1")
    });
    assert_only_notes(&report, "never published");
}

#[test]
fn a_fault_that_shows_without_our_rule_too_is_a_finding() {
    let report =
        campaign("small21+nat", |_, coverage, _| coverage.rules.contains(Rule::ByValue).then_some("E61.1"));
    assert_eq!(report.verdict, Verdict::Fail);
}

#[test]
fn another_order_of_checks_in_small20_is_a_note() {
    let left_first = |case: &Case, _, error| {
        let found = small21_interp::check::check(&case.program, case.dialect);
        (error == Some(Error::RightOperand)
            && found.iter().any(|other| other.error == Some(Error::LeftOperand)))
        .then_some("E14")
    };
    assert_only_notes(&campaign("small20", left_first), "order of checks");
}

#[test]
fn a_wrong_code_in_small20_is_a_finding() {
    let report = campaign("small20", |_, _, error| (error == Some(Error::RightOperand)).then_some("E14"));
    assert_eq!((report.verdict, report.findings.len()), (Verdict::Fail, 1), "{:#?}", report.findings);
}
