//! Looks for one-line edits that cure a finding. What it gives is only promising: a campaign has the last word.

use std::cmp::Reverse;
use std::collections::HashSet;

use itertools::{Itertools, izip};

use super::Triage;
use super::suspects::{Evidence, rule_around};
use crate::check::invariant::CELL_TYPES;
use crate::check::{Action, Comparator, DifferenceKind, End, Judgement, Property, Ruling, TestCase};
use crate::process;
use crate::summary::Finding;
use crate::target::{Answer, Edit, RunLimits};

/// The edits are in the likeliest lines, and each costs a process.
const MOST_LINES: usize = 120;
const MOST_EDITS: usize = 400;
/// An edit that makes the program hang costs its whole time limit.
const MOST_HANGS: usize = 25;
/// How many curing edits are tried on how many other cases.
const MOST_CURES: usize = 16;
const OTHER_CASES: usize = 500;
const LIMITS: RunLimits = RunLimits::millis(5).with_max_deaths(1);

impl Triage {
    /// From the one that mends the most programs and changes the fewest others.
    pub fn cures(&mut self, finding: &Finding) -> Vec<Edit> {
        let Some(evidence) = self.evidence(finding) else { return Vec::new() };
        let (Ok(survey), Ok(ranked)) = (self.survey(), self.ranked_branches(finding, &evidence, true)) else {
            return Vec::new();
        };
        let Evidence { shown, others } = evidence;
        let branches = survey.instrumented.branches();
        let rules = ranked.iter().map(|branch| (branch, rule_around(branch, branches)));
        // The body of a long function holds every rule, so only its head is taken.
        let lines = rules.flat_map(|(branch, rule)| branch.lines().take(15).chain(rule.lines().take(45)));
        let lines = lines.unique().take(MOST_LINES).collect_vec();
        let Ok(variants) = self.comparator.runner.target.variants(&lines, MOST_EDITS) else {
            return Vec::new();
        };

        let first = self.cases.corpus_size();
        // A wrong edit can make every trace long, and the campaign tries those of the chosen one.
        let sample = (first..).map(|number| self.cases.case(number).case);
        let sample = sample.filter(|case| case.check.action() != Action::Trace).take(OTHER_CASES);
        let cases = sample.chain(others).collect_vec();
        let rule_on_all =
            |comparator: &mut Comparator, deaths| comparator.rule_on(&cases, LIMITS.with_max_deaths(deaths));
        let (before, shown_before) =
            (rule_on_all(&mut self.comparator, 8), self.comparator.rule_on_one(&shown, LIMITS));
        // The Rust side, the catalogue or a solution says what the mended program must do.
        let is_vouched_for =
            matches!(shown.check.property(), Property::RustSide | Property::Meaning | Property::Solution);
        let tests = self.cases.model().into_iter().flat_map(|model| &model.tests);
        let her_tests = tests.filter(|test| self.comparator.runner.end_of(test) == End::Ok).collect_vec();
        let (mut cures, mut cured, mut hangs) = (Vec::new(), 0, 0);
        for (number, edit) in variants.edits().iter().enumerate() {
            if cured == MOST_CURES || hangs == MOST_HANGS || process::is_interrupted() {
                break;
            }
            let mut edited = self.comparator.on(variants.with_edit(number));
            let ruling = edited.rule_on_one(&shown, LIMITS);
            hangs += usize::from(
                ruling.answers.contains(&Answer::Timeout) && !shown_before.answers.contains(&Answer::Timeout),
            );
            let gives_up = !is_vouched_for && is_error(&ruling) && !may_become_an_error(&shown_before);
            if ruling.judgement == Judgement::Holds && !gives_up {
                cured += 1;
                let all = izip!(&cases, &before, rule_on_all(&mut edited, 3));
                let ran = all.filter(|(_, _, after)| !after.answers.contains(&Answer::Skipped)).collect_vec();
                let merit = merit(&ran).filter(|_| {
                    is_vouched_for
                        || (!silences_the_feature(&ran)
                            && her_tests.iter().all(|test| edited.runner.end_of(test) == End::Ok))
                });
                log::debug!("line {}, as `{}`, cures the finding: {merit:?}", edit.line, edit.after.trim());
                cures.extend(merit.map(|merit| (merit, edit.clone())));
            }
        }
        cures.into_iter().sorted_by_key(|(merit, _)| *merit).map(|(_, edit)| edit).collect()
    }
}

/// A crash or a value of the wrong type is rightly mended by an error. Nothing else is.
fn may_become_an_error(before: &Ruling) -> bool {
    let symptom = before.judgement.difference().map(|difference| difference.symptom);
    is_error(before)
        || symptom.is_some_and(|it| it.kind == DifferenceKind::Crash || it.property == CELL_TYPES)
}

fn is_error(ruling: &Ruling) -> bool {
    ruling.answers.iter().all(|answer| answer.code().is_some())
}

/// Whether an edit may be keeping the checks quiet by making the feature refuse its work, skip it, or drop a
/// check of its own. Nothing says what an unknown construct ought to do, so this goes by how much changes.
fn silences_the_feature(cases: &[(&TestCase, &Ruling, Ruling)]) -> bool {
    let unknown = cases.iter().filter(|(case, ..)| case.expected.is_none()).collect_vec();
    let worked = unknown.iter().filter(|(_, before, _)| !may_become_an_error(before)).collect_vec();
    let refused = worked
        .iter()
        .filter(|(_, _, after)| is_error(after) || after.answers.contains(&Answer::Timeout))
        .count();
    let changed =
        worked.iter().filter(|(_, before, after)| !is_error(after) && ends_otherwise(before, after)).count();
    let codes_after: HashSet<_> =
        cases.iter().flat_map(|(_, _, after)| &after.answers).filter_map(Answer::code).collect();
    let passing = unknown.iter().filter(|(_, before, _)| before.judgement == Judgement::Holds);
    let mut usual_codes = passing.filter_map(|(_, before, _)| before.answers.first()?.code()).duplicates();
    log::debug!(
        "of {} programs that worked, {refused} are refused and {changed} end otherwise",
        worked.len()
    );
    // A right edit changes the programs that met the slip unseen, and refuses the uses that only the slip allowed.
    refused.max(changed) * 2 > worked.len() || usual_codes.any(|it| !codes_after.contains(&it))
}

fn ends_otherwise(before: &Ruling, after: &Ruling) -> bool {
    !before.answers.iter().map(Answer::outcome).eq(after.answers.iter().map(Answer::outcome))
}

/// How many failing cases an edit mends, and how many passing ones end otherwise. Lower is better.
/// Nothing, if it breaks a program whose meaning is known.
fn merit(cases: &[(&TestCase, &Ruling, Ruling)]) -> Option<(Reverse<usize>, usize)> {
    let (mut mended, mut changed) = (0, 0);
    for (case, before, after) in cases {
        let fails = after.judgement.difference().is_some_and(|it| it.symptom.excuse.is_none());
        match &before.judgement {
            Judgement::Fails(_) => mended += usize::from(after.judgement == Judgement::Holds),
            Judgement::Holds
                if fails && (case.expected.is_some() || case.check.property() == Property::Meaning) =>
            {
                return None;
            }
            Judgement::Holds => changed += usize::from(ends_otherwise(before, after)),
            _ => {}
        }
    }
    Some((Reverse(mended), changed))
}
