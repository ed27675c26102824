//! Turns a failure into a small claim that fails by itself, or tells why it is no finding.

use small21_gen::reduce::reduce;
use small21_gen::rewrite::Renaming;
use small21_gen::unknown::{guard_loops, mark_bearers, reachability_probe};
use small21_interp::tree::visit::Visit;
use small21_interp::tree::{Decl, DeclKind, Type};
use small21_interp::{Name, Program};

use super::batch::Failure;
use super::cases::Check;
use super::gauge::{ENDLESS, End};
use super::property::{Breach, Claim, Invariant, Ruling};
use super::{PATIENCE, Study};
use crate::target::{Engine, RunLimits};

const MOST_CANDIDATES: usize = 6000;
const MOST_ENDLESS_CANDIDATES: usize = 25;
/// A construct may be random, so a failure must repeat exactly this many times.
const CONFIRMATIONS: usize = 3;

const UNSTEADY: &str = "a failure that did not repeat";
const IN_THE_CORE: &str = "a failure that needs no new construct";
const DEAD_CODE: &str = "printProg may refuse code that never runs";
const ILL_FILLED: &str = "a hole of a law failed by itself";

/// Why a failure is no finding.
pub(super) struct Refusal {
    pub why: &'static str,
    /// It took new processes or a reduction to tell.
    pub is_late: bool,
}

impl Study<'_> {
    pub(super) fn shrunk(&self, failure: &Failure, engine: &mut Engine) -> Result<(Claim, Breach), Refusal> {
        let (early, late) = (|why| Refusal { why, is_late: false }, |why| Refusal { why, is_late: true });
        let Failure { program, check, breach } = failure;
        self.vet(check, program, engine).map_err(early)?;
        self.confirmed(check, program, engine, 1).map_err(late)?;

        // The fuse is short, so it can screen only once a program that fails gets through it.
        let mut screens = false;
        let had_void_cell = has_void_cell(program);
        let (mut candidates, mut endless) = (0, 0);
        let mut still_fails = |check: &Check, candidate: &Program| {
            candidates += 1;
            let has_budget = candidates <= MOST_CANDIDATES && endless < MOST_ENDLESS_CANDIDATES;
            let Some(claim) = has_budget.then(|| self.claim(check, candidate)).flatten() else {
                return false;
            };
            let would_loop = self.would_loop(&claim, engine);
            if (screens && would_loop) || (!had_void_cell && has_void_cell(candidate)) {
                return false;
            }
            match self.gauge.judge(&claim, engine, PATIENCE) {
                Ruling::Broken(now) => {
                    let fails =
                        is_same_fault(check, breach, &now) && self.vet(check, candidate, engine).is_ok();
                    screens |= fails && !would_loop;
                    fails
                }
                ruling => {
                    endless += usize::from(ruling == Ruling::Undecided(ENDLESS));
                    false
                }
            }
        };
        let dialect = self.weaver.config.dialect;
        let small = reduce(program.clone(), dialect, &mut |candidate| still_fails(check, candidate));
        let check = match check {
            Check::Renaming(renaming) => {
                Check::Renaming(fewest_pairs(renaming, |fewer| still_fails(&Check::Renaming(fewer), &small)))
            }
            _ => check.clone(),
        };
        if !matches!(check, Check::Law(_)) && self.new_names(&small).is_empty() {
            return Err(late(IN_THE_CORE));
        }
        self.confirmed(&check, &small, engine, CONFIRMATIONS).map_err(late)
    }

    pub(super) fn new_names(&self, program: &Program) -> Vec<Name> {
        let mut names = program.unknown_names();
        names.retain(|name| self.target.profile().unknown.iter().any(|unknown| unknown.name == *name));
        names
    }

    /// Each program must give the same in a new process, and again in that one.
    fn confirmed(
        &self,
        check: &Check,
        program: &Program,
        engine: &mut Engine,
        times: usize,
    ) -> Result<(Claim, Breach), &'static str> {
        let claim = self.claim(check, program).ok_or(UNSTEADY)?;
        let mut rulings = Vec::new();
        for _ in 0..times {
            engine.restart();
            rulings.push(self.gauge.judge(&claim, engine, RunLimits::NORMAL));
            if claim.twin.is_some() {
                rulings.extend((0..8).map(|_| self.gauge.judge(&claim, engine, RunLimits::NORMAL)));
            }
        }
        rulings.dedup();
        match &rulings[..] {
            [Ruling::Broken(breach)] => Ok((claim, breach.clone())),
            _ => Err(UNSTEADY),
        }
    }

    /// Cutting a program often makes a loop endless. A fuse tells so far sooner than a timeout.
    fn would_loop(&self, claim: &Claim, engine: &mut Engine) -> bool {
        let programs = claim.programs().into_iter().filter(|_| !self.weaver.vocabulary.lacks_conditional);
        programs.cloned().any(|mut program| {
            guard_loops(&mut program, self.weaver.config, |_| true);
            self.gauge.end(&engine.run_one(&program, PATIENCE)) == End::Exhausted
        })
    }

    /// Whether the program is one that the check speaks of.
    fn vet(&self, check: &Check, program: &Program, engine: &mut Engine) -> Result<(), &'static str> {
        match check {
            Check::Of(Invariant::Printable) if !runs_all_new_nodes(program, engine) => Err(DEAD_CODE),
            Check::Law(number) => match self.laws[*number].vetting(program, self.weaver.config) {
                Some(vetting)
                    if self.gauge.is_store_full(&engine.run_one(&vetting, PATIENCE))
                        != self.gauge.fills_up() =>
                {
                    Err(ILL_FILLED)
                }
                _ => Ok(()),
            },
            _ => Ok(()),
        }
    }
}

