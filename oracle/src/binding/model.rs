//! All that was learned of one file's unknown constructors. `docs/new-extensions.md` says what that is.

use std::sync::Arc;

use itertools::Itertools;
use small21_gen::rewrite;
use small21_gen::unknown::{Construct, UnknownGenerator, Vocabulary, words_given_to};
use small21_interp::syntax::is_name;
use small21_interp::tree::{Decl, Type};
use small21_interp::{Name, Program};

use super::habits::{self, Portrait};
use super::laws::PlacedLaw;
use super::prober::Prober;
use super::stubs::{self, Stub};
use super::textbook_cases::TextbookCases;
use super::{constructs, designs, own_tests, recognition, trial};
use crate::check::construct::Obeys;
use crate::check::laws::Equation;
use crate::check::{Calibration, End, Runner, TestCase, Usage};
use crate::target::Unusable;

/// Of the student's tests, the smallest are used.
const MOST_TESTS: usize = 48;

pub struct ExtensionModel {
    pub usage: Usage,
    pub textbook: TextbookCases,
    /// What `--solution` was recognised as, which gives hard programs to compare the file with it on.
    pub of_the_solution: Option<TextbookCases>,
    pub laws: Vec<PlacedLaw>,
    pub portraits: Vec<Portrait>,
    pub stubs: Vec<Stub>,
    /// For each law, a simple use that breaks it by no design. A campaign might not meet them again by chance.
    pub breaches: Vec<TestCase>,
    /// The student's tests that use an unknown constructor, and end soon.
    pub tests: Vec<Program>,
}

impl ExtensionModel {
    /// A solution that has every constructor is asked in the file's place, since a slip may refuse a right use.
    pub(super) fn learn(
        runner: &mut Runner,
        assignment: &recognition::Assignment,
        laws: Vec<Equation>,
        seed: u64,
    ) -> Result<ExtensionModel, Unusable> {
        let target = Arc::clone(&runner.target);
        let (profile, calibration) = (target.profile(), &runner.calibration);
        let vocabulary =
            Vocabulary { lacks_conditional: !calibration.has_conditional, ..Vocabulary::default() };
        let spellings = profile.strings.iter().filter(|text| is_name(text, profile.dialect));
        let usage = Usage {
            generator: UnknownGenerator::new(profile.config(), vocabulary),
            constructs: Vec::new(),
            spellings: spellings.map(|text| text.as_str().into()).collect(),
            reserved: Vec::new(),
            habits: Vec::new(),
            designs: Vec::new(),
        };
        let (public, internal): (Vec<_>, Vec<_>) = profile.unknown.iter().partition(|it| !it.is_internal());
        for unknown in internal {
            log::debug!("{} is left out: the interpreter builds it, and no test has it", unknown.name);
        }
        let has_all = |solution: &&mut Runner| profile.lacking_in(solution.target.profile()).is_empty();
        let mut solution = runner.solution.as_deref_mut().filter(has_all).map(|solution| solution.fork());
        let tests = if public.is_empty() { Vec::new() } else { own_tests::own_tests(&target)? };
        let tests: Vec<_> = tests.into_iter().filter_map(|test| test.program.ok()).collect();
        let recognise =
            |runner: &mut Runner| TextbookCases::new(recognition::recognise(runner, assignment, &tests));
        let (textbook, of_the_solution) = (recognise(runner), solution.as_mut().map(recognise));
        let own_runner = runner;
        let runner = solution.as_mut().unwrap_or(own_runner);
        let mut model = ExtensionModel {
            usage,
            textbook,
            of_the_solution,
            laws: Vec::new(),
            portraits: Vec::new(),
            stubs: Vec::new(),
            breaches: Vec::new(),
            tests: Vec::new(),
        };
        model.usage.generator.vocabulary.has_grids = accepts_grids(runner);
        model.adopt_tests(
            tests.into_iter(),
            &public.iter().map(|unknown| unknown.name).collect::<Vec<_>>(),
            runner,
        );
        for construct in public.iter().flat_map(|it| constructs::constructs(it, profile, &model.tests)) {
            let words = words_given_to(construct.head, model.tests.iter());
            model.usage.constructs.push(Arc::new(Construct { words, ..construct }));
        }
        let Usage { generator, constructs, habits, designs, .. } = &mut model.usage;
        let mut prober = Prober { generator, runner, seed, costly_runs: 0 };
        trial::learn(&mut prober, constructs, !profile.trace_is_off || profile.is_isolated);
        model.laws = laws.into_iter().map(|law| PlacedLaw::new(law, &mut prober)).collect();
        let uses = designs::simple_uses(&mut prober, &model.tests);
        (*habits, model.portraits) = habits::learn(&mut prober, &uses);
        let breaches;
        (*designs, breaches) = designs::learn(&mut prober, &uses, &model.tests, habits);
        let slips = breaches.into_iter().filter(|(law, program)| !model.usage.is_exempt(*law, program));
        let case = |(law, program)| TestCase::new(program, Arc::new(Obeys(law)));
        model.breaches = slips.unique_by(|(law, _)| law.name()).map(case).collect();
        model.stubs = stubs::find(&model.usage, &model.tests, own_runner, seed);
        // One that stands for a constructor of the course is meant to equal it.
        let rewritings = profile.reshaping.rewritings();
        model.stubs.retain(|stub| rewritings.iter().all(|it| it.constructor != stub.constructor));
        let vocabulary = &model.usage.generator.vocabulary;
        vocabulary.typings.iter().for_each(|typing| log::debug!("accepted: {}", vocabulary.describe(typing)));
        Ok(model)
    }

    fn adopt_tests(&mut self, tests: impl Iterator<Item = Program>, public: &[Name], runner: &mut Runner) {
        let mut programs: Vec<_> = tests.filter(|test| !runner.unknown_names(test).is_empty()).collect();
        programs.sort_by_cached_key(|program| rewrite::all_names(program).len());
        programs.truncate(MOST_TESTS);
        let limits = Calibration::LIMITS.with_max_deaths(4);
        let answers = runner.engine.run(&programs.iter().collect::<Vec<_>>(), limits);
        for (program, answer) in programs.into_iter().zip(answers) {
            let end = runner.calibration.end(&answer);
            if end == End::Ok {
                self.usage.reserved.extend(rewrite::undeclared_names(&program));
                let works = |renamed: &Program| runner.end_of(renamed) == End::Ok;
                self.usage.generator.vocabulary.add_setting(&program, public, works);
            }
            self.tests.extend(end.doubt().is_none().then_some(program));
        }
    }
}

fn accepts_grids(runner: &mut Runner) -> bool {
    let decls = vec![Decl::array(Type::INT.array_of(3), "grid".into(), 4)].into();
    let program = Program { name: "p".into(), decls, commands: Vec::new().into() };
    !runner.calibration.config.dialect.is_small20() && runner.end_of(&program) == End::Ok
}
