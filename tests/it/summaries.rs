//! Summaries made to order. `merge` renders them as it would a campaign's.

use small21_oracle::summary::{
    Claim, Divergence, Finding, HandedIn, Raise, RunInfo, Shard, Summary, TargetReport, Traces, Verdict,
};

use crate::test_dir::{Ran, TestDir};

/// Markup, a formula, terminal escapes, a reordering mark and characters that XML cannot hold.
pub const HOSTILE: &str =
    "=1+1;@x<script>alert(1)</script><img src=x>]]>&\"'\x1b[31m\u{9b}2J\u{202e}\x07\u{ffff}";

pub fn passing(target: &str) -> TargetReport {
    let run = RunInfo { finished: true, needs_compared: 2000, count: Some(6000), ..RunInfo::default() };
    let mut report = TargetReport {
        target: target.into(),
        dialect: "small21".into(),
        verdict: Verdict::Pass,
        programs: 3000,
        compared: 2990,
        run,
        ..TargetReport::default()
    };
    report.tally.ended_ok = 2000;
    report.tally.errors = [("unbound".into(), 990), ("store-full".into(), 0)].into();
    let rules = small21_interp::machine::Rule::of(small21_interp::Dialect::SMALL21);
    report.tally.rules = rules.iter().map(|rule| (rule.to_string(), 100)).collect();
    report.tally.inconclusive = [("limit".into(), 10)].into();
    report
}

pub fn failing(target: &str, findings: impl Into<Vec<Finding>>) -> TargetReport {
    TargetReport { verdict: Verdict::Fail, findings: findings.into(), ..passing(target) }
}

/// The report as one on a student in Moodle's download.
pub fn student(name: &str, report: TargetReport) -> TargetReport {
    let target = format!("download.zip/{name}_1234567_assignsubmission_file/small21.ml");
    let (files, judged) = (vec!["small21.ml".into()], Some("small21.ml".into()));
    let handed_in = HandedIn { files, judged, key: name.into(), ..HandedIn::default() };
    TargetReport { target, student: Some(name.into()), handed_in, ..report }
}

pub fn shard(index: u64, of: u64, mut report: TargetReport) -> TargetReport {
    report.run.shard = Shard { index, of };
    report
}

/// The variable should be `value`, and is 0.
pub fn finding(value: u64) -> Finding {
    let (program, expected) =
        (format!("Program p {{\n  int x = {value};\n}}\n"), format!("ok [L0<-{value}]"));
    Finding {
        case: format!("// dialect: small21\n// expect: {expected}\n{program}"),
        sentence: format!("x (L0) is 0, should be {value}."),
        actual: "ok [L0<-0]".into(),
        program,
        expected,
        first_seen: value,
        count: 1,
        ..Finding::default()
    }
}

/// A class in which every text that a student can influence is [`HOSTILE`].
pub fn hostile_class() -> Vec<TargetReport> {
    let text = || format!("{HOSTILE}{}", "w".repeat(300));
    let finding = Finding {
        program: text(),
        expected: text(),
        actual: text(),
        sentence: text(),
        reason: Some(text()),
        ocaml: Some(text()),
        excuse: Some(text()),
        divergence: Some(Divergence { step: 0, statement: Some(text()), diff: format!("-a\n+{}", text()) }),
        traces: Some(Traces { expected: vec!["a".into()], actual: vec![text()] }),
        raised: Some(Raise { exception: text(), line: Some(3), source: Some(text()), file: Some(text()) }),
        ..finding(1)
    };
    let mut failed = TargetReport {
        student: Some(text()),
        handed_in: HandedIn { files: vec![text()], choice: Some(text()), ..HandedIn::default() },
        claims: vec![Claim { option: text(), programs: 1, example: Some(finding.clone()), accepted: false }],
        unknown_constructors: vec![text()],
        warnings: vec![text()],
        not_checked: vec![text()],
        notes: vec![finding.clone()],
        ..failing(&text(), [finding])
    };
    failed.tally.errors.insert(text(), 1);
    vec![failed, TargetReport { verdict: Verdict::Unusable, reason: Some(text()), ..passing("-b.ml") }]
}

impl TestDir {
    pub fn store(&self, folder: &str, targets: impl Into<Vec<TargetReport>>) {
        let json = serde_json::to_vec(&Summary::new(targets.into())).unwrap();
        self.write(&format!("{folder}/summary.json"), json);
    }

    /// Writes the results of these targets to `out`.
    pub fn report(&self, targets: impl Into<Vec<TargetReport>>) -> Ran {
        self.store("in", targets);
        self.run(&["merge", "in", "--out", "out"])
    }
}
