//! Tests constructors that no dialect knows, from nothing but the file that has them.
//!
//! ```text
//! types → constructs → trial → typings → cases → invariants and laws → findings
//! ```
//!
//! `docs/new-extensions.md` says what is learned and checked.

mod batch;
mod cases;
mod constructs;
mod explain;
mod findings;
mod gauge;
mod judge;
mod own_tests;
mod prober;
mod property;
mod reach;
mod shrink;
mod trial;

use std::sync::Arc;

use small21_gen::rewrite;
use small21_gen::unknown::{Construct, UnknownGenerator, Vocabulary, words_given_to};
use small21_interp::syntax::is_name;
use small21_interp::term::Con;
use small21_interp::{Name, Program};

pub(crate) use self::batch::Batch;
pub(crate) use self::constructs::lifter;
use self::findings::Groups;
use self::gauge::End;
pub(crate) use self::gauge::Gauge;
pub use self::own_tests::cases_from_tests;
pub(crate) use self::prober::Prober;
pub use self::property::Invariant;
pub(crate) use self::property::{Claim, Property, Ruling};
use crate::campaign::Settings;
use crate::laws::{Equation, Laws, LawsError};
use crate::target::{Engine, RunLimits, Target};

/// Programs take microseconds or never end, so a longer wait would tell nothing more.
const PATIENCE: RunLimits = RunLimits::millis(10);
/// Of the student's tests, the smallest are used.
const MOST_TESTS: usize = 48;
/// How many cases find out whether too many never end, and how many may.
const PILOT_CASES: u64 = 300;
const MOST_COSTLY_IN_PILOT: usize = 2;
/// A study claims two cases in this many: usually, and if even programs with a fuse often hang.
const USUAL_STRIDE: u64 = 5;
const SPARSE_STRIDE: u64 = 250;

/// All that was learned of one target's new constructors, and the checks that follow from it.
pub(crate) struct Study<'t> {
    target: &'t Target,
    seed: u64,
    first_case: u64,
    skipped: Vec<Invariant>,
    gauge: Gauge,
    constructs: Vec<Arc<Construct>>,
    weaver: UnknownGenerator,
    /// One for each typing of the vocabulary.
    descriptions: Vec<String>,
    laws: Vec<Equation>,
    /// The student's tests that use a new constructor, and end soon.
    tests: Vec<Program>,
    /// Each of them with each new constructor in it. They are the first cases.
    own_uses: Vec<(usize, Name)>,
    /// The file's strings that could be names.
    spellings: Vec<Name>,
    /// Names that the tests use without declaring them: the extension binds them on purpose.
    reserved: Vec<Name>,
    /// Even well-typed programs need a fuse.
    fuses_all: bool,
    stride: u64,
    groups: Groups,
}

