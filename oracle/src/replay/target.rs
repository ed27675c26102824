//! Judges cases on a target.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use small21_interp::machine::{self, Config, DEFAULT_STORE_SIZE, Stop};
use small21_interp::{Case, Codes, Dialect, Outcome, as_typed};

use super::prediction::Prediction;
use super::trace::{self, Strictness};
use super::{Judgement, judge_property};
use crate::target::ocaml::reference;
use crate::target::{Answer, Engine, OpenOptions, RunLimits, Spec, Target, Unusable};

/// A correct course file may need more than its time or its stack for a run of this much work.
/// Steps would not tell, since one step can hold a long chain of operators.
const LONG_RUN: u64 = 100_000;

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
        let config @ Config { dialect, .. } = target.profile().config();
        if dialect.base() != case.dialect.base() || !case.dialect.extensions().is_subset(dialect.extensions())
        {
            return Ok(Judgement::Skipped(format!("the dialect is not part of the target's, {dialect}")));
        }
        if case.property.is_some() {
            return Ok(judge_property(case, Some((target, engine))));
        }

        let ours = Prediction::of(case, Config::from(case));
        let there = if config == Config::from(case) { ours.clone() } else { Prediction::of(case, config) };
        let expected = match expectation(case, &ours, &there, codes) {
            Ok(expected) => expected,
            Err(judgement) => return Ok(judgement),
        };
        let inspection = trace.map(|_| engine.inspect(&case.program));
        let answer = match &inspection {
            Some(inspection) if inspection.answer.outcome().is_some() => inspection.answer.clone(),
            _ => engine.run_one(&case.program, RunLimits::CONFIRM),
        };
        let judgement = judge_answer(expected, &answer, || is_long(case, config));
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
        Some(stated) if !ours.confirms(stated) => {
            let is_unknown = ours.course == Outcome::Unspecified && !case.program.unknown_names().is_empty();
            if !is_unknown && (has_no_verdict(stated) || has_no_verdict(&there.course)) {
                return Err(Judgement::failed("the outcome on the Rust machine", stated, &there.course));
            }
            stated
        }
        Some(stated) if *predicted == ours.course && stated.agrees_with(predicted) => stated,
        _ => predicted,
    };
    if has_no_verdict(expected) {
        return Err(Judgement::Skipped(format!(
            "a program that ends in `{expected}` is not sent to a target"
        )));
    }
    Ok(expected)
}

fn is_long(case: &Case, config: Config) -> bool {
    let run = machine::run(&case.program, Config { fuel: LONG_RUN, ..config });
    run.stop == Some(Stop::Limit)
}

fn judge_answer(expected: &Outcome, answer: &Answer, is_long: impl Fn() -> bool) -> Judgement {
    let skipped = |why: &str| Judgement::Skipped(why.to_owned());
    match answer {
        Answer::Ended { outcome, .. } if expected.agrees_with(outcome) => Judgement::Passed,
        // A new kind of value may hold typographic signs, which an `expect` line is read without.
        Answer::Ended { outcome, .. } if expected.to_string() == as_typed(&outcome.to_string()) => {
            Judgement::Passed
        }
        Answer::Unbuildable => skipped("the target's types cannot hold the program"),
        Answer::Skipped => skipped("the target did not run the program"),
        Answer::Timeout | Answer::Crash(_) if is_long() => skipped("the run is too long for the target"),
        _ => Judgement::failed("the outcome", expected, answer),
    }
}
