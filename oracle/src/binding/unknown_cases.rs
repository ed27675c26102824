//! Test cases for what the Rust side cannot judge: programs with unknown constructs, and the carriers of laws.

use std::sync::Arc;

use arbitrary::Unstructured;
use small21_gen::unknown::{Construct, Manner, Pace, Typing, mark_bearers, retype, shrink_numbers, tweak};
use small21_gen::{Choices, folds, mutate};
use small21_interp::{Name, Program};

use super::model::ExtensionModel;
use crate::check::construct::{LAWS, Obeys};
use crate::check::invariant::{self, NoCrash, Printable, Share};
use crate::check::{Calibration, Check, Runner, TestCase};

/// How many laws are drawn for one program, until one has something to ask of it.
const MOST_LAWS_TRIED: usize = 3;

/// A test case, and what it was made to exercise.
pub struct Drawn {
    pub case: TestCase,
    pub subject: Option<Subject>,
}

/// What the marked nodes of a program stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Subject {
    /// An index into the vocabulary.
    Typing(usize),
    /// Any other use of this constructor.
    Constructor(Name),
    /// An index into the model's laws.
    Law(usize),
}

pub(super) struct UnknownCases {
    pub model: ExtensionModel,
    /// Even well-typed programs often hang, so all get a loop guard.
    pub guards_all: bool,
    calibration: Arc<Calibration>,
    /// Each as often as its weight says.
    invariants: Vec<Arc<dyn Check>>,
    construct_laws: Vec<Obeys>,
    /// Each of the student's tests, with each unknown constructor in it.
    own_uses: Vec<(usize, Name)>,
}

impl UnknownCases {
    pub fn new(model: ExtensionModel, runner: &Runner) -> UnknownCases {
        let calibration = Arc::clone(&runner.calibration);
        let weighted = invariant::all().into_iter().flat_map(|(check, share)| match share {
            Share::Weight(weight) if check.obstacle(&calibration).is_none() => vec![check; weight],
            _ => Vec::new(),
        });
        let uses =
            |(position, test)| runner.unknown_names(test).into_iter().map(move |name| (position, name));
        let (invariants, own_uses) =
            (weighted.collect(), model.tests.iter().enumerate().flat_map(uses).collect());
        let allowed = LAWS.iter().filter(|(law, _)| Obeys(*law).obstacle(&calibration).is_none());
        let construct_laws = allowed.flat_map(|&(law, weight)| vec![Obeys(law); weight]).collect();
        UnknownCases { model, guards_all: false, calibration, invariants, construct_laws, own_uses }
    }

    pub fn is_empty(&self) -> bool {
        self.model.usage.constructs.is_empty() && self.model.laws.is_empty()
    }

    /// The first cases are the student's own tests, the simple uses that broke a law, and then the catalogue's simple programs.
    pub fn fixed(&self, ordinal: u64) -> Option<Drawn> {
        let ordinal = usize::try_from(ordinal).ok()?;
        let Some(&(test, name)) = self.own_uses.get(ordinal) else {
            let (breaches, ordinal) = (&self.model.breaches, ordinal - self.own_uses.len());
            let breach = breaches.get(ordinal).cloned();
            let case = breach.or_else(|| self.model.textbook.probe(ordinal - breaches.len()))?;
            return Some(Drawn { case, subject: None });
        };
        let mut program = self.model.tests[test].clone();
        mark_bearers(&mut program, |names| names.contains(&name));
        let check: Arc<dyn Check> =
            if self.calibration.has_printer { Arc::new(Printable) } else { Arc::new(NoCrash) };
        Some(Drawn { case: TestCase::new(program, check), subject: Some(Subject::Constructor(name)) })
    }

