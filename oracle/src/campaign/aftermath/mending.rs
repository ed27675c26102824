//! Offers a fix only once an edited copy has been built, and has come through a whole campaign.
//!
//! That campaign also tells which findings are one fault, and shows a second fault that the first was hiding.

use std::collections::HashSet;

use crate::campaign::Campaign;
use crate::campaign::settings::{Aftermath, Budget, Settings};
use crate::check::Judgement;
use crate::process;
use crate::summary::{Finding, Key, Shard, TargetReport};
use crate::target::{Edit, RunLimits, Target};
use crate::triage::Triage;

/// Each finding costs a build to search, and each promising edit a build and a campaign.
const MOST_SEARCHES: usize = 4;
const MOST_CAMPAIGNS: usize = 4;
const EDITS_FOR_A_FINDING: usize = 2;

impl Campaign {
    pub(super) fn mend(&self, triage: &mut Triage, report: &mut TargetReport) {
        let (mut searched, mut campaigns) = (HashSet::new(), 0);
        while searched.len() < MOST_SEARCHES && campaigns < MOST_CAMPAIGNS && !process::is_interrupted() {
            let is_next = |it: &&Finding| !it.inherited && it.fix.is_none() && !searched.contains(&it.case);
            let Some(finding) = report.findings.iter().find(is_next).cloned() else { break };
            searched.insert(finding.case.clone());
            for edit in
                triage.cures(&finding).into_iter().take(EDITS_FOR_A_FINDING.min(MOST_CAMPAIGNS - campaigns))
            {
                campaigns += 1;
                let Ok(edited) = self.target.edited(&edit) else { continue };
                let again = Settings {
                    budget: Budget::DEFAULT,
                    shard: Shard::default(),
                    aftermath: Aftermath::NONE,
                    ..self.settings.clone()
                };
                let after = Campaign::new(Some(&edited), &again).run(None, |_| {});
                match remaining_faults(&edit, &after, triage, report) {
                    Ok(remaining) => {
                        apply(&edit, edited, remaining, triage, report);
                        break;
                    }
                    Err(why) => {
                        log::debug!("line {}, as `{}`, is no fix: {why}", edit.line, edit.after.trim())
                    }
                }
            }
        }
    }
}

/// What the edited file still gets wrong, unless the edit is to blame for any of it.
fn remaining_faults(
    edit: &Edit,
    after: &TargetReport,
    triage: &mut Triage,
    before: &TargetReport,
) -> Result<Vec<Finding>, &'static str> {
    if !after.run.finished || after.machine_fault || after.compared < after.run.needs_compared {
        return Err("its campaign did not end");
    }
    if after.extension.doubts().iter().any(|doubt| !before.extension.doubts().contains(doubt)) {
        return Err("the feature no longer does its work");
    }
    let families =
        |report: &TargetReport| report.feature.understood.iter().filter(|it| it.family.is_some()).count();
    if families(after) < families(before) {
        return Err("the feature is no longer recognised");
    }
    let mut remaining = Vec::new();
    for finding in after.findings.iter().filter(|finding| !finding.inherited).chain(&after.notes) {
        let case = triage.case_of(finding).ok_or("a finding cannot be read")?;
        let judgement = triage.comparator.judge(&case, RunLimits::NORMAL);
        let difference = judgement.difference().ok_or("it causes a new finding")?;
        if finding.reason.is_some() {
            continue;
        }
        let mut finding = Finding { actual: difference.actual.clone(), ..finding.clone() };
        let is_near = triage.locate(&mut finding).is_ok()
            && finding.suspects.first().is_some_and(|it| it.holds(edit.place()));
        if is_near && triage.runs_line(&finding, edit.place()) != Some(false) {
            return Err("it cures only a part of the fault");
        }
        remaining.push(finding);
    }
    Ok(remaining)
}

fn apply(
    edit: &Edit,
    edited: Target,
    remaining: Vec<Finding>,
    triage: &mut Triage,
    report: &mut TargetReport,
) {
    let mut comparator = triage.comparator.on(edited);
    let mut is_cured = |finding: &Finding| {
        let case = triage.case_of(finding).filter(|_| !finding.inherited && finding.fix.is_none());
        // A mended program may still differ in a way that is only a note.
        case.is_some_and(|case| {
            remaining.is_empty() || comparator.judge(&case, RunLimits::NORMAL) == Judgement::Holds
        })
    };
    let cured: Vec<_> = report.findings.extract_if(.., |finding| is_cured(finding)).collect();
    let Some(mut joined) = cured.into_iter().reduce(Finding::joined_with) else { return };
    joined.fix = Some(edit.clone().into());
    triage.blame(&mut joined, edit.place());
    for mut hidden in remaining {
        if !report.findings.iter().any(|known| known.shares_key_with(&hidden)) {
            // Its keys are those by which it was taken for the other fault.
            let key = Key::own(format_args!("behind {}: {}", edit.place(), hidden.keys[0]));
            (hidden.keys, hidden.footprint) = (vec![key], None);
            joined.count = joined.count.saturating_sub(hidden.count).max(1);
            report.findings.push(hidden);
        }
    }
    report.findings.push(joined);
    report.findings.sort_by(|one, other| one.rank().cmp(&other.rank()));
}
