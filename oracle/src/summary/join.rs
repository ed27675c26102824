//! Findings that share a key are one fault, and so one finding.

use std::cmp::{Reverse, min_by_key};

use super::{Cause, DifferenceKind, Finding, Footprint, Key, KeyKind, TargetReport};

/// A fault that needs a much larger program than another cannot be that one's cause.
const SIZE_SLACK: usize = 130;
/// Most roots use a plain one's rules, so a root must also be this much larger to be taken for the same fault.
const PLAIN_MARGIN: usize = 40;
/// A root that is this much larger than another with its rules is one that the reducer got stuck on.
const STUCK_MARGIN: usize = 400;

impl Finding {
    /// Lower is better to show: a failure before a note, then the shorter program, then the earlier one.
    pub fn rank(&self) -> (bool, bool, usize, usize, DifferenceKind, u64, &str) {
        let (lines, length) = (self.program.lines().count(), self.program.len());
        // A difference of codes often needs a second error, which distracts from the fault.
        let distraction = if self.kind == DifferenceKind::Code { 2 } else { 0 };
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

    pub fn shares_key_with(&self, other: &Finding) -> bool {
        self.program == other.program || self.keys.iter().any(|key| other.keys.contains(key))
    }

    /// Whether `other` may be no more than this fault, met in a larger program.
    fn accounts_for(&self, other: &Finding) -> bool {
        let (Some(ours), Some(theirs)) = (&self.footprint, &other.footprint) else { return false };
        let may_hide_it =
            self.inherited == other.inherited && (self.reason.is_none() || other.reason.is_some());
        may_hide_it && (ours.accounts_for(theirs) || self.raises_what_it_gives(theirs))
    }

    /// A check that refuses correct programs also comes before the proper error of a wrong one.
    fn raises_what_it_gives(&self, other: &Footprint) -> bool {
        let mut raised = self.keys.iter().filter(|key| key.kind == KeyKind::Raises);
        other.expects.is_some() && raised.any(|key| other.gives.as_ref() == Some(&key.text))
    }

    /// Shows the simpler program.
    pub fn joined_with(mut self, mut other: Finding) -> Finding {
        let footprint =
            self.footprint.take().into_iter().chain(other.footprint.take()).reduce(Footprint::joined_with);
        let (kept, rest) = if self.rank() <= other.rank() { (self, other) } else { (other, self) };
        Finding { footprint, ..kept.absorbing(rest) }
    }

    /// What a larger program has besides the fault must not draw other faults into its finding.
    fn with_own_keys_only(mut self) -> Finding {
        self.keys.retain(|key| key.kind == KeyKind::Own);
        self
    }

    /// A finding with a count of 0, such as one of an earlier run, has no place among this run's cases.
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

impl Footprint {
    fn accounts_for(&self, other: &Footprint) -> bool {
        let needs_no_more_than = |names: &[String]| self.needs.iter().all(|name| names.contains(name));
        let gives_the_same =
            self.gives == other.gives && (self.gives.is_some() || self.expects == other.expects);
        let can_lead_there = match (self.cause, other.cause) {
            (Cause::Check, cause) => {
                let is_same_check =
                    cause == Cause::Check && self.expects.is_some() && self.expects == other.expects;
                return is_same_check && self.size <= other.size;
            }
            (Cause::Step, Cause::Step | Cause::Unclear) => true,
            // A wrong type shows both as a wrong step and as a check that is wrong only with that construct.
            (Cause::Step, Cause::Check) if other.has_only_context_in(&self.needs) => return true,
            (Cause::Step, Cause::Check) => gives_the_same || needs_no_more_than(&other.context),
            (Cause::Unclear, _) => gives_the_same || other.size >= self.size + STUCK_MARGIN,
        };
        let says_little = self.is_plain && !other.is_plain && !(gives_the_same && self.gives.is_some());
        let could_be_part = if says_little {
            self.size + PLAIN_MARGIN <= other.size
        } else {
            self.size <= other.size + SIZE_SLACK
        };
        can_lead_there && could_be_part && needs_no_more_than(&other.uses)
    }

    fn has_only_context_in(&self, names: &[String]) -> bool {
        !self.context.is_empty() && self.context.iter().all(|name| names.contains(name))
    }

    /// The one that accounts for more. Two checks that go wrong in one context put the blame on the context.
    fn joined_with(self, other: Footprint) -> Footprint {
        let checks = [self.cause, other.cause] == [Cause::Check; 2] && self.expects != other.expects;
        if checks && !self.context.is_empty() && self.context == other.context {
            return Footprint {
                needs: other.context,
                is_plain: false,
                cause: Cause::Step,
                size: self.size.min(other.size),
                ..self
            };
        }
        min_by_key(self, other, |footprint| (Reverse(footprint.cause), footprint.needs.len(), footprint.size))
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
            finding = others.remove(position).absorbing(finding.with_own_keys_only());
        }
        while let Some(position) = others.iter().position(|other| finding.accounts_for(other)) {
            finding = finding.absorbing(others.remove(position).with_own_keys_only());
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

    pub fn has_key(&self, key: &Key) -> bool {
        self.findings.iter().chain(&self.notes).any(|finding| finding.keys.contains(key))
    }

    /// Counts one more program under the finding or note that has this key.
    pub fn count_under(&mut self, key: &Key, number: u64) {
        if let Some(finding) =
            self.findings.iter_mut().chain(&mut self.notes).find(|it| it.keys.contains(key))
        {
            finding.first_seen = if finding.count == 0 { number } else { finding.first_seen.min(number) };
            finding.count += 1;
        }
    }
}
