//! What a report must say about how its target was found and set up.

use small21_oracle::summary::TargetReport;

#[derive(Clone, Debug, Default)]
pub struct Remarks {
    pub warnings: Vec<String>,
    /// Checks that were asked for and cannot be made. With one, the verdict is `inconclusive` at best.
    pub doubts: Vec<String>,
}

impl Remarks {
    pub fn extend(&mut self, more: Remarks) {
        self.warnings.extend(more.warnings);
        self.doubts.extend(more.doubts);
    }

    /// A report that is kept or resumed has the remarks of its own run, which may no longer hold.
    pub fn put_in(&self, report: &mut TargetReport) {
        let fresh = [self.warnings.as_slice(), &self.doubts].concat();
        let stale = std::mem::replace(&mut report.handed_in.remarks, fresh);
        let doubts_before = report.run.doubts.clone();
        for (said, ours) in [(&mut report.warnings, &self.warnings), (&mut report.run.doubts, &self.doubts)] {
            said.retain(|text| !stale.contains(text));
            said.extend_from_slice(ours);
        }
        if report.programs > 0 && report.run.doubts != doubts_before {
            report.decide();
        }
    }
}
