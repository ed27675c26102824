//! Case k of a campaign: first the corpus, then generated programs, some of them with unknown constructs.

use std::path::Path;
use std::sync::Arc;

use arbitrary::Unstructured;
use small21_gen::textbook::{Repertoire, TextbookGenerator};
use small21_gen::{Choices, Generator, ProgramKind, with_seeded_bytes};
use small21_interp::machine::Config;
use small21_interp::{Case, Program};

use super::Unbound;
use super::model::ExtensionModel;
use super::recognition::Assignment;
use super::unknown_cases::{Drawn, UnknownCases};
use crate::check::invariant::{Printable, Traceable};
use crate::check::laws::Laws;
use crate::check::{Calibration, Check, Comparator, End, Promises, RustSide, TestCase};

/// This many generated cases, after the corpus, also meet the toplevel, `printProg` and the trace.
const SAMPLE: u64 = 1000;
/// The trace prints every cell at every step, so a longer run is not traced.
const LONGEST_TRACE: u64 = 2000;
/// How many cases find out whether too many never end, and how many may.
const PILOT_CASES: u64 = 300;
const MOST_ENDLESS_IN_PILOT: usize = 2;
/// Two cases in this many have an unknown construct.
const STRIDE: u64 = 5;
/// One in this many of those is run, if even guarded programs often hang.
const THINNING: u64 = 50;

/// What the cases are made from.
#[derive(Clone, Copy, Default)]
pub struct Recipe<'r> {
    pub seed: u64,
    /// How many cases there will be, if that is known.
    pub count: Option<u64>,
    /// The first cases, as far as the dialect can express them. Their `expect` lines are not used.
    pub corpus: &'r [Case],
    pub laws: Option<&'r Path>,
    /// Also check the generator's promises, and that printing then parsing changes nothing.
    pub self_checks: bool,
}

pub struct Cases {
    seed: u64,
    sample_size: u64,
    self_checks: bool,
    corpus: Vec<Program>,
    generator: Generator,
    /// For the hard cases of the dialect's changed rules, if it has any.
    changed_rules: Option<TextbookGenerator>,
    rust_side: Arc<RustSide>,
    /// For the sample's programs, in turn.
    printers: Vec<Arc<dyn Check>>,
    unknown: Option<UnknownCases>,
    is_sparse: bool,
}

impl Cases {
    pub(super) fn learn(comparator: &mut Comparator, recipe: &Recipe) -> Result<Cases, Unbound> {
        let (target, config) = (Arc::clone(&comparator.runner.target), comparator.rust_side.config);
        let (profile, assignment) = (target.profile(), Assignment::of(comparator));
        let laws =
            recipe.laws.map(|path| Laws::read(path)?.equations(profile)).transpose()?.unwrap_or_default();
        let unknown = (!profile.unknown.is_empty() || !laws.is_empty()).then(|| {
            let model = ExtensionModel::learn(&mut comparator.runner, &assignment, laws, recipe.seed);
            model.map(|model| UnknownCases::new(model, &comparator.runner))
        });
        let unknown = unknown.transpose()?;
        comparator.meaning = unknown.as_ref().map(|it| Arc::clone(&it.model.textbook.meaning));
        let usable = recipe.corpus.iter().filter(|case| case.program.is_expressible_in(config.dialect));
        let corpus: Vec<_> = usable.map(|case| case.program.clone()).collect();
        let printers: [(bool, Arc<dyn Check>); 2] =
            [(profile.has_printer, Arc::new(Printable)), (profile.can_trace, Arc::new(Traceable))];
        let mut cases = Cases {
            seed: recipe.seed,
            sample_size: (corpus.len() as u64 + SAMPLE).min(recipe.count.unwrap_or(u64::MAX)),
            self_checks: recipe.self_checks,
            corpus,
            generator: Generator::new(config.dialect, config.store_size),
            changed_rules: (!config.dialect.changes().is_empty()).then(|| {
                let (constructs, settings) = Default::default();
                TextbookGenerator::new(Repertoire { constructs, settings, dialect: config.dialect }, config)
            }),
            rust_side: Arc::clone(&comparator.rust_side),
            printers: printers
                .into_iter()
                .filter_map(|(is_there, check)| is_there.then_some(check))
                .collect(),
            unknown,
            is_sparse: false,
        };
        if cases.often_hang(comparator) {
            log::debug!("many programs with the new constructs hang, so all get a loop guard");
            cases.unknown.iter_mut().for_each(|unknown| unknown.guards_all = true);
            if cases.often_hang(comparator) {
                log::debug!("they hang even then, so few are run");
                cases.is_sparse = true;
            }
        }
        Ok(cases)
    }

