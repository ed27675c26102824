//! Findings that share a key are one fault, and so one finding.

use super::{Finding, TargetReport};

impl Finding {
    /// Lower is better to show: a failure before a note, then the shorter program.
    pub fn rank(&self) -> (bool, bool, usize, usize, super::Kind, &str) {
        let (lines, length) = (self.program.lines().count(), self.program.len());
        (self.reason.is_some(), self.inherited, lines, length, self.kind, &self.program)
    }

    pub(super) fn shares_key_with(&self, other: &Finding) -> bool {
        self.program == other.program || self.keys.iter().any(|key| other.keys.contains(key))
    }

    /// A count of 0 marks a finding of an earlier run, which has no place among this run's cases.
    fn joined_with(self, other: Finding) -> Finding {
        let (mut kept, rest) = if self.rank() <= other.rank() { (self, other) } else { (other, self) };
        let seen = |finding: &Finding| (finding.count == 0, finding.first_seen);
        kept.first_seen = seen(&kept).min(seen(&rest)).1;
        kept.count += rest.count;
        kept.keys.extend(rest.keys);
        kept.keys.sort();
        kept.keys.dedup();
        kept
    }
}

impl TargetReport {
    /// Adds a finding or a note, joined with all that are the same fault. The simplest stay first.
    pub fn record(&mut self, mut finding: Finding) {
        let mut others: Vec<_> = self.findings.drain(..).chain(self.notes.drain(..)).collect();
        while let Some(position) = others.iter().position(|other| other.shares_key_with(&finding)) {
            finding = finding.joined_with(others.swap_remove(position));
        }
        others.push(finding);
        others.sort_by(|one, other| one.rank().cmp(&other.rank()));
        (self.notes, self.findings) = others.into_iter().partition(|finding| finding.reason.is_some());
    }

    /// Whether `finding`, once recorded, would be the one that stands for its fault.
    pub fn would_show(&self, finding: &Finding) -> bool {
        let mut same_fault =
            self.findings.iter().chain(&self.notes).filter(|other| other.shares_key_with(finding));
        same_fault.all(|other| finding.rank() <= other.rank())
    }

    /// The finding or note that has this key.
    pub fn finding_mut(&mut self, key: &str) -> Option<&mut Finding> {
        self.findings
            .iter_mut()
            .chain(&mut self.notes)
            .find(|finding| finding.keys.iter().any(|own| own == key))
    }
}
