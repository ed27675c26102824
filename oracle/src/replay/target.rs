//! Judges cases on a target, with the checks and the excuses of a campaign.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use small21_interp::machine::{self, Config, DEFAULT_STORE_SIZE, Stop};
use small21_interp::{Case, Codes, Dialect, Outcome, as_typed, catalogue, limits};

use super::Replayed;
use super::prediction::Prediction;
use super::trace::{self, Strictness};
use crate::binding;
use crate::check::{Comparator, Expectation, Judgement, Property, Terms, TestCase, Unrestorable};
use crate::target::ocaml::reference;
use crate::target::{Answer, OpenOptions, RunLimits, Spec, Target, Unusable};

/// A correct course file may need more than its time or its stack for a run of this much work.
/// Steps would not tell, since one step can hold a long chain of operators.
const LONG_RUN: u64 = 100_000;

pub struct Replayer {
    spec: Spec,
    options: OpenOptions,
    terms: Terms,
    /// A file keeps its own dialect and store size. The other kinds of target are opened for each case's.
    opened: HashMap<Option<(Dialect, usize)>, Comparator>,
}

impl Replayer {
    /// The terms' codes are those that the target gives. A case's own are always the course's.
    pub fn open(spec: Spec, options: &OpenOptions, terms: Terms) -> Result<Replayer, Unusable> {
        let mut replayer = Replayer { spec, options: options.clone(), terms, opened: HashMap::new() };
        if replayer.is_file() {
            // The cases are few, so they can afford the build that answers as the toplevel does.
            let target = Target::open(&replayer.spec, options)?;
            replayer.options.dialect = Some(target.profile().dialect);
            replayer
                .opened
                .insert(None, comparator(target.as_toplevel()?.unwrap_or(target), &replayer.terms));
        }
        Ok(replayer)
    }

    /// The dialect of a case that has no header: what a file's types show, or `--dialect`.
    pub fn dialect(&self) -> Option<Dialect> {
        self.options.dialect
    }

    pub fn judge(&mut self, case: &Case, trace: Option<&str>) -> Result<Replayed, Unusable> {
        // Students change the spacing of the trace, and leave prints of their own in it.
        let strictness = if self.is_file() { Strictness::States } else { Strictness::Lines };
        let codes = self.terms.codes;
        let comparator = self.comparator_for(case)?;
        let config @ Config { dialect, .. } = comparator.runner.target.profile().config();
        if dialect.base() != case.dialect.base()
            || !case.dialect.extensions().is_subset(dialect.extensions())
            || !case.dialect.changes().is_subset(dialect.changes())
        {
            return Ok(Replayed::Skipped(format!("the dialect is not part of the target's, {dialect}")));
        }
        let is_textbook = !catalogue::constructs_in(&case.program).is_empty();
        if is_textbook && comparator.meaning.is_none() {
            binding::recognise_for(comparator)?;
        }
        if is_textbook
            || case.property.is_some()
            || (case.expect.is_none() && !case.program.unknown_names().is_empty())
        {
            return Ok(match comparator.restore(case) {
                Ok(cases) => judge_all(&cases, comparator),
                Err(cause @ Unrestorable::NoConstruct) => Replayed::Skipped(cause.to_string()),
                Err(cause) => Replayed::failed("the property", "one that can be checked", cause),
            });
        }

        let ours = Prediction::of(case, Config::from(case));
        let there = if config == Config::from(case) { ours.clone() } else { Prediction::of(case, config) };
        let outcome = match expectation(case, &ours, &there, codes) {
            Ok(outcome) => outcome.clone(),
            Err(replayed) => return Ok(replayed),
        };
        let mut stated = comparator.rust_side.case(case.program.clone());
        stated.expected = stated.expected.map(|predicted| Expectation { outcome, ..predicted });
        let replayed = judge_all(&[stated], comparator);
        let (Replayed::Passed, Some(expected)) = (&replayed, trace) else { return Ok(replayed) };
        let (inspection, target) =
            (comparator.runner.engine.inspect(&case.program), &comparator.runner.target);
        let shows_trace =
            if target.is_ocaml() { target.profile().can_trace } else { trace::has_state(&inspection.trace) };
        let is_whole = !inspection.trace_is_cut && inspection.answer.outcome().is_some();
        Ok(if shows_trace && is_whole && ours.steps == there.steps {
            trace::compare(expected, &inspection.trace, ours.strictness(strictness))
        } else {
            Replayed::PassedWithoutTrace
        })
    }

