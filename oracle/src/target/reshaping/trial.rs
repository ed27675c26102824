//! Chooses among the candidates for each of the course's constructors, by running programs that have it.

use std::cmp::Reverse;

use itertools::Itertools;
use small21_interp::term::Con;
use small21_interp::{Dialect, Extension, Outcome, Program};

use super::Reshaping;
use super::candidates::candidates;
use super::samples::Sample;
use super::subject::{Mapping, Subject};
use super::terms::course_term;
use crate::target::{Answer, Grammar, Unusable};

/// One choice can make the programs for another runnable, so all are made again until none changes.
const MOST_ROUNDS: usize = 4;
/// How many candidates that the simple programs cannot tell apart go on to the generated ones.
const MOST_RIVALS: usize = 8;

const PROCEDURES: [Con; 3] = [Con::MultiPcd, Con::MultiCall, Con::MultiApply];

/// Runs programs on the file, under some mappings.
type Run<'r> = &'r mut dyn FnMut(&Reshaping, &[&Program]) -> Result<Vec<Answer>, Unusable>;

pub(crate) struct ReshapingTrial {
    dialect: Dialect,
    subjects: Vec<Subject>,
    /// For each subject, the candidates that did best. The first is the one in use.
    best: Vec<Vec<Mapping>>,
}

#[derive(Clone, Copy)]
struct Score {
    passed: usize,
    /// Without the programs that need a constructor which is not bound yet.
    tried: usize,
}

impl ReshapingTrial {
    /// Runs the simple programs. `may_add_multiparam` unless the user has chosen the dialect.
    pub fn new(
        grammar: &Grammar,
        dialect: Dialect,
        may_add_multiparam: bool,
        run: Run,
    ) -> Result<ReshapingTrial, Unusable> {
        let has_parameters = [Con::Pcd, Con::Call, Con::Apply, Con::Fp, Con::Ap].map(|con| grammar.has(con));
        let may_have_lists = may_add_multiparam && has_parameters.contains(&false);
        let has_lists = |wider: &Dialect| {
            let subjects = Subject::all(grammar, *wider);
            let procedural = subjects.iter().filter(|subject| PROCEDURES.contains(&subject.con));
            procedural.filter(|it| !candidates(it, grammar, *wider).is_empty()).count() == PROCEDURES.len()
        };
        if let Some(wider) = dialect.with(Extension::Multiparam).filter(|it| may_have_lists && has_lists(it))
        {
            let trial = ReshapingTrial::in_dialect(grammar, wider, run)?;
            let reshaping = trial.reshaping();
            if PROCEDURES.iter().all(|&con| reshaping.supplies(con)) && !has_own_order(&reshaping, run)? {
                log::debug!(
                    "the extension multiparam is on: the file's lists of parameters work as its own do"
                );
                return Ok(trial);
            }
            log::debug!(
                "the file's lists of parameters do not work as multiparam's, so they are a new construct"
            );
        }
        ReshapingTrial::in_dialect(grammar, dialect, run)
    }

    /// A trial with nothing left to decide.
    pub fn concluded(reshaping: &Reshaping) -> ReshapingTrial {
        let (subjects, best) =
            reshaping.mappings.iter().map(|it| (it.subject.clone(), vec![it.clone()])).unzip();
        ReshapingTrial { dialect: reshaping.dialect, subjects, best }
    }

    fn in_dialect(grammar: &Grammar, dialect: Dialect, run: Run) -> Result<ReshapingTrial, Unusable> {
        let subjects = if dialect.is_small20() { Vec::new() } else { Subject::all(grammar, dialect) };
        let mut trial = ReshapingTrial { dialect, best: vec![Vec::new(); subjects.len()], subjects };
        if trial.subjects.is_empty() {
            return Ok(trial);
        }
        let samples = Sample::simple(dialect);
        let entries: Vec<_> = (trial.subjects.iter().enumerate())
            .map(|(number, subject)| (candidates(subject, grammar, dialect), trial.having(number, &samples)))
            .collect();
        for _ in 0..MOST_ROUNDS.min(entries.len()) {
            let before = trial.best.clone();
            for (number, (candidates, samples)) in entries.iter().enumerate() {
                trial.best[number] = trial.choose(number, candidates, samples, run)?;
            }
            if trial.best == before {
                break;
            }
        }
        Ok(trial)
    }

    /// The mappings so far.
    pub fn reshaping(&self) -> Reshaping {
        let mappings = self.best.iter().filter_map(|best| best.first().cloned()).collect();
        Reshaping { dialect: self.dialect, mappings }
    }

