//! Finds out which typings each construct accepts: screen many, measure the survivors, then widen them.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use small21_gen::unknown::{Construct, Context, Extent, Fill, Pace, Position, Slot, Typing, ValueKind};

use super::prober::{AS_IT_IS, Prober, Score};
use crate::check::End;

/// About how many programs screen all the constructs, and one at most.
const SCREENING_RUNS: usize = 6000;
const SCREENING_RUNS_EACH: usize = 1800;
/// Probes of one typing: at least when it is screened, and when it is measured.
const FEWEST_SAMPLES: usize = 3;
const SAMPLES: usize = 20;
const MOST_SURVIVORS: usize = 32;
const MOST_TYPINGS: usize = 24;
const MOST_TYPES: usize = 5;
const SPECIMENS_OF_A_KIND: usize = 3;

type Key = (Vec<Fill>, Context);

fn key(typing: &Typing) -> Key {
    (typing.fills.clone(), typing.context)
}

fn is_stmt(slot: &Slot) -> bool {
    *slot == Slot::Stmt
}

/// Fills the generator's vocabulary.
pub(super) fn learn(prober: &mut Prober, constructs: &[Arc<Construct>], is_slow: bool) {
    let mut ordered: Vec<_> = constructs.iter().collect();
    // Expressions without operands come early, since they may be the only values of a new type.
    ordered.sort_by_key(|construct| (construct.position, construct.slots.contains(&Slot::Expr)));
    let runs = (SCREENING_RUNS / constructs.len().max(1)).clamp(SCREENING_RUNS_EACH / 4, SCREENING_RUNS_EACH);
    let mut trial =
        TypingTrial { prober, runs: if is_slow { runs / 3 } else { runs }, measured: HashMap::new() };
    ordered.iter().for_each(|construct| trial.study(construct));

    // What one construct gives may be just what an earlier one was waiting for.
    if !trial.prober.generator.vocabulary.specimens.is_empty() {
        let may_gain = |construct: &Construct| {
            construct.position <= Position::Expr
                && construct.slots.iter().any(|slot| matches!(slot, Slot::Expr | Slot::Text))
        };
        for construct in &ordered {
            if may_gain(construct) && (construct.position == Position::Expr || !trial.knows(construct)) {
                trial.study(construct);
            }
        }
    }
    for step in [
        TypingTrial::as_nameless_value,
        TypingTrial::with_nameless_operands,
        TypingTrial::with_exit,
        TypingTrial::inside_another,
    ] {
        for construct in &ordered {
            if !trial.knows(construct) {
                let accepted = step(&mut trial, construct, constructs);
                trial.prober.generator.vocabulary.typings.extend(accepted);
            }
        }
    }
}

struct TypingTrial<'t, 'p> {
    prober: &'t mut Prober<'p>,
    runs: usize,
    measured: HashMap<Key, Score>,
}

impl TypingTrial<'_, '_> {
    fn knows(&self, construct: &Arc<Construct>) -> bool {
        self.prober
            .generator
            .vocabulary
            .typings
            .iter()
            .any(|typing| Arc::ptr_eq(&typing.construct, construct))
    }

    fn candidates(&self, construct: &Arc<Construct>) -> Vec<Typing> {
        self.prober.generator.vocabulary.candidates(construct, self.runs / FEWEST_SAMPLES, self.prober.seed)
    }

    fn study(&mut self, construct: &Arc<Construct>) {
        let mut accepted = self.accepted(self.candidates(construct), FEWEST_SAMPLES);
        for extent in [Extent::Length, Extent::Bounds] {
            if accepted.is_empty() && construct.position == Position::Type {
                let candidates = self.candidates(construct).into_iter();
                let of_arrays = candidates.map(|typing| Typing { context: Context::Array(extent), ..typing });
                accepted = self.accepted(of_arrays.collect(), FEWEST_SAMPLES);
            }
        }
        if matches!(construct.position, Position::Type | Position::Decl) {
            accepted.iter().take(SPECIMENS_OF_A_KIND).for_each(|typing| self.add_specimen(typing));
        }
        if !accepted.is_empty() {
            let typings = &mut self.prober.generator.vocabulary.typings;
            typings.retain(|typing| !Arc::ptr_eq(&typing.construct, construct));
            typings.extend(accepted);
        }
    }

