//! Findings that share a key are one fault, and so one finding.

use std::cmp::Reverse;

use super::{Cause, Finding, Kind, TargetReport};

/// A fault that needs a much larger program than another cannot be that one's cause.
const SIZE_SLACK: usize = 80;

impl Finding {
    /// Lower is better to show: a failure before a note, then the shorter program, then the earlier one.
    pub fn rank(&self) -> (bool, bool, usize, usize, Kind, u64, &str) {
        let (lines, length) = (self.program.lines().count(), self.program.len());
        // A difference of codes often needs a second error, which distracts from the fault.
        let distraction = if self.kind == Kind::Code { 2 } else { 0 };
        (
            self.reason.is_some(),
            self.inherited,
            lines + distraction,
            length,
            self.kind,
            self.first_seen,
            &self.program,
        )
    }

    pub(super) fn shares_key_with(&self, other: &Finding) -> bool {
        self.program == other.program || self.keys.iter().any(|key| other.keys.contains(key))
    }

    /// Whether `other` may be no more than this fault, met in a larger program.
    fn accounts_for(&self, other: &Finding) -> bool {
        let (Some(ours), Some(theirs)) = (&self.footprint, &other.footprint) else { return false };
        let may_hide_it =
            self.inherited == other.inherited && (self.reason.is_none() || other.reason.is_some());
        let can_lead_there = match (ours.cause, theirs.cause) {
            (Cause::Check, _) => false,
            (Cause::Step, Cause::Step | Cause::Unclear) => true,
            _ => ours.gives.is_some() && ours.gives == theirs.gives,
        };
        may_hide_it
            && can_lead_there
            && ours.size <= theirs.size + SIZE_SLACK
            && ours.needs.iter().all(|rule| theirs.uses.contains(rule))
    }

    /// Shows the simpler program, and keeps the footprint that accounts for more.
    fn joined_with(self, other: Finding) -> Finding {
        let footprints = [&self.footprint, &other.footprint].into_iter().flatten();
        let footprint =
            footprints.min_by_key(|footprint| (Reverse(footprint.cause), footprint.size)).cloned();
        let (kept, rest) = if self.rank() <= other.rank() { (self, other) } else { (other, self) };
        Finding { footprint, ..kept.absorbing(rest) }
    }

    /// A count of 0 marks a finding of an earlier run, which has no place among this run's cases.
    fn absorbing(mut self, other: Finding) -> Finding {
        let seen = |finding: &Finding| (finding.count == 0, finding.first_seen);
        self.first_seen = seen(&self).min(seen(&other)).1;
        self.count += other.count;
        self.keys.extend(other.keys);
        self.keys.sort();
        self.keys.dedup();
        self
    }
}

impl TargetReport {
    /// Adds a finding or a note, joined with all that are the same fault. The simplest stay first.
    pub fn record(&mut self, mut finding: Finding) {
        let mut others: Vec<_> = self.findings.drain(..).chain(self.notes.drain(..)).collect();
        while let Some(position) = others.iter().position(|other| other.shares_key_with(&finding)) {
            finding = finding.joined_with(others.remove(position));
        }
        if let Some(position) = others.iter().position(|other| other.accounts_for(&finding)) {
            finding = others.remove(position).absorbing(finding);
        }
        while let Some(position) = others.iter().position(|other| finding.accounts_for(other)) {
            finding = finding.absorbing(others.remove(position));
        }
        others.push(finding);
        others.sort_by(|one, other| one.rank().cmp(&other.rank()));
        (self.notes, self.findings) = others.into_iter().partition(|finding| finding.reason.is_some());
    }

    /// Whether `finding`, once recorded, may be the one that stands for its fault.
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
