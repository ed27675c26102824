//! What a libFuzzer input means. The fuzz targets and `corpus add` must read it alike.

use arbitrary::Unstructured;
use small21_interp::machine::{Config, Coverage, Run};
use small21_interp::{Case, Dialect};

use crate::generator::Draft;
use crate::mutate::mutate;
use crate::{Choices, Generated, Generator, ProgramKind, Promise};

/// How every printed case starts. A fuzzer does not hit on it by chance.
const CASE_START: &[u8] = b"// dialect:";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recipe {
    Mixed,
    WellTyped,
    IllTyped,
    /// The mix, with up to three more blind edits.
    Mutated,
}

pub struct Decoder {
    recipe: Recipe,
    generators: Vec<Generator>,
}

pub struct Decoded {
    pub generated: Generated,
    pub config: Config,
    /// What the machine makes of it, if generating it took a run.
    pub run: Option<(Run, Coverage)>,
}

impl Decoder {
    /// Without a dialect, each input's first byte chooses one.
    pub fn new(recipe: Recipe, dialect: Option<Dialect>, store_size: usize) -> Decoder {
        let dialects = Dialect::every().filter(|&each| dialect.is_none_or(|only| only == each));
        Decoder { recipe, generators: dialects.map(|dialect| Generator::new(dialect, store_size)).collect() }
    }

    /// A printed case stands for itself, so that a saved failure outlives changes to the generator.
    pub fn decode(&self, input: &[u8]) -> Decoded {
        self.printed_case(input).unwrap_or_else(|| self.generate(&mut Unstructured::new(input)))
    }

    pub fn is_printed(input: &[u8]) -> bool {
        input.starts_with(CASE_START)
    }

    fn printed_case(&self, input: &[u8]) -> Option<Decoded> {
        let text = Decoder::is_printed(input).then(|| small21_interp::decode(input))?;
        let case = Case::parse(&text).ok()?;
        let configs = || self.generators.iter().map(Generator::config);
        let config = (configs().find(|config| config.dialect == case.dialect))
            .or_else(|| configs().find(|config| case.program.is_expressible_in(config.dialect)))?;
        Some(Decoded {
            generated: Generated { program: case.program, promise: Promise::Nothing },
            config,
            run: None,
        })
    }

    fn generate(&self, bytes: &mut Unstructured<'_>) -> Decoded {
        let generator = match &self.generators[..] {
            [only] => only,
            all => &all[usize::from(bytes.byte()) % all.len()],
        };
        let config = generator.config();
        let (kind, edits) = match self.recipe {
            Recipe::Mixed => (ProgramKind::Mixed, 0),
            Recipe::WellTyped => (ProgramKind::Well, 0),
            Recipe::IllTyped => (ProgramKind::Ill(None), 0),
            Recipe::Mutated => (ProgramKind::Mixed, bytes.below(4)),
        };
        let Draft { mut generated, mut run } = generator.draft(kind, bytes);
        for _ in 0..edits {
            mutate(&mut generated.program, config.dialect, bytes);
            (generated.promise, run) = (Promise::Nothing, None);
        }
        Decoded { generated, config, run }
    }
}

impl Decoded {
    pub fn to_case(&self) -> Case {
        let Config { dialect, store_size, .. } = self.config;
        Case { store_size, ..Case::new(self.generated.program.clone(), dialect) }
    }
}
