//! Turns a reduced failure into all that its reader needs.

use std::borrow::Cow;

use itertools::Itertools;
use small21_interp::catalogue::CHOICES_HEADER;
use small21_interp::machine::Rule;
use small21_interp::{Case, Dialect, Outcome};

use super::keys::{self, Identity};
use super::{Failure, Reduced, Triage, traces};
use crate::check::{Action, DifferenceKind, Excuse, Property, Remark, TestCase};
use crate::summary::{Finding, Raise, TargetReport};
use crate::target::{Answer, Crash, Printed};

/// A printer that gives more for a reduced program has gone astray.
const LONGEST_PRINT: usize = 4000;

impl Triage {
    /// The finding has no count yet.
    pub fn explain(&mut self, reduced: &Reduced) -> Finding {
        let mut finding = self.identify(reduced, &TargetReport::default());
        self.illustrate(&reduced.shown, &mut finding);
        finding
    }

    /// All but what takes a run with the trace on. `report` has the findings that it may belong with.
    pub(super) fn identify(&mut self, reduced: &Reduced, report: &TargetReport) -> Finding {
        let Failure { case, difference } = &reduced.shown;
        // A crash is known by its line. Any other line can wait until the finding is shown.
        let raised =
            (difference.symptom.kind == DifferenceKind::Crash).then(|| self.raised(&reduced.shown)).flatten();
        let Identity { mut keys, footprint, topic } = self.identity(reduced, raised.as_ref(), report);
        // Reducing may have taken away what kept the baseline from running the program.
        let mark = difference.symptom.excuse.or(reduced.root.difference.symptom.excuse);
        let inherited = mark.is_some_and(|excuse| !self.comparator.is_claim(excuse));
        keys.iter_mut().for_each(|key| key.is_inherited = inherited);
        let saved =
            Case { notes: case.check.headers(&case.program, difference), ..self.comparator.saved(case) };
        let (own_rule, readable) = match case.check.remark(&case.program, difference) {
            Some(Remark { rule, programs }) => (Some(rule), programs),
            None => (None, self.readable(&saved)),
        };
        let mut finding = Finding {
            kind: difference.symptom.kind,
            program: bare_text(&saved),
            readable,
            case: saved.to_string(),
            expected: difference.expected.clone(),
            actual: difference.actual.clone(),
            inherited,
            sentence: self.sentence(&reduced.shown),
            rule: topic.map(Rule::statement).or(case.check.statement()).map(str::to_owned).or(own_rule),
            excuse: excuse(reduced, topic).filter(|_| !inherited).map(|excuse| excuse.to_string()),
            ocaml: self.phrases(case),
            raised,
            footprint,
            keys,
            ..Finding::default()
        };
        // Telling a note costs a process, and one that would vanish into a failure need not be told.
        let vanishes =
            report.findings.iter().any(|it| it.shares_key_with(&finding) && it.rank() < finding.rank());
        if reduced.shown.expected().is_some() && !vanishes {
            finding.reason = self.reason_to_excuse(&reduced.shown);
        }
        finding
    }

    /// Adds the line that raised, and where the two sides' traces part.
    pub(super) fn illustrate(&mut self, failure: &Failure, finding: &mut Finding) {
        finding.raised = finding.raised.take().or_else(|| self.raised(failure));
        if failure.expected().is_some() {
            let inspection = self.comparator.runner.engine.inspect(&failure.case.program);
            let config = self.comparator.rust_side.config;
            let traces = traces::compare(&failure.case.program, config, &failure.difference, &inspection);
            (finding.divergence, finding.traces) = traces.unzip();
        }
    }

    fn sentence(&self, Failure { case, difference }: &Failure) -> String {
        let subject = match self.comparator.runner.unknown_names_of(case)[..] {
            [] => "a program".to_owned(),
            ref names => format!("a program with {}", names.iter().join(" and ")),
        };
        let mut sentence = case.check.sentence(&subject, case, difference);
        if sentence.starts_with(&subject) {
            sentence[..1].make_ascii_uppercase();
        }
        match difference.symptom.excuse {
            Some(Excuse::Course(fault)) => format!("{sentence} The cause is that {fault}."),
            _ => sentence,
        }
    }

