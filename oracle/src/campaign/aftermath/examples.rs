//! Runs the student's own test programs, as the exam asks, and says of each whether we agree.

use itertools::Itertools;
use small21_interp::{Case, Program};

use crate::binding::own_tests;
use crate::check::{Check, Judgement, Property};
use crate::summary::{Agreement, Example, Examples, TargetReport};
use crate::target::{RunLimits, Target};
use crate::triage::Triage;

const MOST_EXAMPLES: usize = 100;
/// A test may loop on purpose. After this many have used up their time, the rest are not run.
const MOST_ENDLESS: usize = 4;

/// Each of `test_files` loads the interpreter and then a file of tests. A test that fails becomes a finding.
pub(super) fn run(test_files: &[Target], triage: &mut Triage, report: &mut TargetReport) {
    let target = triage.comparator.runner.target.clone();
    let tests =
        std::iter::once(&*target).chain(test_files).flat_map(|file| own_tests(file).unwrap_or_default());
    let tests =
        tests.unique_by(|test| test.program.as_ref().map(Program::to_string).map_err(|_| test.name.clone()));
    let (mut examples, mut programs, mut endless) = (Vec::new(), Vec::new(), 0);
    for test in tests.take(MOST_EXAMPLES) {
        let (name, line, file) = (test.name, test.line.number, test.line.file.map(|file| file.to_string()));
        let mut example = Example { name, line, file, outcome: "not run".to_owned(), ..Example::default() };
        match test.program {
            Ok(program) if endless < MOST_ENDLESS => {
                let has_ended = judge(&program, &mut example, triage, report);
                endless += usize::from(!has_ended);
                programs.extend(has_ended.then_some(program));
            }
            Ok(_) => example.remark = Some("too many tests before it did not end".to_owned()),
            Err(cause) => example.remark = Some(cause),
        }
        examples.push(example);
    }
    report
        .findings
        .iter_mut()
        .chain(&mut report.notes)
        .for_each(|finding| finding.count = finding.count.max(1));
    report.decide();
    let has_feature = !report.feature.understood.is_empty() && !examples.is_empty();
    let unreached_lines = has_feature.then(|| triage.student_lines_unreached_by(&programs)).flatten();
    report.examples = Examples { programs: examples, unreached_lines: unreached_lines.unwrap_or_default() };
}

/// Tells whether the program ended.
fn judge(program: &Program, example: &mut Example, triage: &mut Triage, report: &mut TargetReport) -> bool {
    let textbook =
        triage.comparator.meaning.as_ref().map(|meaning| (meaning, meaning.spellings.read(program)));
    let textbook =
        textbook.filter(|(meaning, read)| meaning.can_judge(read) && meaning.spell(read).is_some());
    let saved = Case::new(
        textbook.map_or(program.clone(), |(_, read)| read),
        triage.comparator.rust_side.config.dialect,
    );
    let Some(case) = triage.comparator.restore(&saved).unwrap_or_default().into_iter().next() else {
        return true;
    };
    let ruling = triage.comparator.rule_on_one(&case, RunLimits::NORMAL);
    let answer = ruling.answers.first().cloned();
    let answer =
        answer.unwrap_or_else(|| triage.comparator.runner.engine.run_one(program, RunLimits::NORMAL));
    example.outcome = answer.to_string();
    (example.agreement, example.remark) = match ruling.judgement {
        Judgement::Holds
            if case.expected.is_some()
                || ruling.upheld.iter().any(|it| matches!(it, Property::Meaning | Property::Solution)) =>
        {
            (Agreement::Agrees, None)
        }
        Judgement::Holds => (Agreement::Unknown, Some("it breaks no invariant".to_owned())),
        Judgement::Fails(difference) => {
            if difference.symptom.excuse.is_none() {
                triage.retry(case, report.run.next_case + 1, report);
            }
            (Agreement::Differs, Some(format!("expected {}", difference.expected)))
        }
        Judgement::Excused(excuse) => (Agreement::Unknown, Some(format!("{excuse} excuses it"))),
        Judgement::Inconclusive(reason) => {
            (Agreement::Unknown, Some(format!("it is among those that {reason}")))
        }
    };
    answer.is_definite()
}
