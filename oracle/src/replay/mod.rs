//! Judges corpus cases by their `expect` lines and traces, on the Rust machine or on a target.

mod property;
mod trace;

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use small21_interp::machine::{self, Config, Coverage, DEFAULT_STORE_SIZE, Rule, Trace};
use small21_interp::{Case, Codes, Dialect, Outcome};

use crate::engine::{Answer, Engine, OpenOptions, Patience, Spec, Target, Unusable};
use crate::ml::reference;
pub(crate) use property::judge_property;
use trace::Strictness;

/// A correct course file may need more than its time or its stack for a run of this many steps.
const LONG_RUN: u64 = 50_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Judgement {
    Passed,
    /// The outcome is right, but the target has no trace to compare for this case.
    PassedWithoutTrace,
    Failed(Mismatch),
    /// Why the case says nothing about this interpreter.
    Skipped(String),
    /// The case has no `expect` line, and there is no target to compare the Rust machine with.
    NothingExpected,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mismatch {
    /// What differs, such as `the outcome` or `line 4 of the trace`.
    pub what: String,
    pub expected: String,
    pub actual: String,
}

impl Judgement {
    fn failed(what: &str, expected: impl ToString, actual: impl ToString) -> Judgement {
        let (expected, actual) = (expected.to_string(), actual.to_string());
        Judgement::Failed(Mismatch { what: what.to_owned(), expected, actual })
    }
}

/// Judges a case, and the trace that lies beside it, on the Rust machine.
pub fn on_rust(case: &Case, trace: Option<&str>) -> Judgement {
    if case.property.is_some() {
        return judge_property(case, None);
    }
    let Some(expected) = &case.expect else { return Judgement::NothingExpected };
    let ours = Prediction::of(case, Config::from(case));
    if !expected.agrees_with(&ours.course) {
        return match case.program.foreign_names().first() {
            Some(name) if ours.course == Outcome::Unspecified => {
                Judgement::Skipped(format!("only a target knows the constructor {name}"))
            }
            _ => Judgement::failed("the outcome", expected, ours.course),
        };
    }
    let Some(expected) = trace else { return Judgement::Passed };
    let mut printed = Trace::default();
    machine::observe(&case.program, Config::from(case), &mut printed);
    trace::compare(expected, &printed.text, ours.strictness(Strictness::Lines))
}

/// Judges cases on one target.
pub struct Replayer {
    spec: Spec,
    codes: Codes,
    /// What a file's types show, or `--dialect`. The other kinds of target take each case's dialect.
    dialect: Option<Dialect>,
    opened: HashMap<Option<(Dialect, usize)>, (Target, Engine)>,
}

impl Replayer {
    /// `codes` are those that the target gives. A case's own are always the course's.
    pub fn open(spec: Spec, options: &OpenOptions, codes: Codes) -> Result<Replayer, Unusable> {
        let mut replayer = Replayer { spec, codes, dialect: options.dialect, opened: HashMap::new() };
        if replayer.is_file() {
            let target = Target::open(&replayer.spec, options)?;
            replayer.dialect = Some(target.profile().dialect);
            replayer.opened.insert(None, with_engine(target));
        }
        Ok(replayer)
    }

    /// The dialect of a case that has no header.
    pub fn dialect(&self) -> Option<Dialect> {
        self.dialect
    }

    pub fn judge(&mut self, case: &Case, trace: Option<&str>) -> Result<Judgement, Unusable> {
        // Students change the spacing of the trace, and leave prints of their own in it.
        let strictness = if self.is_file() { Strictness::States } else { Strictness::Lines };
        let codes = self.codes;
        let (target, engine) = self.target_for(case)?;
        let (dialect, store_size) = (target.profile().dialect, target.profile().store_size);
        if dialect.base() != case.dialect.base() || !case.dialect.extensions().is_subset(dialect.extensions())
        {
            return Ok(Judgement::Skipped(format!("the dialect is not part of the target's, {dialect}")));
        }
        if case.property.is_some() {
            return Ok(judge_property(case, Some((target, engine))));
        }

        let ours = Prediction::of(case, Config::from(case));
        let there = Prediction::of(case, Config { store_size, ..Config::new(dialect) });
        let expected = match expectation(case, &ours, &there, codes) {
            Ok(expected) => expected,
            Err(judgement) => return Ok(judgement),
        };
        let inspection = trace.map(|_| engine.inspect(&case.program));
        let answer = match &inspection {
            Some(inspection) if inspection.answer.outcome().is_some() => inspection.answer.clone(),
            _ => engine.run_one(&case.program, Patience::CONFIRM),
        };
        let judgement = judge_answer(expected, &answer, there.steps);
        let (Judgement::Passed, Some(expected), Some(inspection)) = (&judgement, trace, inspection) else {
            return Ok(judgement);
        };
        let shows_trace =
            if target.is_ocaml() { target.profile().can_trace } else { trace::has_state(&inspection.trace) };
        let is_whole = !inspection.trace_is_cut && inspection.answer == answer;
        Ok(if shows_trace && is_whole && ours.steps == there.steps {
            trace::compare(expected, &inspection.trace, ours.strictness(strictness))
        } else {
            Judgement::PassedWithoutTrace
        })
    }

    fn is_file(&self) -> bool {
        matches!(self.spec, Spec::File(_) | Spec::Source { .. })
    }

    fn target_for(&mut self, case: &Case) -> Result<&mut (Target, Engine), Unusable> {
        let key = (!self.is_file()).then_some((case.dialect, case.store_size));
        Ok(match self.opened.entry(key) {
            Entry::Occupied(opened) => opened.into_mut(),
            Entry::Vacant(slot) => {
                let spec = match &self.spec {
                    Spec::Reference if case.store_size != DEFAULT_STORE_SIZE => resized_reference(case),
                    spec => spec.clone(),
                };
                slot.insert(with_engine(Target::open(&spec, &OpenOptions { dialect: Some(case.dialect) })?))
            }
        })
    }
}

fn with_engine(target: Target) -> (Target, Engine) {
    let engine = target.engine();
    (target, engine)
}

fn resized_reference(case: &Case) -> Spec {
    let setting = |size| format!("let storeSize = {size};;");
    let text =
        reference::source(case.dialect).replacen(&setting(DEFAULT_STORE_SIZE), &setting(case.store_size), 1);
    Spec::source(Spec::Reference.to_string(), text)
}

/// What the Rust machine makes of a case, in one dialect and with one store size.
struct Prediction {
    course: Outcome,
    definition: Outcome,
    steps: u64,
    runs_a_loop: bool,
}

impl Prediction {
    fn of(case: &Case, config: Config) -> Prediction {
        let mut coverage = Coverage::default();
        let run = machine::observe(&case.program, config, &mut coverage);
        Prediction {
            steps: run.steps,
            runs_a_loop: coverage.rules.contains(Rule::For),
            course: run.clone().into_outcome(config.dialect, Codes::Course),
            definition: run.into_outcome(config.dialect, Codes::Definition),
        }
    }

    /// How a loop's index prints was never published.
    fn strictness(&self, without_loops: Strictness) -> Strictness {
        if self.runs_a_loop { Strictness::Stores } else { without_loops }
    }
}

/// The outcome that the target must give, or the judgement if the program is not to be sent.
///
/// An `expect` line holds for the case's own dialect, store size and codes. Where the Rust machine
/// confirms the line, it also says what becomes of it under the target's.
fn expectation<'o>(
    case: &'o Case,
    ours: &Prediction,
    there: &'o Prediction,
    codes: Codes,
) -> Result<&'o Outcome, Judgement> {
    let has_no_verdict = |outcome: &Outcome| matches!(outcome, Outcome::Limit | Outcome::Unspecified);
    let predicted = if codes == Codes::Course { &there.course } else { &there.definition };
    let expected = match &case.expect {
        Some(stated) if !stated.agrees_with(&ours.course) => {
            let is_foreign = ours.course == Outcome::Unspecified && !case.program.foreign_names().is_empty();
            if !is_foreign && (has_no_verdict(stated) || has_no_verdict(&there.course)) {
                return Err(Judgement::failed("the outcome on the Rust machine", stated, &there.course));
            }
            stated
        }
        Some(stated) if *predicted == ours.course => stated,
        _ => predicted,
    };
    if has_no_verdict(expected) {
        return Err(Judgement::Skipped(format!(
            "a program that ends in `{expected}` is not sent to a target"
        )));
    }
    Ok(expected)
}

fn judge_answer(expected: &Outcome, answer: &Answer, steps: u64) -> Judgement {
    let skipped = |why: &str| Judgement::Skipped(why.to_owned());
    match answer {
        Answer::Ended { outcome, .. } if expected.agrees_with(outcome) => Judgement::Passed,
        Answer::Unbuildable => skipped("the target's types cannot hold the program"),
        Answer::Skipped => skipped("the target did not run the program"),
        Answer::Timeout | Answer::Crash(_) if steps > LONG_RUN => {
            skipped("the run is too long for the target")
        }
        _ => Judgement::failed("the outcome", expected, answer),
    }
}
