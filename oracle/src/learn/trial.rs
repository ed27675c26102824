//! Finds out which typings each construct accepts: screen many, measure the survivors, then widen them.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use small21_gen::foreign::{Construct, Context, Fill, Position, Slot, Typing};
use small21_interp::Name;

use super::prober::{AS_IT_IS, Prober, Score};

/// About how many programs screen all the constructs, and one at most.
const SCREENING_RUNS: usize = 6000;
const SCREENING_RUNS_EACH: usize = 1800;
const FEWEST_SAMPLES: usize = 3;
const SAMPLES: usize = 20;
const MOST_SURVIVORS: usize = 32;
const MOST_TYPINGS: usize = 16;

type Key = (Vec<Fill>, Context);

fn key(typing: &Typing) -> Key {
    (typing.fills.clone(), typing.context)
}

/// Fills the weaver's vocabulary.
pub(super) fn learn(prober: &mut Prober, constructs: &[Arc<Construct>]) {
    let mut ordered: Vec<_> = constructs.iter().collect();
    // Expressions without operands come early, since they may be the only values of a new type.
    ordered.sort_by_key(|construct| (construct.position, construct.slots.contains(&Slot::Expr)));
    let runs = (SCREENING_RUNS / constructs.len().max(1)).clamp(SCREENING_RUNS_EACH / 4, SCREENING_RUNS_EACH);
    let mut trial = Trial { prober, runs, measured: HashMap::new() };
    ordered.iter().for_each(|construct| trial.study(construct));

    // What one construct gives may be just what an earlier one was waiting for.
    if !trial.prober.weaver.vocabulary.specimens.is_empty() {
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
    for construct in ordered {
        if !trial.knows(construct) {
            trial.look_for_context(construct);
        }
    }
}

struct Trial<'t, 'p> {
    prober: &'t mut Prober<'p>,
    runs: usize,
    measured: HashMap<Key, Score>,
}

impl Trial<'_, '_> {
    fn knows(&self, construct: &Arc<Construct>) -> bool {
        self.prober.weaver.vocabulary.typings.iter().any(|typing| Arc::ptr_eq(&typing.construct, construct))
    }

    fn candidates(&self, construct: &Arc<Construct>) -> Vec<Typing> {
        self.prober.weaver.vocabulary.candidates(construct, self.runs / FEWEST_SAMPLES, self.prober.seed)
    }

    fn study(&mut self, construct: &Arc<Construct>) {
        let accepted = self.accepted(self.candidates(construct), FEWEST_SAMPLES);
        if matches!(construct.position, Position::Type | Position::Decl) {
            accepted.iter().take(2).for_each(|typing| self.add_specimen(typing));
        }
        if !accepted.is_empty() {
            let typings = &mut self.prober.weaver.vocabulary.typings;
            typings.retain(|typing| !Arc::ptr_eq(&typing.construct, construct));
            typings.extend(accepted);
        }
    }

    /// A declaration whose names the core can use needs none: they are ordinary names.
    fn add_specimen(&mut self, typing: &Typing) {
        let (kind, vocabulary) = (typing.construct.name, &self.prober.weaver.vocabulary);
        let is_ordinary =
            typing.construct.position == Position::Decl && !typing.fills.contains(&Fill::Fresh(None));
        if is_ordinary || vocabulary.specimens.iter().filter(|specimen| specimen.kind == kind).count() >= 2 {
            return;
        }
        let probes: Vec<_> = (0..FEWEST_SAMPLES).map(|number| self.prober.probe(typing, number)).collect();
        let Prober { weaver, gauge, engine, .. } = self.prober;
        if let Some(probe) = probes.iter().find(|probe| Prober::ends_ok(engine, gauge, probe)) {
            weaver.vocabulary.add_setting(probe, &[kind], |program| Prober::ends_ok(engine, gauge, program));
        }
    }

    /// For a construct that works nowhere so far: as a value with no type that we know, or inside another.
    fn look_for_context(&mut self, construct: &Arc<Construct>) {
        let candidates = self.candidates(construct);
        let mut accepted = Vec::new();
        if construct.position == Position::Expr {
            let mut seen = HashSet::new();
            let compared =
                candidates.iter().map(|typing| Typing { context: Context::Compared, ..typing.clone() });
            accepted =
                self.accepted(compared.filter(|typing| seen.insert(key(typing))).collect(), FEWEST_SAMPLES);
        }
        let mut names: Vec<Name> = Vec::new();
        for host in self.prober.weaver.vocabulary.typings.clone() {
            let can_host = host.construct.slots.contains(&Slot::Stmt) && host.within.is_none();
            if can_host && !names.contains(&host.construct.name) {
                names.push(host.construct.name);
                let within = Some(Arc::new(host));
                let guests =
                    candidates.iter().map(|typing| Typing { within: within.clone(), ..typing.clone() });
                // A host that skips its statement ends well with any guest, so hardly a probe may fail.
                accepted.extend(self.accepted(guests.collect(), SAMPLES - 1));
            }
        }
        self.prober.weaver.vocabulary.typings.extend(accepted);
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
            if accepted.len() < MOST_TYPINGS && seen.insert(key(&widest)) {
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
        let vocabulary = &self.prober.weaver.vocabulary;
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
            let wider = self.prober.weaver.vocabulary.widenings(&typing);
            match wider.into_iter().find(|wider| self.passes(wider) >= least) {
                Some(wider) => typing = wider,
                None => return typing,
            }
        }
    }
}