    pub fn draw(&self, bytes: &mut Unstructured<'_>) -> Drawn {
        let ExtensionModel { usage, laws, .. } = &self.model;
        if !laws.is_empty() && (usage.constructs.is_empty() || bytes.below(5) < 2) {
            let number = bytes.below(laws.len());
            let mut carrier = laws[number].carrier(&usage.generator, bytes);
            if self.guards_all {
                self.guard_loops(&mut carrier);
            }
            let case = TestCase::new(carrier, laws[number].equation.clone());
            return Drawn { case, subject: Some(Subject::Law(number)) };
        }
        let construct = self.some_construct(bytes);
        // A meaning finds more than the laws do. They keep a share, for uses that no textbook has.
        let textbook = (!bytes.one_in(4)).then(|| self.textbook_case(construct.name, bytes)).flatten();
        // A solution finds more too, and judges every program.
        let law_odds = if self.model.of_the_solution.is_some() { 4 } else { 2 };
        if let Some(case) =
            textbook.or_else(|| bytes.one_in(law_odds).then(|| self.under_a_law(construct, bytes))?)
        {
            return Drawn { case, subject: None };
        }
        let (mut program, subject) = self.program(construct, bytes);
        folds::vary(&mut program, usage.dialect(), bytes);
        let invariant = &self.invariants[bytes.below(self.invariants.len())];
        let check = invariant.prepare(&mut program, usage, bytes).unwrap_or_else(|| Arc::clone(invariant));
        Drawn { case: TestCase::new(program, check), subject }
    }

    /// One that was not recognised comes more often, since only chance finds its hard cases.
    fn some_construct(&self, bytes: &mut Unstructured<'_>) -> &Arc<Construct> {
        let constructs = &self.model.usage.constructs;
        let [first, second] = [(); 2].map(|()| &constructs[bytes.below(constructs.len())]);
        if self.model.textbook.spellings_with(first.name).next().is_some() { second } else { first }
    }

    /// Nothing, if it comes to a construct that was not recognised.
    pub fn draw_textbook(&self, bytes: &mut Unstructured<'_>) -> Option<Drawn> {
        let constructs = &self.model.usage.constructs;
        let case = self.textbook_case(constructs.get(bytes.below(constructs.len()))?.name, bytes)?;
        Some(Drawn { case, subject: None })
    }

    fn textbook_case(&self, constructor: Name, bytes: &mut Unstructured<'_>) -> Option<TestCase> {
        let Some(solution) = self.model.of_the_solution.as_ref().filter(|_| bytes.one_in(2)) else {
            return self.model.textbook.draw(constructor, bytes);
        };
        let program = solution.meaning.spell(&solution.draw(constructor, bytes)?.program)?;
        Some(TestCase::new(program, Arc::new(NoCrash)))
    }

    /// A law can say something only of a program that ends `ok`, so these are well-typed, or near a test.
    fn under_a_law(&self, construct: &Arc<Construct>, bytes: &mut Unstructured<'_>) -> Option<TestCase> {
        let ExtensionModel { usage, tests, .. } = &self.model;
        let typings = usage.generator.vocabulary.typings.iter();
        let own: Vec<_> = typings.filter(|typing| Arc::ptr_eq(&typing.construct, construct)).collect();
        let program = match own.get(bytes.below(own.len())).filter(|_| tests.is_empty() || !bytes.one_in(4)) {
            Some(typing) => {
                let manner = bytes.one_of(&[Manner::Last, Manner::Last, Manner::Probe, Manner::Woven]);
                let mut program = self.using(typing, manner, bytes);
                if self.guards_all {
                    self.guard_loops(&mut program);
                }
                program
            }
            None => {
                let mut test = tests.get(bytes.below(tests.len()))?.clone();
                if bytes.one_in(2) {
                    test = self.mutant(test, bytes);
                    self.guard_loops(&mut test);
                }
                test
            }
        };
        (0..MOST_LAWS_TRIED).find_map(|_| {
            let law = *self.construct_laws.get(bytes.below(self.construct_laws.len()))?;
            law.case(&program, &usage.habits, bytes).filter(|_| !usage.is_exempt(law.0, &program))
        })
    }

