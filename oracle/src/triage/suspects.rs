//! Ranks the stretches of the file in which a finding's fault may lie.
//!
//! The faulty branch is one that the reduced program takes, that the finding's other programs take too, and
//! that few passing programs do. That alone favours a rare helper over its caller. For instance, a sum that
//! loses a side effect needs both `+` and a call, and calls are the rarer. So a branch also gains by how
//! surely it belongs to the rule that the reduced program is about, by raising the wrong error or standing
//! beside the right one, and by being the student's own.

use itertools::Itertools;
use small21_interp::{Case, Outcome};

use super::Triage;
use super::ingredients::Ingredients;
use super::keys::is_witness;
use super::survey::{Survey, Surveyed};
use crate::check::{Action, DifferenceKind, TestCase};
use crate::summary::{Finding, Suspect};
use crate::target::{Branch, BranchSet, RunLimits, SourceLine};

const MOST_SUSPECTS: usize = 3;
const LONGEST_STRETCH: usize = 15;
/// A branch of up to this many lines is one rule of the language, whose other lines bear on any part of it.
const LONGEST_RULE: usize = 45;
/// How many times its score a branch gains at most by each kind of evidence.
const OF_THE_RULE: f64 = 4.0;
const RAISES_THE_ERROR: f64 = 2.0;
const HAS_THE_CHECK: f64 = 3.0;
const OF_THE_STUDENT: f64 = 2.0;
/// What is left of the score of a short function that is the course's, and of one that only prints the last state.
const HELPER: f64 = 0.3;
const PRINTER: f64 = 0.1;

/// A branch with less than this share of the best score is not shown.
const UNLIKELY: f64 = 0.05;

/// A finding's reduced case, and others that were counted under it.
pub(super) struct Evidence {
    pub shown: TestCase,
    pub others: Vec<TestCase>,
}

impl Triage {
    /// Gives a finding its suspects, and tells the likeliest branch. The error tells why it can have none.
    pub fn locate(&mut self, finding: &mut Finding) -> Result<Option<Branch>, String> {
        let survey = self.survey()?;
        let Some(evidence) = self.evidence(finding) else { return Ok(None) };
        let ranked = self.ranked_branches(finding, &evidence, false)?;
        let branches = survey.instrumented.branches();
        let mut stretches: Vec<Branch> = Vec::new();
        for branch in &ranked {
            let first = branch.lines().next();
            if stretches.len() < MOST_SUSPECTS
                && !stretches.iter().any(|it| first.is_some_and(|line| it.holds(line)))
            {
                stretches.push(stretch(branch, branch.first_line, branches));
            }
        }
        finding.suspects = stretches.iter().map(|stretch| self.suspect(stretch)).collect();
        Ok(ranked.into_iter().next())
    }

    /// Puts the stretch around a line first, once an edit there is known to cure the finding.
    pub fn blame(&mut self, finding: &mut Finding, line: SourceLine) {
        let Ok(survey) = self.survey() else { return };
        let Some(innermost) = innermost(survey.instrumented.branches(), line) else { return };
        let first = self.suspect(&stretch(innermost, line.number, survey.instrumented.branches()));
        finding.suspects.retain(|other| !other.overlaps(&first));
        finding.suspects.insert(0, first);
        finding.suspects.truncate(MOST_SUSPECTS);
    }

    /// Whether the finding's own program runs the branch that holds this line.
    pub fn runs_line(&mut self, finding: &Finding, line: SourceLine) -> Option<bool> {
        let (survey, case) = (self.survey().ok()?, self.case_of(finding)?);
        let branches = survey.instrumented.branches();
        let wanted = innermost(branches, line)?;
        Some(survey.taken_by(&[&case])[0].ones().any(|number| branches[number] == *wanted))
    }

    /// The case with the one check that fails on it, if any does.
    pub fn case_of(&mut self, finding: &Finding) -> Option<TestCase> {
        let case = self.comparator.restore(&Case::parse(&finding.case).ok()?).ok()?.pop()?;
        Some(self.comparator.rule_on_one(&case, RunLimits::BRIEF).culprit.unwrap_or(case))
    }

    pub(super) fn evidence(&mut self, finding: &Finding) -> Option<Evidence> {
        let numbers = self.groups.examples_of(&finding.keys);
        let cases = numbers.into_iter().map(|number| self.cases.case(number).case).collect_vec();
        let rulings = self.comparator.rule_on(&cases, RunLimits::BRIEF.with_max_deaths(2));
        let failing =
            cases.into_iter().zip(rulings).filter(|(_, ruling)| ruling.judgement.difference().is_some());
        let others = failing.map(|(case, ruling)| ruling.culprit.unwrap_or(case)).collect();
        Some(Evidence { shown: self.case_of(finding)?, others })
    }