    /// Her own printer shows her own constructs best. Only OCaml's constructors can show a nesting.
    fn readable(&mut self, saved: &Case) -> Vec<String> {
        let programs = std::iter::once(&saved.program).chain(&saved.twin).collect_vec();
        let is_nested = programs.iter().any(|program| program.nesting().is_some());
        if !is_nested && programs.iter().all(|program| program.unknown_names().is_empty()) {
            return programs
                .iter()
                .filter(|_| saved.twin.is_some())
                .map(|program| program.to_string())
                .collect();
        }
        let runner = &mut self.comparator.runner;
        let printed = runner.engine.print_all(&programs).into_iter().map(|printed| match printed {
            Printed::Text(text) if (2..LONGEST_PRINT).contains(&text.trim().len()) => {
                Some(text.lines().map(str::trim_end).filter(|line| !line.is_empty()).join("\n"))
            }
            _ => None,
        });
        // A printer that shows two programs alike hides what the finding is about.
        let printed =
            printed.collect::<Option<Vec<_>>>().filter(|texts| !is_nested && texts.iter().all_unique());
        let remark = if is_nested { "(* It matters how the sequences are nested. *)\n" } else { "" };
        let in_ocaml =
            programs.iter().map(|program| format!("{remark}{}", runner.target.ocaml_value(program)));
        printed.unwrap_or_else(|| in_ocaml.filter(|_| runner.target.is_ocaml()).collect())
    }

    /// What shows the failure in the toplevel.
    fn phrases(&self, case: &TestCase) -> Option<String> {
        let target = &self.comparator.runner.target;
        let function =
            if case.check.action() == Action::Print { "printProg" } else { target.entry_point()? };
        let programs = case.check.programs(&case.program).unwrap_or(vec![Cow::Borrowed(&case.program)]);
        Some(
            programs
                .iter()
                .map(|program| format!("{function} ({});;", target.ocaml_value(program)))
                .join("\n"),
        )
    }

    /// The exception in the answer that is at fault, and its line.
    fn raised(&mut self, Failure { case, difference }: &Failure) -> Option<Raise> {
        let runner = &mut self.comparator.runner;
        let exception = match &difference.answer {
            Answer::Crash(Crash::Raised { exception, message, .. }) if message.is_empty() => {
                exception.to_string()
            }
            Answer::Crash(Crash::Raised { exception, message, .. }) => format!("{exception} {message:?}"),
            answer => answer.code()?.to_string(),
        };
        if case.check.action() == Action::Print {
            let Printed::Failed { raised_at, .. } = runner.engine.print(&case.program) else { return None };
            return Some(Raise::new(exception, raised_at, &runner.target));
        }
        let inspections =
            case.check.programs(&case.program)?.into_iter().map(|it| runner.engine.inspect(&it));
        let inspection = inspections.filter(|it| it.exception.is_some()).last()?;
        Some(Raise::new(inspection.exception?, inspection.raised_at, &runner.target))
    }
}

/// With only the headers that the program's meaning depends on.
fn bare_text(saved: &Case) -> String {
    let notes = saved.notes.iter().filter(|(key, _)| key == CHOICES_HEADER).cloned().collect();
    let text = Case { expect: None, notes, ..saved.clone() }.to_string();
    let default_header = format!("// dialect: {}\n", Dialect::default());
    text.strip_prefix(&default_header).unwrap_or(&text).to_owned()
}

/// The option under which the campaign would not have reported it. Nothing excuses a crash.
fn excuse(Reduced { shown, root, .. }: &Reduced, topic: Option<Rule>) -> Option<Excuse> {
    let symptom = shown.difference.symptom;
    if let Property::Invariant(_) | Property::Meaning = symptom.property {
        return (symptom.kind != DifferenceKind::Crash).then_some(Excuse::SwitchedOff(symptom.property));
    }
    match (shown.expected()?.error, shown.difference.answer.outcome()?) {
        (Some(error), Outcome::Error(code)) if root.difference.symptom == symptom => {
            Some(Excuse::Allow(error, *code))
        }
        (Some(error), Outcome::Ok(_))
            if root.expected()?.error == Some(error) && !keys::is_witness(error) =>
        {
            Some(Excuse::LiftedError(error))
        }
        _ => topic.map(Excuse::ChangedRule),
    }
}