    fn program(
        &self,
        construct: &Arc<Construct>,
        bytes: &mut Unstructured<'_>,
    ) -> (Program, Option<Subject>) {
        let ExtensionModel { usage, tests, .. } = &self.model;
        let vocabulary = &usage.generator.vocabulary;
        let own = (0..vocabulary.typings.len())
            .filter(|&at| Arc::ptr_eq(&vocabulary.typings[at].construct, construct));
        let own: Vec<_> = own.collect();
        let typing = own.get(bytes.below(own.len())).copied();
        let (mut program, subject) = match (bytes.below(20), typing) {
            (kind @ 0..11, Some(typing)) => {
                let manner = if kind < 8 { Manner::Woven } else { Manner::Last };
                let mut program = self.using(&vocabulary.typings[typing], manner, bytes);
                if self.guards_all {
                    self.guard_loops(&mut program);
                }
                return (program, Some(Subject::Typing(typing)));
            }
            (11, Some(typing)) => {
                (self.mutant(self.using(&vocabulary.typings[typing], Manner::Woven, bytes), bytes), None)
            }
            // Without a typing, the tests are the only programs in which the construct works.
            (12 | 13, _) | (0..9, None) if !tests.is_empty() => {
                (self.mutant(tests[bytes.below(tests.len())].clone(), bytes), None)
            }
            (14, _) if !vocabulary.settings.is_empty() => (usage.generator.spliced(bytes), None),
            _ => self.deviant(construct, typing.map(|typing| &vocabulary.typings[typing]), bytes),
        };
        self.guard_loops(&mut program);
        (program, subject)
    }

    /// Half of all programs have no other unknown construct, so that a frequent failure hides no rare one.
    fn using(&self, typing: &Typing, manner: Manner, bytes: &mut Unstructured<'_>) -> Program {
        let mixes = bytes.one_in(2);
        let admits = |other: &Typing| mixes || other.construct.name == typing.construct.name;
        self.model.usage.generator.program(typing, manner, admits, bytes)
    }

    /// A use that is most likely wrong.
    fn deviant(
        &self,
        construct: &Arc<Construct>,
        known: Option<&Typing>,
        bytes: &mut Unstructured<'_>,
    ) -> (Program, Option<Subject>) {
        let (generator, near) = (&self.model.usage.generator, known.filter(|_| !bytes.one_in(4)));
        let Some(mut typing) = generator.vocabulary.deviant(construct, near, bytes) else {
            return (generator.spliced(bytes), None);
        };
        typing.pace = known.filter(|_| !bytes.one_in(8)).map_or(Pace::Any, |known| known.pace);
        let manner = if bytes.one_in(4) { Manner::Woven } else { Manner::Last };
        (self.using(&typing, manner, bytes), known.is_none().then_some(Subject::Constructor(construct.name)))
    }

    fn mutant(&self, mut program: Program, bytes: &mut Unstructured<'_>) -> Program {
        for _ in 0..=bytes.below(2) {
            match bytes.below(6) {
                0 | 1 => tweak(&mut program, bytes),
                2 => retype(&mut program, bytes),
                _ => mutate::mutate(&mut program, self.model.usage.dialect(), bytes),
            }
        }
        program
    }

    fn guard_loops(&self, program: &mut Program) {
        let always_ends = |head| {
            let mut typings = self.model.usage.typings_of(head).peekable();
            typings.peek().is_some() && typings.all(|typing| typing.pace == Pace::Any)
        };
        let is_unguardable = |construct: &Arc<Construct>| {
            let may_loop =
                self.guards_all || self.model.usage.typings_of(construct.head).any(|it| it.pace != Pace::Any);
            may_loop && !construct.has_statements() && program.unknown_names().contains(&construct.head)
        };
        if self.model.usage.constructs.iter().any(is_unguardable) {
            shrink_numbers(program);
        }
        self.calibration.guard_loops(program, |head| self.guards_all || !always_ends(head));
    }
}