    /// Lets generated programs decide what the simple ones left open.
    pub fn settle(mut self, store_size: usize, run: Run) -> Result<Reshaping, Unusable> {
        let open: Vec<_> = self.best.iter().positions(|best| best.len() > 1).collect();
        let samples = if open.is_empty() { Vec::new() } else { Sample::generated(self.dialect, store_size) };
        for number in open {
            let (samples, mut scored) = (self.having(number, &samples), Vec::new());
            for rival in &self.best[number] {
                let Score { passed, tried } = self.score(number, rival, &samples, run)?;
                log::debug!("as {}, {passed} of {tried} generated programs end as they should", rival.show());
                scored.push((rival.clone(), (passed, self.likeness_to_bare(rival))));
            }
            scored.sort_by_key(|(_, merit)| Reverse(*merit));
            self.best[number] = vec![scored.swap_remove(0).0];
        }
        for (subject, best) in self.subjects.iter().zip(&self.best) {
            match best.first() {
                Some(mapping) => {
                    log::debug!("{} is bound to {}, which did best", subject.show(), mapping.show())
                }
                None => log::debug!("{} is not bound: nothing in the file does what it does", subject.show()),
            }
        }
        Ok(self.reshaping())
    }

    /// Two storage classes may differ only where there is no initialiser, and one of them is the course's.
    fn likeness_to_bare(&self, rival: &Mapping) -> usize {
        let bare = self.best.iter().filter_map(|best| best.first()).filter(|it| it.subject.is_bare);
        let bare = bare.filter(|it| it.subject.con == rival.subject.con && it.subject != rival.subject);
        bare.flat_map(|it| it.template.parts()).filter(|part| rival.template.parts().contains(part)).count()
    }

    /// The samples that depend on a subject's mapping.
    fn having<'s>(&self, number: usize, samples: &'s [Sample]) -> Vec<&'s Sample> {
        let has_it = |sample: &&Sample| {
            course_term(&sample.program, self.dialect).nodes().any(|node| {
                self.subjects.iter().position(|subject| subject.template.take_apart(node).is_some())
                    == Some(number)
            })
        };
        samples.iter().filter(has_it).collect()
    }

    /// A candidate that gets a few programs wrong is taken to have a slip, which the campaign will show. But one
    /// that is only another name for the same operands may be another construct, as a lazy `or` is.
    /// The only candidate that keeps the name need pass just one program: a slip elsewhere may spoil the others.
    fn choose(
        &self,
        number: usize,
        candidates: &[Mapping],
        samples: &[&Sample],
        run: Run,
    ) -> Result<Vec<Mapping>, Unusable> {
        let mut accepted = Vec::new();
        let has_one_namesake = candidates.iter().filter(|candidate| candidate.keeps_name()).count() == 1;
        for candidate in candidates.iter().filter(|candidate| !self.is_taken(candidate)) {
            let Score { passed, tried } = self.score(number, candidate, samples, run)?;
            let (course, file) = (candidate.subject.show(), candidate.show());
            log::debug!("with {course} as {file}, {passed} of {tried} simple programs end as they should");
            let is_plausible = passed == tried || candidate.keeps_name() || candidate.is_wider();
            let is_evident = has_one_namesake && candidate.keeps_name();
            if (2 * passed > tried && is_plausible) || (passed > 0 && is_evident) {
                accepted.push((candidate, (passed == tried, candidate.keeps_name(), passed)));
            }
        }
        let best = accepted.into_iter().max_set_by_key(|(_, merit)| *merit).into_iter();
        Ok(best.take(MOST_RIVALS).map(|(candidate, _)| candidate.clone()).collect())
    }

    /// Two of the course's constructors cannot be one of the file's: `a > b` is not `b < a`.
    fn is_taken(&self, candidate: &Mapping) -> bool {
        let constants = |mapping: &Mapping| mapping.template.constructors().collect::<Vec<_>>();
        let mut others = self.best.iter().filter_map(|best| best.first());
        others.any(|it| it.subject.con != candidate.subject.con && constants(it) == constants(candidate))
    }

    fn score(
        &self,
        number: usize,
        candidate: &Mapping,
        samples: &[&Sample],
        run: Run,
    ) -> Result<Score, Unusable> {
        let chosen = self.best.iter().enumerate();
        let chosen =
            chosen.filter_map(|(at, best)| if at == number { Some(candidate) } else { best.first() });
        let reshaping = Reshaping { dialect: self.dialect, mappings: chosen.cloned().collect() };
        let answers = run(&reshaping, &samples.iter().map(|sample| &sample.program).collect::<Vec<_>>())?;
        Ok(Score {
            passed: samples.iter().zip(&answers).filter(|(sample, answer)| sample.is_met_by(answer)).count(),
            tried: answers.iter().filter(|answer| **answer != Answer::Unbuildable).count(),
        })
    }
}

/// Whether the file evaluates arguments from the right, or gives them cells in another order than `multiparam`
/// does. Either is its author's choice. Any other difference is a slip.
fn has_own_order(reshaping: &Reshaping, run: Run) -> Result<bool, Unusable> {
    let samples = Sample::order_of_arguments(reshaping.dialect);
    let answer = run(reshaping, &[&samples[0].program])?.remove(0);
    let values = |outcome: &Outcome| match outcome {
        Outcome::Ok(cells) => cells.iter().map(|cell| format!("{cell:?}")).sorted().collect(),
        _ => Vec::new(),
    };
    let has_same_values = |sample: &Sample| answer.outcome().map(values) == Some(values(&sample.expected));
    Ok(!samples[0].is_met_by(&answer) && samples.iter().any(has_same_values))
}
