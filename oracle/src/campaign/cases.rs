//! Case k of a campaign: first the corpus, then generated programs.

use small21_gen::{Generated, Generator, Kind, Promise, with_seeded_bytes};
use small21_interp::Program;
use small21_interp::machine::{self, Config, Coverage, Run};

use super::Settings;

pub struct Cases {
    seed: u64,
    generator: Generator,
    corpus: Vec<Program>,
}

impl Cases {
    pub fn new(config: Config, settings: &Settings) -> Cases {
        let usable = settings.corpus.iter().filter(|case| case.program.is_expressible_in(config.dialect));
        Cases {
            seed: settings.seed,
            generator: Generator::new(config.dialect, config.store_size),
            corpus: usable.map(|case| case.program.clone()).collect(),
        }
    }

    pub fn config(&self) -> Config {
        self.generator.config()
    }

    pub fn corpus_size(&self) -> u64 {
        self.corpus.len() as u64
    }

    pub fn program(&self, case: u64) -> Generated {
        let generate =
            || with_seeded_bytes(self.seed, case, |bytes| self.generator.generate(Kind::Mixed, bytes));
        self.stored(case).unwrap_or_else(generate)
    }

    pub(super) fn program_and_run(&self, case: u64) -> (Generated, (Run, Coverage)) {
        let Some(stored) = self.stored(case) else {
            return with_seeded_bytes(self.seed, case, |bytes| {
                self.generator.generate_and_run(Kind::Mixed, bytes)
            });
        };
        let run = machine::cover(&stored.program, self.config());
        (stored, run)
    }

    fn stored(&self, case: u64) -> Option<Generated> {
        let program = self.corpus.get(usize::try_from(case).ok()?)?.clone();
        Some(Generated { program, promise: Promise::Nothing })
    }
}