/// A crash must stay the same crash.
fn is_same_fault(check: &Check, before: &Breach, now: &Breach) -> bool {
    let is_exception = matches!(check, Check::Of(Invariant::NoCrash | Invariant::Printable));
    !is_exception || before.gist() == now.gist()
}

/// `void x = e;` is the shortest way to evaluate `e`, but it would mislead the reader.
fn has_void_cell(program: &Program) -> bool {
    declares(
        program,
        |kind| matches!(kind, DeclKind::Var { ty, .. } | DeclKind::Const { ty, .. } if *ty == Type::VOID),
    )
}

/// Whether it has such a declaration, at any depth.
pub(super) fn declares(program: &Program, is_wanted: fn(&DeclKind) -> bool) -> bool {
    struct Finder {
        is_wanted: fn(&DeclKind) -> bool,
        has_found: bool,
    }
    impl Visit for Finder {
        fn decl(&mut self, decl: &Decl) {
            self.has_found |= (self.is_wanted)(&decl.kind);
            self.walk_decl(decl);
        }
    }
    let mut finder = Finder { is_wanted, has_found: false };
    finder.program(program);
    finder.has_found
}

fn runs_all_new_nodes(program: &Program, engine: &mut Engine) -> bool {
    let (mut marked, mut count) = (program.clone(), 0);
    mark_bearers(&mut marked, |_| {
        count += 1;
        false
    });
    let wired = (1..=count).map(|chosen| {
        let mut seen = 0;
        mark_bearers(&mut marked, |_| {
            seen += 1;
            seen == chosen
        });
        reachability_probe(&marked)
    });
    let wired: Vec<_> = wired.collect();
    let answers = engine.run(&std::iter::once(program).chain(&wired).collect::<Vec<_>>(), PATIENCE);
    answers[1..].iter().all(|answer| *answer != answers[0])
}

fn fewest_pairs(renaming: &Renaming, mut still_fails: impl FnMut(Renaming) -> bool) -> Renaming {
    let mut kept = renaming.clone();
    for position in (0..kept.0.len()).rev() {
        let mut fewer = kept.clone();
        fewer.0.remove(position);
        if still_fails(fewer.clone()) {
            kept = fewer;
        }
    }
    kept
}
