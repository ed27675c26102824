//! JUnit XML, for a CI server: a suite for each target, and a failed test for each finding.

use std::io;
use std::time::Duration;

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use small21_oracle::summary::{Finding, Summary, TargetReport, Verdict};

use super::{terminal, text, wording};

pub fn render(summary: &Summary) -> io::Result<String> {
    let mut report = Report::new("small21");
    report.add_test_suites(summary.targets.iter().map(suite));
    report.to_string().map_err(io::Error::other)
}

fn suite(report: &TargetReport) -> TestSuite {
    let name = text::line(&report.target);
    let findings = report.findings.iter().zip(1..).map(|(finding, number)| finding_test(finding, number));
    let mut suite = TestSuite::new(&name);
    suite.add_property(("dialect", text::line(&report.dialect).as_str()));
    suite.set_time(Duration::try_from_secs_f64(report.run.seconds).unwrap_or_default());
    for mut test in verdict_test(report).into_iter().chain(findings) {
        test.set_classname(&name);
        suite.add_test_case(test);
    }
    suite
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

fn finding_test(finding: &Finding, number: usize) -> TestCase {
    let mut status = match finding.inherited {
        true => TestCaseStatus::skipped(),
        false => TestCaseStatus::non_success(NonSuccessKind::Failure),
    };
    status
        .set_type(finding.kind.to_string())
        .set_message(text::line(wording::sentence(finding)))
        .set_description(terminal::plain_finding(finding));
    TestCase::new(format!("finding {number}"), status)
}
