//! JUnit XML, for a CI server: a suite for each target, and a failed test for each finding.

use std::io;
use std::path::Path;
use std::time::Duration;

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use small21_oracle::summary::{Finding, Summary, TargetReport, Verdict};

use super::{beside_verdict, students, terminal, text, wording};

pub fn render(summary: &Summary) -> io::Result<String> {
    let mut report = Report::new("small21");
    let (labels, is_a_class) = (students::labels(&summary.targets), summary.targets.len() > 1);
    report.add_test_suites(
        summary.targets.iter().zip(labels).map(|(target, label)| suite(target, &label, is_a_class)),
    );
    report.to_string().map_err(io::Error::other)
}

fn suite(report: &TargetReport, label: &str, is_in_class: bool) -> TestSuite {
    let name = text::line(label);
    let mut suite = TestSuite::new(&name);
    suite.set_time(Duration::try_from_secs_f64(report.run.seconds).unwrap_or_default());
    for (property, value) in properties(report).into_iter().filter(|(_, value)| !value.is_empty()) {
        suite.add_property((property, text::line(&value).as_str()));
    }
    let findings =
        report.findings.iter().zip(1..).map(|(finding, number)| finding_test(report, finding, number));
    let empty_pass = (is_in_class && beside_verdict::is_empty_pass(report))
        .then(|| skipped("feature", beside_verdict::ADDS_NOTHING));
    let claims = report
        .claims
        .iter()
        .map(|claim| skipped(&format!("claim {}", claim.option), &beside_verdict::claim(claim)));
    // A server takes what follows the last dot for the class, and the rest for its package.
    let class = name.trim_end_matches(".ml").replace('.', "_");
    for mut test in verdict_test(report).into_iter().chain(findings).chain(empty_pass).chain(claims) {
        test.set_classname(&class);
        suite.add_test_case(test);
    }
    suite
}

fn properties(report: &TargetReport) -> [(&'static str, String); 8] {
    [
        ("file", report.target.clone()),
        ("dialect", report.dialect.clone()),
        ("verdict", report.verdict.to_string()),
        (
            "feature",
            beside_verdict::feature_status(report).map(|status| status.to_string()).unwrap_or_default(),
        ),
        ("feature_sentence", beside_verdict::feature_sentences(report).join(" ")),
        ("claims", beside_verdict::claims(report).join("; ")),
        ("inherited_faults", beside_verdict::inherited(report).join("; ")),
        ("findings", wording::finding_counts(report).0.to_string()),
    ]
}

/// Few servers show properties, and all show what was skipped.
fn skipped(name: &str, why: &str) -> TestCase {
    let mut status = TestCaseStatus::skipped();
    status.set_message(text::line(why));
    TestCase::new(text::line(name), status)
}

/// A failure is told by its findings, so it needs no test of its own.
fn verdict_test(report: &TargetReport) -> Option<TestCase> {
    let mut status = match report.verdict {
        Verdict::Fail if wording::own_findings(report).next().is_some() => return None,
        Verdict::Fail => TestCaseStatus::non_success(NonSuccessKind::Failure),
        Verdict::Pass => TestCaseStatus::success(),
        // A skipped test would leave the build green.
        Verdict::Inconclusive | Verdict::Unusable => TestCaseStatus::non_success(NonSuccessKind::Error),
    };
    status.set_type(report.verdict.to_string());
    if let Some(reason) = &report.reason {
        status.set_message(text::block(reason));
    }
    Some(TestCase::new("verdict", status))
}

fn finding_test(report: &TargetReport, finding: &Finding, number: usize) -> TestCase {
    let mut status = match finding.inherited {
        true => TestCaseStatus::skipped(),
        false => TestCaseStatus::non_success(NonSuccessKind::Failure),
    };
    status
        .set_type(finding.kind.to_string())
        .set_message(text::line(wording::sentence(finding)))
        .set_description(terminal::plain_finding(finding));
    let mut test = TestCase::new(format!("finding {number}"), status);
    if let Some(suspect) = finding.suspects.first() {
        let beside = |used| Path::new(&report.target).with_file_name(used).display().to_string();
        let file = suspect.file.as_ref().map_or_else(|| report.target.clone(), beside);
        let line = finding.fix.as_ref().map_or(suspect.first_line, |fix| fix.line);
        test.extra
            .extend([("file".into(), text::line(&file).into()), ("line".into(), line.to_string().into())]);
    }
    test
}
