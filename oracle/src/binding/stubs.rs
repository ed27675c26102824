//! A construct that does nothing, or just what one of the course's does, obeys every law. This finds what it
//! equals: code that can stand in its place in every program tried, right or wrong, with the same store.

use std::collections::HashSet;
use std::sync::Arc;

use arbitrary::Unstructured;
use small21_gen::unknown::{Construct, Manner, Position, Slot, StandIn};
use small21_gen::{Choices, with_seeded_bytes};
use small21_interp::{Name, Outcome, Program};

use crate::check::{Calibration, End, Runner, Usage};
use crate::target::Answer;

/// Programs come in rounds, since most stand-ins fall in the first.
const ROUNDS: [u64; 4] = [8, 32, 120, 400];
/// How many programs show that the construct prints nothing of its own.
const TRACED: usize = 6;

pub struct Stub {
    pub constructor: Name,
    pub equals: StandIn,
    /// It may be one plain member of a larger feature, as Ada's `in` is among its modes.
    pub is_harmless: bool,
}

pub(super) fn find(usage: &Usage, tests: &[Program], runner: &mut Runner, seed: u64) -> Vec<Stub> {
    let candidates: Vec<_> = usage.constructs.iter().filter(|it| it.position != Position::Holder).collect();
    let found: Vec<_> = candidates
        .iter()
        .filter_map(|construct| Some((construct, equal_of(construct, usage, tests, runner, seed)?)))
        .collect();
    let has_company = found.len() < candidates.len();
    let stub = |(construct, equals): (&&Arc<Construct>, _)| Stub {
        constructor: construct.name,
        equals,
        is_harmless: has_company && (construct.position == Position::Mode || construct.operands.is_empty()),
    };
    found.into_iter().map(stub).collect()
}

fn equal_of(
    construct: &Construct,
    usage: &Usage,
    tests: &[Program],
    runner: &mut Runner,
    seed: u64,
) -> Option<StandIn> {
    let has_it = |program: &Program| program.unknown_names().contains(&construct.name);
    let mut stand_ins = StandIn::all(construct.position, construct.slots.contains(&Slot::Stmt));
    let (mut programs, mut numbers): (Vec<_>, _) =
        (tests.iter().filter(|it| has_it(it)).cloned().collect(), 0..);
    let mut working = Vec::new();
    for count in ROUNDS {
        let draw = |number| with_seeded_bytes(!seed, number, |bytes| sample(construct, usage, runner, bytes));
        programs.extend(numbers.by_ref().take(count as usize).filter_map(draw).filter(has_it));
        let limits = Calibration::LIMITS.with_max_deaths(2);
        let answers = runner.engine.run(&programs.iter().collect::<Vec<_>>(), limits);
        stand_ins.retain(|stand_in| {
            let twins = programs.iter().map(|program| stand_in.replacing(construct.name, program));
            twins.collect::<Option<Vec<_>>>().is_some_and(|twins| {
                let theirs = runner.engine.run_owned(twins.into_iter(), limits);
                answers.iter().zip(&theirs).all(|(ours, theirs)| agree(ours, theirs, &runner.calibration))
            })
        });
        stand_ins.first()?;
        let ended = programs.drain(..).zip(answers);
        working
            .extend(ended.filter(|(_, it)| matches!(it.outcome(), Some(Outcome::Ok(_)))).map(|(it, _)| it));
    }
    let stand_in = stand_ins[0];
    let prints = |program: &Program| {
        let twin = stand_in.replacing(construct.name, program).unwrap_or_else(|| program.clone());
        let [ours, theirs] = [program, &twin].map(|program| runner.engine.inspect(program).trace);
        let known: HashSet<_> = theirs.lines().collect();
        ours.lines().any(|line| !known.contains(line))
    };
    (!working.is_empty() && !working.iter().take(TRACED).any(prints)).then_some(stand_in)
}

/// Any two errors agree, and a program that was not run says nothing.
fn agree(ours: &Answer, theirs: &Answer, calibration: &Calibration) -> bool {
    match [ours, theirs].map(|answer| calibration.end(answer)) {
        [End::Ok, End::Ok] => ours == theirs,
        [End::NotRun(_), _] => true,
        [ours, theirs] => ours == theirs || (ours.is_exhausted() && theirs.is_exhausted()),
    }
}

/// Other constructs get their turn too: a handler shows what it does only around a `throw`.
fn sample(
    construct: &Construct,
    usage: &Usage,
    runner: &Runner,
    bytes: &mut Unstructured<'_>,
) -> Option<Program> {
    let (vocabulary, is_own) = (&usage.generator.vocabulary, !bytes.one_in(3));
    let typings: Vec<_> =
        vocabulary.typings.iter().filter(|it| !is_own || it.construct.name == construct.name).collect();
    let known = *typings.get(bytes.below(typings.len()))?;
    let deviant = bytes.one_in(3).then(|| vocabulary.deviant(&known.construct, Some(known), bytes)).flatten();
    let manner = bytes.one_of(&[Manner::Probe, Manner::Last, Manner::Last, Manner::Woven]);
    let mut program = usage.generator.program(deviant.as_ref().unwrap_or(known), manner, |_| true, bytes);
    runner.calibration.guard_loops(&mut program, |_| true);
    Some(program)
}