    /// The branches that the finding's program takes, from the most suspect.
    pub(super) fn ranked_branches(
        &mut self,
        finding: &Finding,
        Evidence { shown, others }: &Evidence,
        wants_all: bool,
    ) -> Result<Vec<Branch>, String> {
        let (survey, hers) = (self.survey()?, self.student_lines()?);
        let failing = survey.taken_by(&std::iter::once(shown).chain(others).collect_vec());
        let (branches, topic) = (survey.instrumented.branches(), self.topic(shown, finding));
        let raiser =
            finding.raised.as_ref().and_then(|it| it.place()).and_then(|line| innermost(branches, line));
        let usual = self.usual_coverage(shown, &survey);
        // The share of all programs that fail in this way, as far as a survey of this size could tell.
        let examples = self.groups.examples_of(&finding.keys);
        let rate = examples.last().map_or(0.0, |last| examples.len() as f64 / (last + 1) as f64);
        let rate = rate.max(1.0 / usual.len().max(1) as f64);

        let in_errors: BranchSet = survey
            .cases
            .iter()
            .filter(|it| it.answer.code().is_some())
            .flat_map(|it| it.taken.ones())
            .collect();
        let runs =
            |branch: &Branch| in_errors.ones().any(|other| branches[other].function == branch.function);
        let is_helper = |branch: &Branch| whole_function(branch, branches).length() <= LONGEST_STRETCH;
        let checks = self.lines_with_the_code(shown, branches);

        let score = |number: usize| {
            let (branch, gain) =
                (&branches[number], |holds: bool, factor: f64| 1.0 + f64::from(holds) * factor);
            let (in_failing, in_usual) = (share(&failing, number), share(&usual, number));
            let precision = (rate * in_failing / in_usual.max(f64::MIN_POSITIVE)).min(1.0);
            let is_hers = branch.lines().next().is_some_and(|line| hers.contains(&line));
            in_failing.powi(2)
                * precision.sqrt()
                * (1.0 + OF_THE_RULE * topic.as_ref().map_or(0.0, |topic| lift(&survey.cases, number, topic)))
                * gain(raiser == Some(branch) && finding.kind != DifferenceKind::Crash, RAISES_THE_ERROR)
                * gain(checks.iter().any(|line| rule_around(branch, branches).holds(*line)), HAS_THE_CHECK)
                * gain(is_hers, OF_THE_STUDENT)
                * match shown.check.action() {
                    Action::Run if !runs(branch) => PRINTER,
                    Action::Run if is_helper(branch) && !is_hers => HELPER,
                    _ => 1.0,
                }
        };
        // Of equals, the inner one says more.
        let scored = failing[0].ones().map(|number| (score(number), &branches[number]));
        let scored = scored.sorted_by(|a, b| b.0.total_cmp(&a.0).then(a.1.length().cmp(&b.1.length())));
        let least = scored.as_slice().first().map_or(0.0, |(best, _)| best * UNLIKELY);
        let mut ranked =
            scored.filter(|(score, _)| wants_all || *score >= least).map(|(_, it)| it.clone()).collect_vec();
        // A helper that crashes was most often given a wrong value, so its caller comes first.
        if let Some(raiser) =
            raiser.filter(|_| finding.kind == DifferenceKind::Crash && shown.check.action() == Action::Run)
        {
            let caller =
                ranked.iter().find(|branch| !is_helper(branch)).filter(|_| is_helper(raiser)).cloned();
            ranked.splice(0..0, caller.into_iter().chain([raiser.clone()]));
        }
        Ok(ranked)
    }

    /// What a program takes when nothing is wrong with it. Printing takes other branches than running.
    fn usual_coverage(&self, shown: &TestCase, survey: &Survey) -> Vec<BranchSet> {
        if shown.check.action() == Action::Run {
            return survey.cases.iter().map(|case| case.taken.clone()).collect();
        }
        let ok =
            survey.cases.iter().filter(|case| case.is_ok()).filter_map(|case| self.cases.to_run(case.number));
        let alike = ok.take(30).map(|case| TestCase { check: shown.check.clone(), ..case }).collect_vec();
        survey.taken_by(&alike.iter().collect_vec())
    }

