//! Test cases for the constructs that were recognised.

use std::sync::Arc;

use arbitrary::Unstructured;
use small21_gen::Choices;
use small21_gen::textbook::TextbookGenerator;
use small21_interp::catalogue::family_of;
use small21_interp::{Name, Program};

use super::recognition::Recognition;
use crate::check::{Meaning, TestCase};
use crate::target::Spelling;

pub struct TextbookCases {
    pub meaning: Arc<Meaning>,
    probes: Vec<Program>,
    generator: TextbookGenerator,
}

impl TextbookCases {
    pub(super) fn new(recognition: Recognition) -> TextbookCases {
        let generator = TextbookGenerator::new(recognition.repertoire(), recognition.meaning.config);
        TextbookCases { meaning: Arc::new(recognition.meaning), probes: recognition.probes, generator }
    }

    pub(super) fn probe(&self, number: usize) -> Option<TestCase> {
        Some(TestCase::new(self.probes.get(number)?.clone(), self.meaning.clone()))
    }

    pub(super) fn spellings_with(&self, constructor: Name) -> impl Iterator<Item = &Spelling> {
        self.meaning.spellings.0.iter().filter(move |it| it.constructors().contains(&constructor))
    }

    /// Nothing, if the constructor was not recognised.
    pub(super) fn draw(&self, constructor: Name, bytes: &mut Unstructured<'_>) -> Option<TestCase> {
        let spellings = &self.meaning.spellings;
        let own: Vec<_> = self.spellings_with(constructor).collect();
        let mut construct = own.get(bytes.below(own.len()))?.construct;
        // `break` and `continue` are used in whatever they can leave.
        if construct.is_auxiliary && construct.roles.is_empty() {
            let hosts: Vec<_> = spellings.0.iter().filter(|it| !it.construct.is_auxiliary).collect();
            construct = hosts.get(bytes.below(hosts.len()))?.construct;
        }
        let family = family_of(construct);
        let (program, prediction) =
            self.generator.generate(family, |program| spellings.adapt(program), bytes)?;
        Some(TestCase { predicted: Some(prediction), ..TestCase::new(program, self.meaning.clone()) })
    }
}
