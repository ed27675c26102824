//! Case k of a campaign: first the corpus, then generated programs.

use small21_gen::{Generated, Generator, Kind, Promise, with_seeded_bytes};
use small21_interp::Program;
use small21_interp::machine::Config;

use super::Settings;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    #[default]
    Mixed,
    /// Programs from the grammar alone: the baseline that the fault benchmark compares with.
    PlainGrammar,
}

pub struct Cases {
    seed: u64,
    kind: Kind,
    generator: Generator,
    corpus: Vec<Program>,
}

impl Cases {
    pub fn new(config: Config, settings: &Settings) -> Cases {
        let usable = settings.corpus.iter().filter(|case| case.program.is_expressible_in(config.dialect));
        Cases {
            seed: settings.seed,
            kind: if settings.strategy == Strategy::PlainGrammar { Kind::Plain } else { Kind::Mixed },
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
        match usize::try_from(case).ok().and_then(|position| self.corpus.get(position)) {
            Some(program) => Generated { program: program.clone(), promise: Promise::Nothing },
            None => with_seeded_bytes(self.seed, case, |bytes| self.generator.generate(self.kind, bytes)),
        }
    }
}