    /// What the reduced program is about: the check that goes wrong, or else its most particular rule.
    fn topic(&self, shown: &TestCase, finding: &Finding) -> Option<impl Fn(&Surveyed) -> bool + use<>> {
        let error = shown.expected.as_ref()?.error.filter(|error| !is_witness(*error));
        let needs = finding.footprint.as_ref().map(|footprint| footprint.needs.clone()).unwrap_or_default();
        let used = Ingredients::of(&shown.program, &self.comparator.rust_side).rules;
        let needed = used.iter().rfind(|rule| needs.contains(&rule.to_string()));
        let rule = needed.or(used.iter().next_back());
        Some(move |case: &Surveyed| match error {
            Some(_) if case.error == error => true,
            _ => rule.is_some_and(|rule| case.rules.contains(rule)),
        })
    }

    /// Where the file raises the code that the program should have ended with.
    fn lines_with_the_code(&self, shown: &TestCase, branches: &[Branch]) -> Vec<SourceLine> {
        let Some(Outcome::Error(code)) = shown.expected.as_ref().map(|it| &it.outcome) else {
            return Vec::new();
        };
        let has_it = |line: &SourceLine| {
            let text = self.comparator.runner.target.source_line(*line).unwrap_or_default();
            text.split(&format!("\"{code}")).skip(1).any(|rest| rest.starts_with([':', ' ', '"']))
        };
        branches.iter().flat_map(Branch::lines).unique().filter(has_it).collect()
    }

    fn suspect(&self, stretch: &Branch) -> Suspect {
        let source =
            stretch.lines().map(|line| self.comparator.runner.target.whole_line(line).unwrap_or_default());
        Suspect {
            function: stretch.function.clone(),
            first_line: stretch.first_line,
            last_line: stretch.last_line,
            file: stretch.file.clone(),
            source: source.collect(),
        }
    }
}

fn share(sets: &[BranchSet], branch: usize) -> f64 {
    sets.iter().filter(|set| set.contains(branch)).count() as f64 / sets.len().max(1) as f64
}

/// 1 if every program of the core that takes the branch is about the topic, and 0 if no more of them than of all.
fn lift(cases: &[Surveyed], branch: usize, is_about: &dyn Fn(&Surveyed) -> bool) -> f64 {
    let rate = |takes: &dyn Fn(&Surveyed) -> bool| {
        let taking = cases.iter().filter(|case| !case.rules.is_empty() && takes(case));
        taking.clone().filter(|case| is_about(case)).count() as f64 / taking.count().max(1) as f64
    };
    let (among_all, among_its) = (rate(&|_| true), rate(&|case| case.taken.contains(branch)));
    ((among_its - among_all) / (1.0 - among_all).max(f64::EPSILON)).max(0.0)
}

fn innermost(branches: &[Branch], line: SourceLine) -> Option<&Branch> {
    branches.iter().filter(|branch| branch.holds(line)).min_by_key(|branch| branch.length())
}

/// From the innermost, itself included.
pub(super) fn enclosing<'b>(branch: &'b Branch, branches: &'b [Branch]) -> impl Iterator<Item = &'b Branch> {
    let around = branches.iter().filter(|other| other.function == branch.function && other.encloses(branch));
    around.sorted_by_key(|other| other.length())
}

fn whole_function<'b>(branch: &'b Branch, branches: &'b [Branch]) -> &'b Branch {
    enclosing(branch, branches).last().unwrap_or(branch)
}

/// The rule of the language that a branch is part of.
pub(super) fn rule_around<'b>(branch: &'b Branch, branches: &'b [Branch]) -> &'b Branch {
    let whole = whole_function(branch, branches);
    // The body of a long function is a list of unrelated rules.
    let is_one_rule = |other: &&Branch| {
        other.length() <= LONGEST_STRETCH || (other.length() <= LONGEST_RULE && *other != whole)
    };
    enclosing(branch, branches).filter(is_one_rule).last().unwrap_or(branch)
}

/// As much of the rule as fits. It holds `line`, and the tests that lead to a branch stand before it.
fn stretch(branch: &Branch, line: usize, branches: &[Branch]) -> Branch {
    let rule = rule_around(branch, branches);
    let last_wanted = branch.last_line.clamp(line, line + LONGEST_STRETCH - 1);
    let first_line = (last_wanted + 1).saturating_sub(LONGEST_STRETCH).max(rule.first_line);
    Branch { first_line, last_line: rule.last_line.min(first_line + LONGEST_STRETCH - 1), ..rule.clone() }
}
