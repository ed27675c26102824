//! Turns a reduced program into all that its reader needs.

use small21_interp::machine::{self, CellNames, DEFAULT_STORE_SIZE};
use small21_interp::{Case, Cell, Code, Codes, Dialect, Error, Outcome, Program, errors};

use super::keys::Identity;
use super::{Bench, Reduced, keys, traces};
use crate::compare::Excuse;
use crate::summary::{Finding, Kind, Raise};
use crate::target::{Answer, Inspection};

impl Bench<'_> {
    /// The finding has no count yet.
    pub fn explain(&mut self, reduced: &Reduced) -> Finding {
        let mut finding = self.identify(reduced);
        self.illustrate(reduced, &mut finding);
        finding
    }

    /// Adds what takes a run with the trace on.
    pub(super) fn illustrate(&mut self, reduced: &Reduced, finding: &mut Finding) {
        let inspection = self.engine.inspect(&reduced.program);
        let traces = traces::compare(&reduced.program, self.judge.config, &reduced.compared, &inspection);
        (finding.divergence, finding.traces) = traces.unzip();
        finding.raised = self.raised(&inspection);
    }

    pub(super) fn identify(&mut self, reduced: &Reduced) -> Finding {
        let Reduced { program, compared, .. } = reduced;
        let raised = reduced.symptom.kind == Kind::Crash && !reduced.symptom.is_fatal();
        let crash_line = raised.then(|| self.engine.inspect(program).raised_at).flatten();
        let inherited = [(program, compared), (&reduced.root, &reduced.root_compared)]
            .into_iter()
            .find_map(|(program, compared)| self.is_inherited(program, &compared.answer))
            .unwrap_or(false);
        let witnesses = self.stand_ins().witnesses;
        let Identity { keys, footprint, topic } = keys::identify(reduced, &self.judge, witnesses, crash_line);

        Finding {
            kind: reduced.symptom.kind,
            program: self.bare_text(program),
            case: self.case(program).to_string(),
            expected: compared.expected.outcome.to_string(),
            actual: compared.answer.to_string(),
            inherited,
            reason: self.reason_to_excuse(reduced),
            sentence: self.sentence(reduced),
            rule: topic.map(|rule| rule.statement().to_owned()),
            excuse: excuse(reduced, topic.map(Excuse::ChangedRule)).map(|excuse| excuse.to_string()),
            ocaml: self.phrase(program),

            footprint: Some(footprint),
            keys: keys
                .into_iter()
                .map(|key| if inherited { format!("{}{key}", Finding::INHERITED) } else { key })
                .collect(),
            ..Finding::default()
        }
    }

    /// The program as a corpus case. `expect` lines are always in the course's codes.
    pub fn case(&self, program: &Program) -> Case {
        let config = self.judge.config;
        let run = machine::run(program, config);
        // The store's size is named only where the outcome depends on it.
        let usual = machine::run(program, machine::Config { store_size: DEFAULT_STORE_SIZE, ..config });
        let fills_store = run != usual || run.store.len() + 2 >= config.store_size;
        let store_size = if fills_store { config.store_size } else { DEFAULT_STORE_SIZE };
        let expect = Some(run.into_outcome(config.dialect, Codes::Course));
        Case { store_size, expect, ..Case::new(program.clone(), config.dialect) }
    }

    fn bare_text(&self, program: &Program) -> String {
        let text = Case { expect: None, ..self.case(program) }.to_string();
        let default_header = format!("// dialect: {}\n", Dialect::default());
        text.strip_prefix(&default_header).unwrap_or(&text).to_owned()
    }

    fn phrase(&self, program: &Program) -> Option<String> {
        let value = self.target.ocaml_value(program);
        self.target.entry_point().map(|entry| format!("{entry} ({value});;"))
    }

    fn raised(&self, inspection: &Inspection) -> Option<Raise> {
        Some(Raise::new(inspection.exception.clone()?, inspection.raised_at, self.target))
    }

    fn sentence(&self, reduced: &Reduced) -> String {
        let expected = &reduced.compared.expected;
        let should = match (&expected.outcome, expected.error()) {
            (Outcome::Error(code), Some(error)) if code.is_published() => {
                format!("should fail with {code} ({})", error.meaning())
            }
            (_, Some(error)) => format!("should fail ({})", error.meaning()),
            _ => "should end normally".to_owned(),
        };
        match (&expected.outcome, &reduced.compared.answer) {
            (Outcome::Ok(ours), Answer::Ended { outcome: Outcome::Ok(theirs), .. }) => {
                self.store_difference(&reduced.program, ours, theirs)
            }
            (_, Answer::Ended { outcome: Outcome::Error(code), .. }) => {
                format!("The program fails with {code}{}, but {should}.", self.meaning(*code))
            }
            (_, Answer::Ended { .. }) => format!("The program ends normally, but {should}."),
            (_, Answer::Crash(how)) => format!("The interpreter {how}, but the program {should}."),
            _ => format!("The interpreter does not finish, but the program {should}."),
        }
    }

    /// What a code means in this dialect, in brackets.
    fn meaning(&self, code: Code) -> String {
        let dialect = self.judge.config.dialect;
        let reached = Error::with_code(code, dialect, self.judge.codes).map(Error::meaning);
        let mut meanings: Vec<_> = reached.collect();
        if meanings.is_empty() {
            let unreached =
                errors::unreached_meanings(code.as_str()).filter(|(base, _)| *base == dialect.base());
            meanings.extend(unreached.map(|(_, meaning)| meaning));
        }
        if meanings.is_empty() { String::new() } else { format!(" ({})", meanings.join(", or ")) }
    }

    fn store_difference(&self, program: &Program, ours: &[Cell], theirs: &[Cell]) -> String {
        let mut names = CellNames::default();
        machine::observe(program, self.judge.config, &mut names);
        let sizes = format!(
            "has {} {}, should have {}",
            theirs.len(),
            if theirs.len() == 1 { "cell" } else { "cells" },
            ours.len()
        );
        let Some(loc) = ours.iter().zip(theirs).position(|(ours, theirs)| ours != theirs) else {
            let missing =
                (theirs.len() < ours.len()).then(|| format!(": {} is missing", names.describe(theirs.len())));
            return format!("The store {sizes}{}.", missing.unwrap_or_default());
        };
        let also =
            if ours.len() == theirs.len() { String::new() } else { format!(", and the store {sizes}") };
        format!("{} is {}, should be {}{also}.", names.describe(loc), theirs[loc], ours[loc])
    }
}

/// The option under which the campaign would not have reported it. Nothing excuses a crash.
fn excuse(reduced: &Reduced, changed_rule: Option<Excuse>) -> Option<Excuse> {
    let root_error = reduced.root_compared.expected.error();
    match (reduced.compared.expected.error(), reduced.compared.answer.outcome()?) {
        (Some(error), Outcome::Error(code)) if reduced.root_compared.symptom() == Some(reduced.symptom) => {
            Some(Excuse::Allow(error, *code))
        }
        (Some(error), Outcome::Ok(_)) if root_error == Some(error) && !keys::is_witness(error) => {
            Some(Excuse::LiftedError(error))
        }
        _ => changed_rule,
    }
}
