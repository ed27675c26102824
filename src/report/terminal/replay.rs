//! The report of `replay`: each failure as it comes, then the counts.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;

use small21_oracle::replay::Mismatch;

use super::screen::{BAD, BOLD, DOUBT, GOOD, PLAIN, Screen};
use crate::report::wording::counted;
use crate::status::Status;

#[derive(Default)]
pub struct Scoreboard {
    passed: u64,
    mismatched: u64,
    unreadable: u64,
    traces_unchecked: u64,
    /// By the reason.
    skipped: BTreeMap<String, u64>,
}

impl Scoreboard {
    pub fn pass(&mut self) {
        self.passed += 1;
    }

    pub fn pass_without_trace(&mut self) {
        self.passed += 1;
        self.traces_unchecked += 1;
    }

    pub fn skip(&mut self, reason: String) {
        *self.skipped.entry(reason).or_default() += 1;
    }

    pub fn fail(&mut self, case: &Path, mismatch: &Mismatch) -> io::Result<()> {
        self.mismatched += 1;
        let mut screen = Screen::default();
        let what = format!(": {} differs", mismatch.what);
        screen.line(&[(BAD.bold(), "FAIL "), (BOLD, &case.to_string_lossy()), (PLAIN, &what)]);
        super::finding::outcomes(&mut screen, &mismatch.expected, &mismatch.actual);
        screen.print()
    }

    /// A case that cannot be judged counts as failed, or a typing slip would hide it for ever.
    pub fn refuse(&mut self, error: &anyhow::Error) {
        self.unreadable += 1;
        crate::report::diagnostic::show_error(error);
    }

    pub fn finish(self) -> io::Result<Status> {
        let mut screen = Screen::default();
        for (reason, count) in &self.skipped {
            screen.line(&[(DOUBT, &format!("{count} skipped")), (PLAIN, &format!(": {reason}"))]);
        }
        if self.traces_unchecked > 0 {
            let traces = format!("{} not checked", counted(self.traces_unchecked, "trace"));
            screen.line(&[(DOUBT, &traces), (PLAIN, ": the target gives none to compare, or only a part")]);
        }
        let failed = self.mismatched + self.unreadable;
        let (style, status) = match self {
            Scoreboard { mismatched: 1.., .. } => (BAD, Status::Failure),
            Scoreboard { unreadable: 1.., .. } => (BAD, Status::BadInput),
            Scoreboard { passed: 0, .. } => (DOUBT, Status::NoVerdict),
            _ => (GOOD, Status::Success),
        };
        screen.line(&[(style.bold(), &format!("{} passed, {failed} failed", self.passed))]);
        screen.print().map(|()| status)
    }
}
