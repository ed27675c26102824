//! Which of a file's lines are its student's.
//!
//! They are those that differ from the baseline. Without one, they are the branches that only programs
//! with her feature take on their way to an `ok`.

use std::collections::HashSet;

use itertools::Itertools;
use similar::{Algorithm, DiffOp, capture_diff_slices};
use small21_interp::Program;

use super::Triage;
use super::survey::{Survey, Surveyed};
use crate::target::{Branch, BranchSet, SourceLine, Target};

impl Survey {
    pub fn branches_of_the_feature(&self, is_of_it: impl Fn(&Surveyed) -> bool) -> BranchSet {
        let [mut others, mut own] = [(); 2].map(|()| BranchSet::new());
        for case in self.cases.iter().filter(|case| case.is_ok()) {
            if is_of_it(case) { &mut own } else { &mut others }.union_with(&case.taken);
        }
        own.difference_with(&others);
        own
    }
}

impl Triage {
    /// Whether a program of the core runs code that is there for an unknown construct. A baseline cannot
    /// tell this, since a slip in the core differs from it too.
    pub(super) fn runs_code_of_the_feature(&mut self, program: &Program) -> Result<bool, String> {
        let survey = self.survey()?;
        let own = survey.branches_of_the_feature(|case| case.has_feature && case.rules.is_empty());
        Ok(survey.instrumented.run(&[program]).iter().any(|(_, taken)| !taken.is_disjoint(&own)))
    }

    /// In the order of the text. The error tells why they cannot be known.
    pub fn student_lines(&mut self) -> Result<Vec<SourceLine>, String> {
        let (survey, target) = (self.survey()?, &self.comparator.runner.target);
        let branches = survey.instrumented.branches();
        if let Some(baseline) = self.comparator.accepted_baseline() {
            let changed = changed_lines(baseline, target);
            return Ok(branches
                .iter()
                .flat_map(|it| it.lines())
                .filter(|it| changed.contains(it))
                .unique()
                .collect());
        }
        let own = survey.branches_of_the_feature(|case| case.has_feature);
        // An arm that only ever raises is hers too, if it matches one of her constructors.
        let names_her_constructor = |line: SourceLine| {
            let (text, unknown) = (target.source_line(line).unwrap_or_default(), &target.profile().unknown);
            let mut words =
                text.split("->").next().unwrap_or_default().split(|c: char| !c.is_alphanumeric() && c != '_');
            text.starts_with('|')
                && words.any(|word| unknown.iter().any(|constructor| constructor.name == word))
        };
        let hers = branches.iter().enumerate().filter(|(number, branch)| {
            own.contains(*number) || branch.lines().next().is_some_and(names_her_constructor)
        });
        Ok(hers.flat_map(|(_, branch)| branch.lines()).unique().collect())
    }

    /// The first lines of her branches that no surveyed program took, in the main file.
    pub fn unreached_student_lines(&mut self) -> Option<Vec<usize>> {
        let (hers, survey) = (self.student_lines().ok()?, self.survey().ok()?);
        let reached: BranchSet = survey.cases.iter().flat_map(|case| case.taken.ones()).collect();
        // A trace is slow, so it is taken only of programs that do something that no earlier one did.
        let mut seen = BranchSet::new();
        let is_novel = |case: &&Surveyed| {
            let is_novel = case.has_feature && case.is_ok() && !case.taken.is_subset(&seen);
            if is_novel {
                seen.union_with(&case.taken);
            }
            is_novel
        };
        let novel = survey.cases.iter().filter(is_novel);
        let traced: Vec<_> = novel.filter_map(|case| self.cases.to_run(case.number)).take(TRACED).collect();
        let unreached =
            survey.instrumented.unreached(reached, &traced.iter().map(|it| &it.program).collect_vec())?;
        Some(own_first_lines(unreached.iter(), &hers))
    }

    /// The same for some programs of her own, among the branches that ours do take.
    pub fn student_lines_unreached_by(&mut self, programs: &[Program]) -> Option<Vec<usize>> {
        let (hers, survey) = (self.student_lines().ok()?, self.survey().ok()?);
        let mut missed: BranchSet = survey.cases.iter().flat_map(|case| case.taken.ones()).collect();
        for (_, taken) in survey.instrumented.run(&programs.iter().collect_vec()) {
            missed.difference_with(&taken);
        }
        let missed = missed.ones().map(|number| &survey.instrumented.branches()[number]).collect_vec();
        let outermost = missed
            .iter()
            .filter(|it| !missed.iter().any(|other| other.encloses(it) && other.length() > it.length()));
        Some(own_first_lines(outermost.copied(), &hers))
    }
}

fn own_first_lines<'b>(branches: impl Iterator<Item = &'b Branch>, hers: &[SourceLine]) -> Vec<usize> {
    let firsts = branches.filter_map(|branch| branch.lines().next());
    firsts.filter(|line| line.file.is_none() && hers.contains(line)).map(|line| line.number).dedup().collect()
}

/// How many programs run with the trace on, for the code that only prints it.
const TRACED: usize = 100;

/// Of the main file, whatever the spacing.
fn changed_lines(baseline: &Target, target: &Target) -> HashSet<SourceLine> {
    let [old, new] = [baseline, target].map(|file| {
        let lines = (1..).map_while(|number| file.source_line(SourceLine::in_main_file(number)));
        lines.map(|line| line.split_whitespace().collect::<String>()).collect_vec()
    });
    let changes = capture_diff_slices(Algorithm::Patience, &old, &new).into_iter();
    let changed =
        changes.filter(|change| !matches!(change, DiffOp::Equal { .. })).flat_map(|it| it.new_range());
    changed.map(|index| SourceLine::in_main_file(index + 1)).collect()
}