impl<'t> Study<'t> {
    /// Runs the seeded trial. Gives nothing if there is neither an unknown constructor nor a law.
    /// It claims no case before `first_case`.
    pub fn begin(
        target: &'t Target,
        settings: &Settings,
        first_case: u64,
        engine: &mut Engine,
    ) -> Result<Option<Study<'t>>, LawsError> {
        let profile = target.profile();
        let laws = settings.laws.as_deref().map(|path| Laws::read(path)?.equations(profile));
        let laws = laws.transpose()?.unwrap_or_default();
        if profile.unknown.is_empty() && laws.is_empty() {
            return Ok(None);
        }
        let config = profile.config();
        let lacks_conditional = !profile.grammar.has(Con::IfT);
        let spellings = profile.strings.iter().filter(|text| is_name(text, profile.dialect));
        let mut study = Study {
            target,
            seed: settings.seed,
            first_case,
            skipped: settings.skip_invariants.clone(),
            gauge: Gauge::new(config, engine),
            constructs: Vec::new(),
            weaver: UnknownGenerator::new(config, Vocabulary { lacks_conditional, ..Vocabulary::default() }),
            descriptions: Vec::new(),
            laws,
            tests: Vec::new(),
            own_uses: Vec::new(),
            spellings: spellings.map(|text| text.as_str().into()).collect(),
            reserved: Vec::new(),
            fuses_all: false,
            stride: USUAL_STRIDE,
            groups: Groups::default(),
        };
        study.learn(engine);
        study.fuses_all = study.often_hangs(engine);
        if study.fuses_all && study.often_hangs(engine) {
            study.stride = SPARSE_STRIDE;
        }
        Ok(Some(study))
    }

    fn learn(&mut self, engine: &mut Engine) {
        let profile = self.target.profile();
        let public: Vec<_> = profile.unknown.iter().filter(|unknown| !unknown.is_internal()).collect();
        if !public.is_empty() {
            self.adopt_tests(&public.iter().map(|unknown| unknown.name).collect::<Vec<_>>(), engine);
        }
        for construct in
            public.iter().flat_map(|unknown| constructs::constructs(unknown, profile, &self.tests))
        {
            let words = words_given_to(construct.head, self.tests.iter());
            self.constructs.push(Arc::new(Construct { words, ..construct }));
        }
        let mut prober =
            Prober { weaver: &mut self.weaver, gauge: &self.gauge, engine, seed: self.seed, costly_runs: 0 };
        trial::learn(&mut prober, &self.constructs, !profile.trace_is_off || profile.is_isolated);
        self.laws.iter_mut().for_each(|law| law.find_spots(&mut prober));
        let vocabulary = &self.weaver.vocabulary;
        self.descriptions = vocabulary.typings.iter().map(|typing| vocabulary.describe(typing)).collect();
    }

    fn adopt_tests(&mut self, public: &[Name], engine: &mut Engine) {
        let programs = own_tests::programs(self.target).into_iter().filter_map(|(_, program)| program.ok());
        let mut programs: Vec<_> = programs.filter(|program| !self.new_names(program).is_empty()).collect();
        programs.sort_by_cached_key(|program| rewrite::all_names(program).len());
        programs.truncate(MOST_TESTS);
        let answers = engine.run(&programs.iter().collect::<Vec<_>>(), PATIENCE.with_max_deaths(4));
        for (program, answer) in programs.into_iter().zip(answers) {
            match self.gauge.end(&answer) {
                End::Exhausted | End::NotRun(_) => continue,
                End::Error | End::Crash => {}
                End::Ok => {
                    self.reserved.extend(rewrite::undeclared_names(&program));
                    let works = |renamed: &Program| self.gauge.ends_ok(renamed, engine);
                    self.weaver.vocabulary.add_setting(&program, public, works);
                }
            }
            let names = self.new_names(&program);
            self.own_uses.extend(names.into_iter().map(|name| (self.tests.len(), name)));
            self.tests.push(program);
        }
    }

    fn has_cases(&self) -> bool {
        !self.constructs.is_empty() || !self.laws.is_empty()
    }

    fn often_hangs(&self, engine: &mut Engine) -> bool {
        let numbers: Vec<_> = (u64::MAX - PILOT_CASES..u64::MAX).filter(|_| self.has_cases()).collect();
        let pilot = self.run_with(&numbers, engine, PATIENCE.with_max_deaths(MOST_COSTLY_IN_PILOT + 1));
        pilot.0.iter().filter(|ruled| ruled.was_costly).count() > MOST_COSTLY_IN_PILOT
    }

    /// Whether case `number` is this study's.
    pub fn claims(&self, number: u64) -> bool {
        self.has_cases() && self.ordinal(number).is_some()
    }

    /// How many of its cases come before this one.
    fn ordinal(&self, number: u64) -> Option<u64> {
        let number = number.checked_sub(self.first_case)?;
        let place = [1, 3].iter().position(|&place| place == number % self.stride)?;
        Some(number / self.stride * 2 + place as u64)
    }

    fn checks(&self, invariant: Invariant) -> bool {
        !self.skipped.contains(&invariant) && self.obstacle(invariant).is_none()
    }

    /// Why the file does not allow a check.
    fn obstacle(&self, invariant: Invariant) -> Option<&'static str> {
        match invariant {
            Invariant::Printable if !self.target.profile().has_printer => Some("the file has no printProg"),
            Invariant::OneFrame if self.gauge.frames.is_none() => Some("the last state shows no frames"),
            Invariant::CellTypes | Invariant::Renaming if !self.gauge.shows_variables => {
                Some("the last state does not show variables as the course does")
            }
            _ => None,
        }
    }
}