    /// A declaration whose names the core can use needs none: they are ordinary names.
    fn add_specimen(&mut self, typing: &Typing) {
        let (kind, vocabulary) = (typing.construct.name, &self.prober.generator.vocabulary);
        let is_ordinary =
            typing.construct.position == Position::Decl && !typing.fills.contains(&Fill::Fresh(None));
        let known = vocabulary.specimens.iter().filter(|specimen| specimen.kind == kind).count();
        if is_ordinary || known >= SPECIMENS_OF_A_KIND {
            return;
        }
        let probes: Vec<_> = (0..FEWEST_SAMPLES).map(|number| self.prober.probe(typing, number)).collect();
        let Prober { generator, runner, .. } = self.prober;
        if let Some(probe) = probes.iter().find(|probe| runner.end_of(probe) == End::Ok) {
            generator.vocabulary.add_setting(probe, &[kind], |program| runner.end_of(program) == End::Ok);
        }
    }

    /// An expression whose type no program can write down can still be compared with itself.
    fn as_nameless_value(&mut self, construct: &Arc<Construct>, _: &[Arc<Construct>]) -> Vec<Typing> {
        let mut seen = HashSet::new();
        let candidates =
            self.candidates(construct).into_iter().filter(|_| construct.position == Position::Expr);
        let compared = candidates.map(|typing| Typing { context: Context::Compared, ..typing });
        self.accepted(compared.filter(|typing| seen.insert(key(typing))).collect(), FEWEST_SAMPLES)
    }

    fn with_nameless_operands(&mut self, construct: &Arc<Construct>, _: &[Arc<Construct>]) -> Vec<Typing> {
        let mut candidates = self.candidates(construct);
        candidates.retain(|typing| typing.fills.contains(&Fill::Value(ValueKind::Nameless)));
        self.accepted(candidates, FEWEST_SAMPLES)
    }

    /// A loop with no condition ends only through another new statement, and so may a block that gives a value.
    fn with_exit(&mut self, construct: &Arc<Construct>, all: &[Arc<Construct>]) -> Vec<Typing> {
        let can_exit = |other: &&Arc<Construct>| {
            other.position == Position::Stmt && matches!(other.slots[..], [] | [Slot::Expr])
        };
        let exits = all.iter().filter(can_exit).filter(|_| construct.slots.contains(&Slot::Stmt));
        let mut attempts = exits.map(|exit| {
            let fills = vec![Fill::Value(ValueKind::Int); exit.slots.len()];
            let exit = Some(Arc::new(Typing::new(exit, fills, Context::Plain)));
            let candidates = self.candidates(construct).into_iter();
            self.accepted(
                candidates.map(|typing| Typing { exit: exit.clone(), ..typing }).collect(),
                FEWEST_SAMPLES,
            )
        });
        let accepted = attempts.find(|accepted| !accepted.is_empty()).unwrap_or_default();
        accepted.iter().map(|typing| typing.at(Pace::Until(true))).collect()
    }

