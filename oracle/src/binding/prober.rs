//! Runs the plainest programs that use a typing, and counts how they end.

use small21_gen::unknown::{Manner, Pace, Typing, UnknownGenerator};
use small21_gen::with_seeded_bytes;
use small21_interp::Program;

use crate::check::{Calibration, End, Runner};

/// After this many timeouts and overflows, a trial of one construct or law asks nothing more.
const MOST_COSTLY_RUNS: usize = 6;
const PACE_SAMPLES: usize = 12;
/// A search between two bounds runs on in only one such probe of seven.
const EXTREME_SAMPLES: usize = 36;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Score {
    pub ok: usize,
    pub exhausted: usize,
}

impl Score {
    /// A loop that runs on has accepted its operands too.
    pub fn passed(self) -> usize {
        if self.ok == 0 { 0 } else { self.ok + self.exhausted }
    }
}

pub(super) struct Prober<'p> {
    pub generator: &'p mut UnknownGenerator,
    pub runner: &'p mut Runner,
    pub seed: u64,
    pub costly_runs: usize,
}

/// Turns a probe into the programs to run.
pub(super) type Expand<'e> = &'e dyn Fn(Program) -> Vec<Program>;

pub(super) const AS_IT_IS: Expand = &|program| vec![program];

impl Prober<'_> {
    /// Sample `number` reads the same bytes for every typing, so that near typings differ in little else.
    pub fn probe(&self, typing: &Typing, number: usize) -> Program {
        with_seeded_bytes(!self.seed, number as u64, |bytes| {
            self.generator.program(typing, Manner::Probe, |_| false, bytes)
        })
    }

    pub fn scores(&mut self, typings: &[Typing], samples: usize, expand: Expand) -> Vec<Score> {
        let mut scores = vec![Score::default(); typings.len()];
        if self.costly_runs >= MOST_COSTLY_RUNS {
            return scores;
        }
        let (mut owners, mut programs) = (Vec::new(), Vec::new());
        for (owner, typing) in typings.iter().enumerate() {
            programs.extend((0..samples).flat_map(|number| expand(self.probe(typing, number))));
            owners.resize(programs.len(), owner);
        }
        let Runner { calibration, engine, .. } = self.runner;
        programs.iter_mut().for_each(|program| calibration.guard_loops(program, |_| true));
        let limits = Calibration::LIMITS.with_max_deaths(if typings.len() == 1 { 1 } else { 3 });
        let answers = engine.run(&programs.iter().collect::<Vec<_>>(), limits);
        let ends = answers.iter().map(|answer| calibration.end(answer));
        self.costly_runs += ends.clone().filter(|end| *end == End::Endless).take(3).count();
        for (owner, end) in owners.into_iter().zip(ends) {
            scores[owner].ok += usize::from(end == End::Ok);
            scores[owner].exhausted += usize::from(end.is_exhausted());
        }
        scores
    }

    /// The typing, with the operands under which it ends.
    pub fn paced(&mut self, typing: &Typing, expand: Expand) -> Typing {
        let spent = std::mem::take(&mut self.costly_runs);
        let mut score = |pace, samples| self.scores(&[typing.at(pace)], samples, expand)[0];
        let [until_false, until_true] = [false, true].map(|end| score(Pace::Until(end), PACE_SAMPLES));
        let always_ends = until_false.exhausted + until_true.exhausted == 0
            && score(Pace::Extreme, EXTREME_SAMPLES).exhausted == 0;
        self.costly_runs = spent;
        typing.at(if always_ends { Pace::Any } else { Pace::Until(until_true.ok > until_false.ok) })
    }
}
