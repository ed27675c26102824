//! Finds out which laws a construct breaks on purpose. The simple programs say what the student meant: her own
//! tests, and the plainest use of each typing.

use std::borrow::Cow;
use std::sync::Arc;

use arbitrary::Unstructured;
use itertools::Itertools;
use small21_gen::unknown::{Site, sites};
use small21_interp::tree::{DeclKind, Expr, Stmt, Type};
use small21_interp::{Name, Program};

use super::prober::Prober;
use crate::check::construct::{Breach, Habit, LAWS, Law, Obeys};
use crate::check::{Calibration, Check, Design, End, Execution, Judgement, Runner, TestCase};

/// For each constructor, unless it has more typings than that.
const PROBES: usize = 16;
/// Of one program.
const MOST_SITES: usize = 12;
/// How often a program must end alike, before its construct counts as free of chance.
const REPEATS: usize = 8;

/// A program that ends `ok`, and the constructors that it speaks for.
pub(super) struct SimpleUse {
    pub program: Program,
    pub constructors: Vec<Name>,
    pub is_test: bool,
}

/// A simple use, readied for one law.
struct Attempt<'u> {
    origin: &'u SimpleUse,
    program: Program,
    site: Option<Site>,
    is_as_seen: bool,
}

pub(super) fn simple_uses(prober: &mut Prober, tests: &[Program]) -> Vec<SimpleUse> {
    let of_test = |test: &Program| SimpleUse {
        program: test.clone(),
        constructors: prober.runner.unknown_names(test),
        is_test: true,
    };
    let mut uses: Vec<_> = tests.iter().map(of_test).collect();
    let typings = &prober.generator.vocabulary.typings;
    for name in typings.iter().map(|typing| typing.construct.name).unique() {
        let own: Vec<_> = typings.iter().filter(|typing| typing.construct.name == name).collect();
        for (number, typing) in own.iter().cycle().take(PROBES.max(own.len())).enumerate() {
            let program = with_sequel(prober.probe(typing, number));
            uses.push(SimpleUse { program, constructors: vec![name], is_test: false });
        }
    }
    let Runner { calibration, engine, .. } = prober.runner;
    let guard = |simple: &SimpleUse| {
        let mut guarded = simple.program.clone();
        calibration.guard_loops(&mut guarded, |_| !simple.is_test);
        if simple.is_test { simple.program.clone() } else { guarded }
    };
    let answers = engine.run_owned(uses.iter().map(guard), Calibration::LIMITS.with_max_deaths(6));
    let ended = uses.into_iter().zip(answers).filter(|(_, answer)| calibration.end(answer) == End::Ok);
    ended.map(|(simple, _)| simple).collect()
}

/// Doubles each number at the end, so that it shows when a construct puts its work off.
fn with_sequel(mut probe: Program) -> Program {
    let doublings = probe.decls.iter().filter_map(|decl| match &decl.kind {
        DeclKind::Var { ty, name, init: Some(_) } if *ty == Type::INT => {
            Some(Stmt::assign(Expr::name(*name), Expr::sum(Expr::name(*name), Expr::name(*name))).into())
        }
        _ => None,
    });
    probe.commands.extend(doublings);
    probe
}

/// The designs, and the other simple uses that break a law.
pub(super) fn learn(
    prober: &mut Prober,
    uses: &[SimpleUse],
    tests: &[Program],
    habits: &[Habit],
) -> (Vec<Design>, Vec<(&'static dyn Law, Program)>) {
    let (mut designs, mut slips) = (Vec::<Design>::new(), Vec::new());
    for &(law, _) in LAWS {
        let outcomes = try_out(law, uses, habits, prober.runner);
        for (attempt, judgement) in &outcomes {
            let Some(difference) = judgement.difference() else { continue };
            let is_open = |name: &Name| !designs.iter().any(|design| design.spares(law, *name));
            let open: Vec<_> = attempt.origin.constructors.iter().copied().filter(is_open).collect();
            let is_design_of = |constructor: &Name| {
                let typings = prober.generator.vocabulary.typings.iter();
                let has_it = |test: &&Program| test.unknown_names().contains(constructor);
                law.is_design(&Breach {
                    program: &attempt.program,
                    site: attempt.site.as_ref(),
                    is_refusal: difference.answer.code().is_some(),
                    has_held: outcomes
                        .iter()
                        .any(|(it, held)| it.site == attempt.site && *held == Judgement::Holds),
                    tests: &tests.iter().filter(has_it).collect::<Vec<_>>(),
                    typings: &typings.filter(|it| it.construct.name == *constructor).collect::<Vec<_>>(),
                })
            };
            if open.is_empty() {
                continue;
            }
            let is_meant = attempt.is_as_seen || open.iter().all(is_design_of);
            let is_random = varies(&attempt.origin.program, prober.runner);
            if !is_meant && !is_random {
                slips.push((law, attempt.program.clone()));
                continue;
            }
            for constructor in open {
                log::debug!("{constructor} breaks {} by design: {}", law.name(), attempt.program);
                let case = TestCase::new(attempt.program.clone(), Arc::new(Obeys(law)));
                let example = (!is_random).then(|| (case, difference.clone()));
                designs.push(Design { law, constructor, example });
            }
        }
    }
    (designs, slips)
}

fn try_out<'u>(
    law: &'static dyn Law,
    uses: &'u [SimpleUse],
    habits: &[Habit],
    runner: &mut Runner,
) -> Vec<(Attempt<'u>, Judgement)> {
    if Obeys(law).obstacle(&runner.calibration).is_some() {
        return Vec::new();
    }
    let (mut applicable, mut programs) = (Vec::new(), Vec::new());
    for attempt in uses.iter().flat_map(|simple| attempts(law, simple)) {
        if let Some(pair) =
            Obeys(law).programs(&attempt.program).filter(|_| law.suits(&attempt.program, habits))
        {
            programs.extend(pair.into_iter().map(|program| Cow::Owned(program.into_owned())));
            applicable.push(attempt);
        }
    }
    let runs = Execution::all(programs, &mut runner.engine, Calibration::LIMITS.with_max_deaths(4));
    let judgements = runs.as_chunks().0.iter().map(|[run, twin]| law.judge([run, twin], runner));
    applicable.into_iter().zip(judgements).collect()
}

fn attempts<'u>(law: &dyn Law, origin: &'u SimpleUse) -> Vec<Attempt<'u>> {
    let sites = match law.has_site() {
        true => sites(&origin.program).into_iter().take(MOST_SITES).map(Some).collect(),
        false => vec![None],
    };
    let readied = sites.into_iter().enumerate().filter_map(|(position, site)| {
        let mut program = origin.program.clone();
        law.ready(&mut program, position, &mut Unstructured::new(&[]))?;
        Some(Attempt { origin, program, site, is_as_seen: false })
    });
    let seen = if origin.is_test { law.as_seen_in(&origin.program) } else { Vec::new() };
    let seen = seen.into_iter().map(|program| Attempt { origin, program, site: None, is_as_seen: true });
    seen.chain(readied).collect()
}

fn varies(program: &Program, runner: &mut Runner) -> bool {
    !runner
        .engine
        .run(&[program; REPEATS], Calibration::LIMITS)
        .iter()
        .filter_map(|it| it.outcome())
        .all_equal()
}
