//! Findings that most of a class has. Students do not make the same slip by chance, so such a fault was
//! probably in the file that they were given. That changes no verdict, and stays out of their own reports.

use std::collections::HashMap;

use small21_oracle::summary::{Finding, TargetReport};

use super::wording::{self, own_findings};

/// Two students may just have worked together.
const FEWEST_SHARERS: usize = 3;

pub const ADVICE: &str = "To settle it, give the file that you handed out as --baseline.";

pub struct Shared<'r> {
    /// One for each fault, with the number of students who have it.
    pub faults: Vec<(&'r Finding, usize)>,
    sharers: HashMap<String, usize>,
    judged: usize,
}

impl<'r> Shared<'r> {
    pub fn in_class(reports: &'r [TargetReport]) -> Shared<'r> {
        let mut sharers = HashMap::new();
        for report in reports {
            let mut hers: Vec<_> = own_findings(report).flat_map(identities).collect();
            hers.sort();
            hers.dedup();
            hers.into_iter().for_each(|identity| *sharers.entry(identity).or_default() += 1);
        }
        let judged = reports.iter().filter(|report| report.programs > 0).count();
        let mut shared = Shared { faults: Vec::new(), sharers, judged };
        let mut known = Vec::new();
        for finding in reports.iter().flat_map(own_findings) {
            let Some(students) = shared.sharers_of(finding) else { continue };
            if !identities(finding).any(|identity| known.contains(&identity)) {
                shared.faults.push((finding, students));
            }
            known.extend(identities(finding));
        }
        shared
    }

    /// How many students have this fault, if most of them do.
    pub fn sharers_of(&self, finding: &Finding) -> Option<usize> {
        let most = identities(finding).filter_map(|identity| self.sharers.get(&identity)).max();
        most.copied().filter(|&students| students >= FEWEST_SHARERS && 2 * students > self.judged)
    }

    pub fn count_in(&self, report: &TargetReport) -> usize {
        own_findings(report).filter(|finding| self.sharers_of(finding).is_some()).count()
    }

    pub fn sentences(&self) -> impl Iterator<Item = String> {
        self.faults.iter().map(|(finding, students)| {
            let (judged, sentence) = (self.judged, wording::sentence(finding));
            format!("{students} of {judged} students have this finding, so it is probably the course's: {sentence}")
        })
    }
}

/// One fault may shrink to other programs in files with other features, but it keeps its keys.
fn identities(finding: &Finding) -> impl Iterator<Item = String> {
    let Finding { program, actual, keys, .. } = finding;
    keys.iter().map(ToString::to_string).chain([format!("{program}{actual}")])
}
