//! How well the suspects and the fixes point at a planted fault.

use similar::{DiffOp, TextDiff};
use small21_oracle::campaign::Aftermath;
use small21_oracle::summary::Suspect;

use super::{Fault, campaign};

/// What a campaign that looks for fixes said of one fault.
pub struct Location {
    /// Of the first finding's first suspect that holds a line of the patch, from 0.
    pub rank: Option<usize>,
    pub has_fix: bool,
    pub findings: usize,
}

impl Fault {
    /// Nothing, if the fault is not found.
    pub fn location(&self, seed: u64, count: u64) -> Option<Location> {
        let mut campaign = campaign(&self.target, seed, count);
        campaign.settings.aftermath = Aftermath { locates: true, mends: true, ..Aftermath::NONE };
        let findings = campaign.run(None, |_| {}).findings;
        let (first, lines) = (findings.first().filter(|finding| !finding.inherited)?, self.faulty_lines()?);
        let holds_one = |it: &Suspect| lines.iter().any(|line| (it.first_line..=it.last_line).contains(line));
        Some(Location {
            rank: first.suspects.iter().position(holds_one),
            has_fix: first.fix.is_some(),
            findings: findings.len(),
        })
    }

    /// Those that the patch writes. Where it only deletes, the lines on both sides.
    fn faulty_lines(&self) -> Option<Vec<usize>> {
        let (before, after) = (self.patch.unpatched().ok()?, self.patch.source().ok()?);
        let lines = |change: &DiffOp| match *change {
            DiffOp::Equal { .. } => 0..0,
            DiffOp::Delete { new_index, .. } => new_index..new_index + 2,
            _ => change.new_range().start + 1..change.new_range().end + 1,
        };
        Some(TextDiff::from_lines(&before, &after).ops().iter().flat_map(lines).collect())
    }
}