    fn often_hang(&self, comparator: &mut Comparator) -> bool {
        let draw = |number| with_seeded_bytes(self.seed, number, |bytes| self.draw_unknown(bytes));
        let pilot: Vec<_> = (u64::MAX - PILOT_CASES..u64::MAX).filter_map(draw).map(|it| it.case).collect();
        let programs: Vec<_> = pilot.iter().filter_map(|it| it.check.programs(&it.program)?.pop()).collect();
        let (runner, limits) =
            (&mut comparator.runner, Calibration::LIMITS.with_max_deaths(MOST_ENDLESS_IN_PILOT + 1));
        let answers = runner.engine.run(&programs.iter().map(AsRef::as_ref).collect::<Vec<_>>(), limits);
        answers.iter().filter(|answer| runner.calibration.end(answer) == End::Endless).count()
            > MOST_ENDLESS_IN_PILOT
    }

    /// Whether programs with unknown constructs are few, because they hang even with a loop guard.
    pub fn is_sparse(&self) -> bool {
        self.is_sparse
    }

    pub fn model(&self) -> Option<&ExtensionModel> {
        self.unknown.as_ref().map(|unknown| &unknown.model)
    }

    pub fn config(&self) -> Config {
        self.generator.config()
    }

    pub fn corpus_size(&self) -> u64 {
        self.corpus.len() as u64
    }

    pub(super) fn sample_size(&self) -> u64 {
        self.sample_size
    }

    /// A function of the seed and the number alone.
    pub fn case(&self, number: u64) -> Drawn {
        if let Some((unknown, ordinal)) = self.unknown_ordinal(number) {
            // The Rust side has seen a textbook program end, so those need not be few.
            let is_thinned = self.is_sparse && ordinal % THINNING != 0;
            let draw = |bytes: &mut Unstructured<'_>| {
                if is_thinned { unknown.draw_textbook(bytes) } else { Some(unknown.draw(bytes)) }
            };
            if let Some(drawn) = unknown.fixed(ordinal).or_else(|| with_seeded_bytes(self.seed, number, draw))
            {
                return drawn;
            }
        }
        let mut case = match usize::try_from(number).ok().and_then(|position| self.corpus.get(position)) {
            Some(stored) => self.rust_side.case(stored.clone()),
            None => with_seeded_bytes(self.seed, number, |bytes| self.draw_core(bytes)),
        };
        let is_short = case.expected.as_ref().is_some_and(|it| it.steps * it.cells as u64 <= LONGEST_TRACE);
        if number < self.sample_size && is_short && !self.self_checks && !self.printers.is_empty() {
            case.check = Arc::clone(&self.printers[number as usize % self.printers.len()]);
        }
        Drawn { case, subject: None }
    }

    /// Nothing, if the file has neither an unknown construct nor a law.
    pub fn draw_unknown(&self, bytes: &mut Unstructured<'_>) -> Option<Drawn> {
        self.unknown.as_ref().filter(|unknown| !unknown.is_empty()).map(|unknown| unknown.draw(bytes))
    }

    fn draw_core(&self, bytes: &mut Unstructured<'_>) -> TestCase {
        let hard =
            self.changed_rules.as_ref().filter(|_| bytes.one_in(3)).and_then(|it| it.generate_plain(bytes));
        if let Some(program) = hard {
            return self.rust_side.case(program);
        }
        let (generated, run) = self.generator.generate_and_run(ProgramKind::Mixed, bytes);
        let promises = self.self_checks.then(|| Arc::new(Promises(generated.clone())) as Arc<dyn Check>);
        let case = self.rust_side.case_after(generated.program, run);
        TestCase { check: promises.unwrap_or(case.check), ..case }
    }

    /// How many cases with unknown constructs come before this one, if it is one.
    fn unknown_ordinal(&self, number: u64) -> Option<(&UnknownCases, u64)> {
        let unknown = self.unknown.as_ref().filter(|unknown| !unknown.is_empty())?;
        let number = number.checked_sub(self.corpus_size())?;
        let place = [1, 3].iter().position(|&place| place == number % STRIDE)?;
        Some((unknown, number / STRIDE * 2 + place as u64))
    }

    /// A case with the first program that it would run. Nothing, if that may never end on the Rust side.
    pub fn to_run(&self, number: u64) -> Option<TestCase> {
        let mut case = self.case(number).case;
        let first = case.check.programs(&case.program).map(|mut all| all.swap_remove(0).into_owned());
        case.program = first.unwrap_or(case.program);
        case.expected.as_ref().is_none_or(|it| it.doubt().is_none()).then_some(case)
    }
}
