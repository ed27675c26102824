//! Runs test cases on a target, applies every check that suits them, and then the excuses.

use std::borrow::Cow;
use std::sync::Arc;

use small21_gen::FUEL;
use small21_interp::machine::Config;
use small21_interp::{Codes, Program};

use super::excusing::Excuses;
use super::invariant::{self, Share};
use super::solution::Solution;
use super::{Check, Excuse, Execution, Judgement, Property, Reason, Runner, RustSide, TestCase};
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
}

pub struct Comparator {
    pub runner: Runner,
    pub rust_side: Arc<RustSide>,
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
    pub fn new(target: Arc<Target>, terms: &Terms) -> Comparator {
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
        Comparator { runner, rust_side: Arc::new(rust_side), standing, excuses }
    }

    /// The same, with processes of its own.
    pub fn fork(&self) -> Comparator {
        Comparator {
            runner: self.runner.fork(),
            rust_side: Arc::clone(&self.rust_side),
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
        TestCase { program, check: Arc::clone(&case.check), expected }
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
        let (mut programs, mut plans) = (Vec::with_capacity(cases.len()), Vec::with_capacity(cases.len()));
        for case in cases {
            let own = case.check.programs(&case.program);
            let applies = own.is_some();
            let planned = own.unwrap_or_else(|| vec![Cow::Borrowed(&case.program)]);
            let before = programs.len();
            programs.extend(planned.into_iter().filter(|_| doubt(case).is_none()));
            plans.push((programs.len() - before, applies));
        }
        let engine = &mut self.runner.engine;
        let mut executions = if cases.iter().all(|case| case.expected.is_some()) {
            let answers = engine.run(&programs.iter().map(AsRef::as_ref).collect::<Vec<_>>(), limits);
            let execution = |(program, answer)| Execution { program, answer, entries: Vec::new() };
            programs.into_iter().zip(answers).map(execution).collect::<Vec<_>>().into_iter()
        } else {
            Execution::all(programs, engine, limits).into_iter()
        };
        let runs = |(count, applies)| Runs { executions: executions.by_ref().take(count).collect(), applies };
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
        for execution in executions.iter().filter(|_| !standing.is_empty()) {
            let mut alone = TestCase {
                expected: case.expected.clone(),
                ..TestCase::new(execution.program.as_ref().clone(), Arc::clone(&case.check))
            };
            for check in &standing {
                alone.check = Arc::clone(check);
                let judgement = self.apply(&alone, std::slice::from_ref(execution));
                ruling.weigh(check.property(), judgement, Some(&alone));
            }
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
        self.excuses.apply(judgement, case, executions, &mut self.runner)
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
