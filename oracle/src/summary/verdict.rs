//! From counts and findings to a verdict. A pass must have compared enough to mean something.

use super::{Claim, TargetReport, Verdict};

impl TargetReport {
    /// Sets the verdict and its reason. An unusable target stays so.
    pub fn decide(&mut self) {
        if self.verdict == Verdict::Unusable {
            return;
        }
        self.count_broken_laws();
        self.feature = self.describe_feature();
        let failed = self.findings.iter().any(|finding| !finding.inherited);
        self.reason = if failed { None } else { self.reason_to_doubt() };
        self.verdict = match self.reason {
            _ if failed => Verdict::Fail,
            Some(_) => Verdict::Inconclusive,
            None => Verdict::Pass,
        };
    }

    /// The report on a target that this machine could not build or start.
    pub fn stopped_by_machine(mut self, cause: String) -> TargetReport {
        self.run.doubts.push(cause.clone());
        self.run.finished = true;
        TargetReport { verdict: Verdict::Inconclusive, reason: Some(cause), machine_fault: true, ..self }
    }

    fn reason_to_doubt(&self) -> Option<String> {
        let mut doubts = self.run.doubts.clone();
        doubts.extend(self.extension.doubts());
        doubts.extend(self.claims.iter().filter_map(Claim::doubt));
        if !self.run.finished {
            doubts.push("the run did not finish".to_owned());
        }
        let is_unexecuted = |rule: &&str| self.tally.rules.get(*rule).is_none_or(|count| *count == 0);
        let unexecuted: Vec<_> =
            self.run.needs_rules.iter().map(String::as_str).filter(is_unexecuted).collect();
        let needed = self.run.needs_compared.max(1);
        if self.compared < needed {
            doubts.push(format!("only {} programs were compared, and a pass needs {needed}", self.compared));
        } else if !unexecuted.is_empty() {
            doubts.push(format!("no compared program executed: {}", unexecuted.join(", ")));
        }
        (!doubts.is_empty()).then(|| doubts.join("; "))
    }
}
