//! Runs test cases on a target, applies every check that suits them, and then the excuses.

use std::borrow::Cow;
use std::sync::Arc;

use itertools::Itertools;
use small21_gen::FUEL;
use small21_interp::machine::Config;
use small21_interp::{Codes, Program};

use super::excusing::Excuses;
use super::invariant::{self, Share};
use super::solution::Solution;
use super::{
    Check, Excuse, Execution, Feature, Judgement, Meaning, Property, Reason, Runner, RustSide, TestCase,
};
use crate::target::{Answer, RunLimits, Target};

/// What a target is held to, besides the language.
#[derive(Clone, Default)]
pub struct Terms {
    pub codes: Codes,
    pub excuses: Vec<Excuse>,
    /// Excuses on the student's word alone. What they cover keeps the file from passing.
    pub claimed: Vec<Excuse>,
    /// The file that an [`Excuse::Baseline`] names.
    pub baseline: Option<Arc<Target>>,
    pub solution: Option<Arc<Target>>,
    /// What was assigned.
    pub features: Vec<Feature>,
}

impl Terms {
    /// The target, held to the rules that its features change.
    pub fn applied_to(&self, target: &Target) -> Target {
        self.features.iter().fold(target.clone(), |target, feature| match feature {
            Feature::ChangedRule(change) => target.changed_by(*change),
            _ => target,
        })
    }
}

pub struct Comparator {
    pub runner: Runner,
    pub rust_side: Arc<RustSide>,
    pub features: Vec<Feature>,
    /// Of the constructs that were recognised, once that has been tried.
    pub meaning: Option<Arc<Meaning>>,
    /// For every run that the Rust side cannot judge.
    standing: Vec<Arc<dyn Check>>,
    excuses: Excuses,
}

/// What all the checks made of one case.
pub struct Ruling {
    pub judgement: Judgement,
    /// The program and the check that failed, if they are not the case's own.
    pub culprit: Option<TestCase>,
    /// What held, in a case that the Rust side cannot judge.
    pub upheld: Vec<Property>,
    /// One for each program that ran.
    pub answers: Vec<Answer>,
}

impl Comparator {
    /// `target` is what [`Terms::applied_to`] gives.
    pub fn new(target: &Target, terms: &Terms) -> Comparator {
        let target = Arc::new(target.clone());
        let config = Config { fuel: FUEL, ..target.profile().config() };
        let rust_side = RustSide { config, codes: terms.codes };
        let runner_of = |target: &Arc<Target>| Runner::new(Arc::clone(target), config);
        let solution = terms.solution.as_ref().map(|solution| Box::new(runner_of(solution)));
        let runner = Runner { solution, ..runner_of(&target) };

        let every = invariant::all().into_iter().filter(|(_, share)| *share == Share::Every);
        let mut standing: Vec<_> = every.map(|(check, _)| check).collect();
        standing
            .extend(runner.solution.as_ref().map(|_| Arc::new(Solution { rust_side, recorded: None }) as _));
        standing.retain(|check| check.obstacle(&runner.calibration).is_none());
        let (accepted, claimed) = (terms.excuses.clone(), terms.claimed.clone());
        let excuses =
            Excuses { rust_side, accepted, claimed, baseline: terms.baseline.as_ref().map(runner_of) };
        Comparator {
            runner,
            rust_side: Arc::new(rust_side),
            features: terms.features.clone(),
            meaning: None,
            standing,
            excuses,
        }
    }

    /// The same, with processes of its own.
    pub fn fork(&self) -> Comparator {
        Comparator {
            runner: self.runner.fork(),
            rust_side: Arc::clone(&self.rust_side),
            features: self.features.clone(),
            meaning: self.meaning.clone(),
            standing: self.standing.clone(),
            excuses: self.excuses.fork(),
        }
    }

    /// The same terms for another build of the file.
    pub fn on(&self, target: Target) -> Comparator {
        let (fork, engine) = (self.fork(), target.engine());
        Comparator { runner: Runner { target: Arc::new(target), engine, ..fork.runner }, ..fork }
    }

    /// Lets the Rust machine do more work than any generated program needs.
    pub fn set_fuel(&mut self, fuel: u64) {
        Arc::make_mut(&mut self.rust_side).config.fuel = fuel;
    }

    pub fn accepts(&self, excuse: Excuse) -> bool {
        self.excuses.accepted.contains(&excuse)
    }

    pub fn accepted_baseline(&self) -> Option<&Target> {
        let is_accepted = self.excuses.accepted.iter().any(|excuse| matches!(excuse, Excuse::Baseline(_)));
        self.excuses.baseline.as_ref().filter(|_| is_accepted).map(|baseline| &*baseline.target)
    }

    /// Whether the excuse is only the student's word.
    pub fn is_claim(&self, excuse: Excuse) -> bool {
        self.excuses.claimed.contains(&excuse) && !self.accepts(excuse)
    }

    /// The same check on another program.
    pub fn vary(&self, case: &TestCase, program: Program) -> TestCase {
        let expected = case.expected.as_ref().map(|_| self.rust_side.expect(&program));
        TestCase { expected, ..TestCase::new(program, Arc::clone(&case.check)) }
    }

