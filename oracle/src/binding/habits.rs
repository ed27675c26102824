//! Watches typical uses of each construct: how often its operands run, what a `return` in one does, and how
//! many uses end `ok` and do something visible.

use std::borrow::Cow;
use std::sync::Arc;

use arbitrary::Unstructured;
use itertools::Itertools;
use small21_gen::unknown::{Manner, Position, SiteKind, Slot, StandIn, reachability_probe, sites};
use small21_gen::with_seeded_bytes;
use small21_interp::{Cell, Name, Outcome, Program};

use super::designs::SimpleUse;
use super::prober::Prober;
use crate::check::construct::{Habit, RETURN_LEAVES, censuses};
use crate::check::{Calibration, End, Execution, Judgement, Runner};
use crate::target::RunLimits;

/// For each constructor.
const SAMPLES: usize = 60;
const LIMITS: RunLimits = Calibration::LIMITS.with_max_deaths(3);

/// What was seen of one constructor.
pub struct Portrait {
    pub constructor: Name,
    /// Plain sentences.
    pub remarks: Vec<String>,
    /// Of its generated uses, those that end `ok` and do something visible.
    pub useful_percent: u64,
}

pub(super) fn learn(prober: &mut Prober, uses: &[SimpleUse]) -> (Vec<Habit>, Vec<Portrait>) {
    let (mut habits, mut portraits) = (Vec::new(), Vec::new());
    let typings = &prober.generator.vocabulary.typings;
    let constructs =
        typings.iter().map(|typing| &typing.construct).filter(|it| it.position != Position::Holder);
    for construct in constructs.unique_by(|construct| construct.name) {
        let name = construct.name;
        let own = typings.iter().filter(|typing| Arc::ptr_eq(&typing.construct, construct));
        let sample = |(number, typing)| {
            with_seeded_bytes(!prober.seed, number as u64, |bytes| {
                prober.generator.program(typing, Manner::Last, |_| false, bytes)
            })
        };
        let samples: Vec<_> = own.cycle().take(SAMPLES).enumerate().map(sample).collect();
        let (working, useful) = try_out(samples, name, construct.position, prober.runner);
        let simple = uses.iter().filter(|it| it.constructors.contains(&name)).map(|it| &it.program);
        let mut remarks = Vec::new();
        if !prober.runner.calibration.config.dialect.is_small20() {
            let may_bind = construct.slots.contains(&Slot::Text);
            let own = count_runs(simple.clone().chain(&working), construct.head, may_bind, prober.runner);
            remarks.extend(own.iter().filter(|habit| habit.most() > 0).map(remark));
            remarks.extend(on_return(simple, construct.head, prober.runner));
            habits.extend(own);
        }
        portraits.push(Portrait {
            constructor: name,
            remarks,
            useful_percent: (100 * useful / SAMPLES) as u64,
        });
    }
    (habits, portraits)
}

/// The programs that end `ok`, and how many of them end otherwise without the construct.
fn try_out(
    samples: Vec<Program>,
    name: Name,
    position: Position,
    runner: &mut Runner,
) -> (Vec<Program>, usize) {
    let answers = runner.engine.run(&samples.iter().collect::<Vec<_>>(), LIMITS);
    let ended = samples.into_iter().zip(answers).filter(|(_, it)| runner.calibration.end(it) == End::Ok);
    let (working, answers): (Vec<_>, Vec<_>) = ended.unzip();
    // What an expression gives always goes to a cell, so it is enough that it runs.
    let without = |program| {
        let can_go = matches!(position, Position::Stmt | Position::Decl);
        let removed = can_go.then(|| StandIn::Nothing.replacing(name, program)).flatten();
        removed.unwrap_or_else(|| reachability_probe(program))
    };
    let others = runner.engine.run_owned(working.iter().map(without), Calibration::LIMITS.with_max_deaths(1));
    let useful = answers.iter().zip(&others).filter(|(ours, theirs)| ours != theirs).count();
    (working, useful)
}

fn count_runs<'p>(
    programs: impl Iterator<Item = &'p Program>,
    head: Name,
    may_bind: bool,
    runner: &mut Runner,
) -> Vec<Habit> {
    let all: Vec<_> = programs.flat_map(censuses).filter(|census| census.site.head == head).collect();
    let answers = runner.engine.run(&all.iter().map(|census| &census.program).collect::<Vec<_>>(), LIMITS);
    let mut habits: Vec<Habit> = Vec::new();
    for (census, answer) in all.into_iter().zip(answers) {
        let Some(Outcome::Ok(store)) = answer.outcome() else { continue };
        let Some(&Cell::Int(count)) = store.first() else { continue };
        let position = habits.iter().position(|habit| habit.site == census.site).unwrap_or_else(|| {
            habits.push(Habit { site: census.site, counts: Vec::new(), is_place: true, may_bind });
            habits.len() - 1
        });
        habits[position].counts.push(count);
        habits[position].is_place &= census.is_index || count == 0;
    }
    habits.sort_by(|a, b| a.site.path.cmp(&b.site.path));
    habits
}

fn remark(habit: &Habit) -> String {
    let how_often = match (habit.fewest(), habit.most()) {
        (1, 1) => "ran once".to_owned(),
        (0, 1) => "ran once or not at all".to_owned(),
        (fewest, most) if fewest == most => format!("ran {most} times"),
        (0, _) => "ran any number of times".to_owned(),
        _ => "ran once or more".to_owned(),
    };
    format!("Operand {} {how_often}.", habit.site.path.iter().map(|position| position + 1).join("."))
}

fn on_return<'p>(
    programs: impl Iterator<Item = &'p Program>,
    head: Name,
    runner: &mut Runner,
) -> Option<String> {
    let mut pairs = Vec::new();
    for program in programs {
        let own =
            sites(program).into_iter().positions(|site| site.head == head && site.kind == SiteKind::Stmt);
        for position in own {
            let mut readied = program.clone();
            let is_ready = RETURN_LEAVES.ready(&mut readied, position, &mut Unstructured::new(&[])).is_some();
            let twin = is_ready.then(|| RETURN_LEAVES.twin(&readied)).flatten();
            pairs.extend(twin.into_iter().flat_map(|twin| [readied.clone(), twin]).map(Cow::Owned));
        }
    }
    let runs = Execution::all(pairs, &mut runner.engine, LIMITS);
    let judgements: Vec<_> =
        runs.as_chunks().0.iter().map(|[run, twin]| RETURN_LEAVES.judge([run, twin], runner)).collect();
    let what = match judgements.contains(&Judgement::Holds) {
        _ if judgements.iter().any(|it| it.difference().is_some()) => return None,
        true => "ends the procedure",
        false if runs.iter().any(|run| runner.end(run) == End::Error) => "is refused",
        false => return None,
    };
    Some(format!("A return inside {what}."))
}
