use std::fmt;

use small21_oracle::summary::{self, TargetReport};

/// What a campaign found. Its `Display` text is for people, and may change.
#[derive(Clone, Debug)]
#[must_use = "a campaign that fails does not panic: look at its verdict"]
pub struct Report {
    verdict: Verdict,
    reason: Option<String>,
    compared: u64,
    findings: Vec<Finding>,
    notes: Vec<Finding>,
}

/// How an interpreter fared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Enough programs were compared, every construct was executed, and no fault showed.
    Pass,
    /// There is at least one finding.
    Fail,
    /// No fault showed, but too little was compared.
    Inconclusive,
    /// The interpreter was never seen to end a correct program, or to refuse a faulty one.
    Unusable,
}

/// One fault, shown by one small program.
#[derive(Clone, Debug)]
pub struct Finding {
    sentence: String,
    program: String,
    expected: String,
    actual: String,
}

impl Report {
    pub(super) fn new(report: TargetReport) -> Report {
        Report {
            verdict: match report.verdict {
                summary::Verdict::Pass => Verdict::Pass,
                summary::Verdict::Fail => Verdict::Fail,
                summary::Verdict::Inconclusive => Verdict::Inconclusive,
                summary::Verdict::Unusable => Verdict::Unusable,
            },
            reason: report.reason,
            compared: report.compared,
            findings: report.findings.into_iter().map(Finding::new).collect(),
            notes: report.notes.into_iter().map(Finding::new).collect(),
        }
    }

    /// The verdict. The `Display` text gives its reason.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// How many programs were run on both sides and compared.
    pub fn compared(&self) -> u64 {
        self.compared
    }

    /// The faults, the simplest first. Differences that may well be intended are only in the `Display` text.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }
}

impl Finding {
    fn new(finding: summary::Finding) -> Finding {
        let summary::Finding { sentence, reason, program, expected, actual, .. } = finding;
        let excuse = reason.map(|reason| format!(" This is only a note: {reason}."));
        Finding { sentence: sentence + &excuse.unwrap_or_default(), program, expected, actual }
    }

    /// The reduced program, as text that [`run`](crate::run) takes.
    pub fn program(&self) -> &str {
        &self.program
    }

    /// The outcome line of small21's interpreter.
    pub fn expected(&self) -> &str {
        &self.expected
    }

    /// The outcome line of the interpreter under test, or `crash: ` and a description.
    pub fn actual(&self) -> &str {
        &self.actual
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}, after comparing {} programs", self.verdict, self.compared)?;
        self.reason.iter().try_for_each(|reason| write!(f, ": {reason}"))?;
        self.findings.iter().chain(&self.notes).try_for_each(|finding| write!(f, "\n\n{finding}"))
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Finding { sentence, program, expected, actual } = self;
        write!(f, "{sentence}\n{}\nexpected: {expected}\nactual:   {actual}", program.trim_end())
    }
}