    /// Applies each case's own check, and those that every run is held to.
    pub fn rule_on(&mut self, cases: &[TestCase], limits: RunLimits) -> Vec<Ruling> {
        if cases.is_empty() {
            return Vec::new();
        }
        let executions = self.execute(cases, limits);
        cases.iter().zip(executions).map(|(case, runs)| self.ruling(case, runs)).collect()
    }

    pub fn rule_on_one(&mut self, case: &TestCase, limits: RunLimits) -> Ruling {
        self.rule_on(std::slice::from_ref(case), limits).remove(0)
    }

    /// Applies the case's own check and no other.
    pub fn judge(&mut self, case: &TestCase, limits: RunLimits) -> Judgement {
        if case.check.programs(&case.program).is_none() {
            return Judgement::Inconclusive(Reason::SawNothing);
        }
        let runs = self.execute(std::slice::from_ref(case), limits.with_max_deaths(1)).remove(0);
        doubt(case).map_or_else(|| self.apply(case, &runs.executions), Judgement::Inconclusive)
    }

    fn execute<'c>(&mut self, cases: &'c [TestCase], limits: RunLimits) -> Vec<Runs<'c>> {
        let (mut programs, mut plans) = ([Vec::new(), Vec::new()], Vec::with_capacity(cases.len()));
        for case in cases {
            let own = case.check.programs(&case.program);
            let applies = own.is_some();
            let planned = own.unwrap_or_else(|| vec![Cow::Borrowed(&case.program)]);
            let group = usize::from(case.expected.is_none());
            let before = programs[group].len();
            programs[group].extend(planned.into_iter().filter(|_| doubt(case).is_none()));
            plans.push((group, programs[group].len() - before, applies));
        }
        // Apart, since only the others need their variables read, and their hangs must not crowd out the core's.
        let ([core, others], engine) = (programs, &mut self.runner.engine);
        let answers = engine.run(&core.iter().map(AsRef::as_ref).collect::<Vec<_>>(), limits);
        let execution = |(program, answer)| Execution { program, answer, entries: Vec::new() };
        let core = core.into_iter().zip(answers).map(execution).collect_vec();
        let mut executions = [core, Execution::all(others, engine, limits)].map(Vec::into_iter);
        let runs = |(group, count, applies): (usize, _, _)| Runs {
            executions: executions[group].by_ref().take(count).collect(),
            applies,
        };
        plans.into_iter().map(runs).collect()
    }

    fn ruling(&mut self, case: &TestCase, Runs { executions, applies }: Runs) -> Ruling {
        let judgement = Judgement::Inconclusive(doubt(case).unwrap_or(Reason::SawNothing));
        let mut ruling = Ruling { judgement, culprit: None, upheld: Vec::new(), answers: Vec::new() };
        let standing = match &case.expected {
            Some(_) if case.check.property() == Property::RustSide => Vec::new(),
            Some(_) => vec![Arc::clone(&self.rust_side) as _],
            None => self.standing.clone(),
        };
        for (runs, check) in executions.chunks(1).cartesian_product(&standing) {
            // These read only the execution, so it needs a case of its own only if there is something to excuse.
            let judgement = check.judge(case, runs, &mut self.runner);
            if judgement.difference().is_none() && case.expected.is_none() {
                ruling.weigh(check.property(), judgement, None);
                continue;
            }
            let alone = TestCase {
                program: runs[0].program.as_ref().clone(),
                check: Arc::clone(check),
                expected: case.expected.clone(),
                predicted: None,
            };
            ruling.weigh(check.property(), self.excused(judgement, &alone, runs), Some(&alone));
        }
        if applies && !executions.is_empty() {
            let judgement = self.apply(case, &executions);
            ruling.weigh(case.check.property(), judgement, None);
        }
        ruling.answers = executions.into_iter().map(|execution| execution.answer).collect();
        ruling
    }

    fn apply(&mut self, case: &TestCase, executions: &[Execution]) -> Judgement {
        let judgement = case.check.judge(case, executions, &mut self.runner);
        self.excused(judgement, case, executions)
    }

    fn excused(&mut self, judgement: Judgement, case: &TestCase, executions: &[Execution]) -> Judgement {
        self.excuses.apply(judgement, case, executions, self.meaning.as_deref(), &mut self.runner)
    }
}

/// The executions of one case. If its own check does not apply, its program runs as it is.
struct Runs<'c> {
    executions: Vec<Execution<'c>>,
    applies: bool,
}

fn doubt(case: &TestCase) -> Option<Reason> {
    case.expected.as_ref()?.doubt()
}

impl Ruling {
    fn weigh(&mut self, property: Property, judgement: Judgement, culprit: Option<&TestCase>) {
        if judgement == Judgement::Holds && property != Property::RustSide && !self.upheld.contains(&property)
        {
            self.upheld.push(property);
        }
        if judgement.weight() > self.judgement.weight() {
            self.culprit = culprit.filter(|_| judgement.difference().is_some()).cloned();
            self.judgement = judgement;
        }
    }
}