    fn is_file(&self) -> bool {
        matches!(self.spec, Spec::File(_) | Spec::Source { .. })
    }

    fn comparator_for(&mut self, case: &Case) -> Result<&mut Comparator, Unusable> {
        let key = (!self.is_file()).then_some((case.dialect, case.store_size));
        Ok(match self.opened.entry(key) {
            Entry::Occupied(opened) => opened.into_mut(),
            Entry::Vacant(slot) => {
                let spec = match &self.spec {
                    Spec::Reference if case.store_size != DEFAULT_STORE_SIZE => resized_reference(case),
                    spec => spec.clone(),
                };
                let options = OpenOptions::in_dialect(Some(case.dialect));
                slot.insert(comparator(Target::open(&spec, &options)?, &self.terms))
            }
        })
    }
}

fn comparator(target: Target, terms: &Terms) -> Comparator {
    let mut comparator = Comparator::new(&terms.applied_to(&target), terms);
    comparator.set_fuel(limits::FUEL);
    comparator
}

/// The first failure, else a pass if anything held.
fn judge_all(cases: &[TestCase], comparator: &mut Comparator) -> Replayed {
    let mut replayed = Replayed::Skipped("no check applies to it".to_owned());
    for case in cases {
        let ruling = comparator.rule_on_one(case, RunLimits::CONFIRM);
        let why = match ruling.judgement {
            // A new kind of value may hold typographic signs, which an `expect` line is read without.
            Judgement::Fails(it)
                if it.symptom.property == Property::RustSide && it.expected == as_typed(&it.actual) =>
            {
                None
            }
            Judgement::Fails(it) => match (it.symptom.excuse, it.symptom.property) {
                (Some(excuse), _) if !comparator.is_claim(excuse) => {
                    Some(format!("it is inherited ({excuse})"))
                }
                _ if matches!(it.answer, Answer::Timeout | Answer::Crash(_)) && is_long(case, comparator) => {
                    Some("the run is too long for the target".to_owned())
                }
                (_, Property::RustSide) => return Replayed::failed("the outcome", it.expected, it.actual),
                (_, property) => {
                    return Replayed::failed(&format!("the property `{property}`"), it.expected, it.actual);
                }
            },
            Judgement::Holds => None,
            Judgement::Excused(excuse) => Some(format!("{excuse} excuses it")),
            Judgement::Inconclusive(reason) => Some(format!("it is among the programs that {reason}")),
        };
        if replayed != Replayed::Passed {
            replayed = why.map_or(Replayed::Passed, Replayed::Skipped);
        }
    }
    replayed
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
) -> Result<&'o Outcome, Replayed> {
    let has_no_verdict = |outcome: &Outcome| matches!(outcome, Outcome::Limit | Outcome::Unspecified);
    let predicted = if codes == Codes::Course { &there.course } else { &there.definition };
    let expected = match &case.expect {
        Some(stated) if !ours.confirms(stated) => {
            let is_unknown = ours.course == Outcome::Unspecified && !case.program.unknown_names().is_empty();
            if !is_unknown && (has_no_verdict(stated) || has_no_verdict(&there.course)) {
                return Err(Replayed::failed("the outcome on the Rust machine", stated, &there.course));
            }
            stated
        }
        Some(stated) if *predicted == ours.course && stated.agrees_with(predicted) => stated,
        _ => predicted,
    };
    if has_no_verdict(expected) {
        return Err(Replayed::Skipped(format!(
            "a program that ends in `{expected}` is not sent to a target"
        )));
    }
    Ok(expected)
}

fn is_long(case: &TestCase, comparator: &Comparator) -> bool {
    let config = comparator.rust_side.config;
    let run = machine::run(&case.program, Config { fuel: LONG_RUN, ..config });
    run.stop == Some(Stop::Limit)
}
