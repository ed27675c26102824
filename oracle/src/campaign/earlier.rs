//! Tries the findings of the last run first, to tell which are now fixed.

use small21_interp::Case;

use crate::compare::Comparison;
use crate::replay::{Judgement, judge_property};
use crate::summary::{Finding, TargetReport};
use crate::target::RunLimits;
use crate::triage::Triage;

pub(super) fn retry(earlier: TargetReport, triage: &mut Triage, report: &mut TargetReport) {
    for finding in earlier.findings {
        let Ok(case) = Case::parse(&finding.case) else { continue };
        if case.property.is_some() {
            // One that still fails is left to the campaign: the law or the options may have changed.
            let judgement = judge_property(&case, Some((triage.bench.target, &mut triage.bench.engine)));
            report.fixed.extend((judgement == Judgement::Passed).then_some(finding));
            continue;
        }
        if !case.program.is_expressible_in(triage.bench.judge.config.dialect) {
            continue;
        }
        match triage.bench.compare(&case.program, RunLimits::NORMAL).comparison {
            Comparison::Agree => report.fixed.push(finding),
            Comparison::Differ(_) => {
                let Some(again) = triage.investigate(&case.program, report) else { continue };
                report.record(Finding { first_seen: finding.first_seen, count: 0, ..again });
            }
            Comparison::Inconclusive(_) | Comparison::Excused(_) => {}
        }
    }
}
