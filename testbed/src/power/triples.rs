//! Files with three faults, to see that none hides another.

use small21_oracle::summary::Finding;
use small21_oracle::target::{OpenOptions, Spec, Target};

use super::{Fault, findings};

pub struct Triple<'f> {
    pub faults: [&'f Fault; 3],
    target: Target,
}

/// Each fault is in one triple at most, with faults of the same file and dialect from far down the list.
pub fn triples(faults: &[Fault]) -> Vec<Triple<'_>> {
    let mut unused: Vec<&Fault> = faults.iter().collect();
    let mut triples = Vec::new();
    while let Some(first) = unused.pop() {
        let is_alike = |other: &&Fault| {
            (other.patch.base, other.patch.dialect) == (first.patch.base, first.patch.dialect)
        };
        let alike: Vec<_> = unused.iter().copied().filter(is_alike).collect();
        let third = alike.len() / 3;
        let partners =
            (0..alike.len()).map(|shift| [third, 2 * third + 1].map(|at| alike[(at + shift) % alike.len()]));
        if let Some(triple) =
            partners.into_iter().find_map(|[second, third]| Triple::of([first, second, third]))
        {
            unused.retain(|fault| !triple.faults.iter().any(|used| std::ptr::eq(*used, *fault)));
            triples.push(triple);
        }
    }
    triples
}

impl<'f> Triple<'f> {
    /// Nothing, if the patches touch the same text, or do not compile together.
    fn of(faults: [&'f Fault; 3]) -> Option<Triple<'f>> {
        let [first, others @ ..] = faults;
        let source = others
            .iter()
            .try_fold(first.patch.source().ok()?, |source, fault| fault.patch.apply(&source).ok())?;
        if std::ptr::eq(others[0], others[1]) {
            return None;
        }
        let target = Target::open(&Spec::source("three faults", source), &OpenOptions::default()).ok()?;
        Some(Triple { faults, target })
    }

    /// The faults that no finding shows, and the findings.
    pub fn unreported(&self, seed: u64, count: u64, mends: bool) -> (Vec<&'f Fault>, Vec<Finding>) {
        let findings = findings(&self.target, seed, count, mends);
        let missed = self
            .faults
            .into_iter()
            .filter(|fault| !findings.iter().any(|finding| fault.is_shown_by(finding)));
        (missed.collect(), findings)
    }
}