    /// Some statements work only inside another new one.
    fn inside_another(&mut self, construct: &Arc<Construct>, _: &[Arc<Construct>]) -> Vec<Typing> {
        let mut hosts = self.prober.generator.vocabulary.typings.clone();
        hosts.retain(|host| host.construct.slots.contains(&Slot::Stmt) && host.within.is_none());
        hosts.dedup_by_key(|host| host.construct.name);
        // The inner one may have to name the outer one, as an exception names its handler.
        for host in &mut hosts {
            if let Some(&word) = construct.words.first() {
                host.construct =
                    Arc::new(Construct { words: vec![word], ..Construct::clone(&host.construct) });
            }
            host.use_words();
        }
        let inside = |host: Typing| {
            // A loop's body often comes after its step.
            let slots = &host.construct.slots;
            let [first, last] = [slots.iter().position(is_stmt), slots.iter().rposition(is_stmt)];
            let (within, others) = (Some(Arc::new(host)), last.filter(|_| last != first).map(Some));
            let mut attempts = [None].into_iter().chain(others).map(|within_slot| {
                let placed = |typing| Typing { within: within.clone(), within_slot, ..typing };
                // A host that skips its statement ends well whatever is inside, so hardly a probe may fail.
                self.accepted(self.candidates(construct).into_iter().map(placed).collect(), SAMPLES - 1)
            });
            attempts.find(|accepted| !accepted.is_empty()).unwrap_or_default()
        };
        hosts.into_iter().flat_map(inside).collect()
    }

    fn accepted(&mut self, candidates: Vec<Typing>, least: usize) -> Vec<Typing> {
        self.measured.clear();
        self.prober.costly_runs = 0;
        let survivors = self.screened(candidates);
        let passes: Vec<_> = survivors.iter().map(|typing| self.passes(typing)).collect();
        // A lazy construct lets a wrong operand through whenever it skips it.
        let least = least.max(passes.iter().max().map_or(0, |best| best * 17 / 20));
        let (mut seen, mut accepted) = (HashSet::new(), Vec::new());
        for (typing, _) in survivors.into_iter().zip(passes).filter(|(_, passes)| *passes >= least) {
            let widest = self.widest(typing);
            let most = if widest.construct.position == Position::Type { MOST_TYPES } else { MOST_TYPINGS };
            if accepted.len() < most && seen.insert(key(&widest)) {
                accepted.push(widest);
            }
        }
        accepted.iter().map(|typing| self.prober.paced(typing, AS_IT_IS)).collect()
    }

    /// The most promising candidates, without those that another one covers.
    fn screened(&mut self, candidates: Vec<Typing>) -> Vec<Typing> {
        let samples = (self.runs / candidates.len().max(1)).clamp(FEWEST_SAMPLES, 10);
        let scores = self.prober.scores(&candidates, samples, AS_IT_IS);
        let passes: HashMap<_, _> =
            candidates.iter().map(key).zip(scores.iter().map(|score| score.passed())).collect();
        let vocabulary = &self.prober.generator.vocabulary;
        let is_worthwhile = |typing: &Typing| {
            let own = passes[&key(typing)];
            own > 0
                && vocabulary
                    .widenings(typing)
                    .iter()
                    .all(|wider| passes.get(&key(wider)).is_none_or(|&other| other < own))
        };
        let mut survivors: Vec<_> = candidates.into_iter().filter(is_worthwhile).collect();
        survivors.sort_by_cached_key(|typing| Reverse(passes[&key(typing)]));
        survivors.truncate(MOST_SURVIVORS);
        survivors
    }

    fn passes(&mut self, typing: &Typing) -> usize {
        let measure = || self.prober.scores(std::slice::from_ref(typing), SAMPLES, AS_IT_IS)[0];
        self.measured.entry(key(typing)).or_insert_with(measure).passed()
    }

    fn widest(&mut self, mut typing: Typing) -> Typing {
        let passes = self.passes(&typing);
        // Only a typing that sometimes fails by itself leaves room for chance.
        let least = passes - (SAMPLES - passes).min(passes / 3);
        loop {
            let wider = self.prober.generator.vocabulary.widenings(&typing);
            match wider.into_iter().find(|wider| {
                self.passes(wider) >= least
                    && wider.control(&typing).is_none_or(|control| self.passes(&control) < least)
            }) {
                Some(wider) => typing = wider,
                None => return typing,
            }
        }
    }
}
