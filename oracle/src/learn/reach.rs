//! Counts what the cases reached, and says what they did not.

use small21_gen::FUEL;
use small21_interp::machine::{self, Config};
use small21_interp::{Codes, Outcome, Program};
use strum::VariantArray;

use super::batch::{Batch, Ruled};
use super::cases::{Check, Subject};
use super::{Invariant, Study};
use crate::summary::TargetReport;
use crate::summary::extension::{Constructor, Extension, Law, Standing, Typing};
use crate::target::{Engine, UnknownConstructor};

/// How many programs look for unreached branches.
const BRANCH_SAMPLE: u64 = 5000;

impl Study<'_> {
    /// Counts a batch, and turns its failures into findings.
    pub fn absorb(&mut self, mut batch: Batch, engine: &mut Engine, report: &mut TargetReport) {
        let mut reached = self.nothing_reached();
        batch.0.sort_by_key(|ruled| ruled.number);
        for ruled in batch.0 {
            let result = match &ruled.result {
                Ok(Some(failure)) => self.record((ruled.number, failure), engine, report),
                Ok(None) => Ok(()),
                Err(why) => Err(*why),
            };
            report.programs += 1;
            match result {
                Ok(()) => report.compared += 1,
                Err(why) => *report.tally.inconclusive.entry(why.to_owned()).or_default() += 1,
            }
            self.count(&ruled, result.is_ok(), &mut reached);
        }
        report.add_extension(&reached);
    }

    fn count(&self, ruled: &Ruled, is_decided: bool, reached: &mut Extension) {
        for invariant in &ruled.upheld {
            *reached.invariants.entry(invariant.to_string()).or_default() += 1;
        }
        let (runs, typings) = (u64::from(ruled.ran_subject), &self.weaver.vocabulary.typings);
        let mut constructors = reached.constructors.iter_mut();
        match ruled.subject {
            Subject::Typing(number) => {
                let (name, text) = (typings[number].construct.name, &self.descriptions[number]);
                let own = constructors.filter(|each| name == each.name).flat_map(|each| &mut each.typings);
                own.filter(|typing| typing.typing == *text).for_each(|typing| typing.runs += runs);
            }
            Subject::Constructor(name) => {
                if let Some(own) = constructors.find(|each| name == each.name) {
                    own.other_runs += runs;
                }
            }
            Subject::Law(number) => {
                let is_broken =
                    matches!(&ruled.result, Ok(Some(failure)) if failure.check == Check::Law(number));
                let law = &mut reached.laws[number];
                law.tried += 1;
                law.exercised += runs;
                law.broken += u64::from(is_broken && is_decided);
            }
            Subject::Nothing => {}
        }
    }

    /// The report's section, with every count at zero.
    fn nothing_reached(&self) -> Extension {
        let laws = self.laws.iter().map(|law| Law {
            name: law.name.clone(),
            constructors: law.constructors.iter().map(ToString::to_string).collect(),
            ..Law::default()
        });
        let constructors = self.target.profile().unknown.iter().map(|unknown| self.constructor(unknown));
        Extension {
            constructors: constructors.collect(),
            laws: laws.collect(),
            omitted: self.omitted(),
            ..Extension::default()
        }
    }

    fn omitted(&self) -> Vec<String> {
        let invariants = Invariant::VARIANTS.iter().filter(|invariant| !self.checks(**invariant));
        let invariants = invariants.map(|&invariant| {
            let why = self.obstacle(invariant).unwrap_or("it was switched off");
            format!("the invariant {invariant}: {why}")
        });
        // In a file whose tests are commented out, the feature itself may look internal.
        let unknown = &self.target.profile().unknown;
        let has_tests = unknown.iter().any(|constructor| constructor.built_by_tests);
        let doubtful = unknown.iter().filter(|constructor| !has_tests && constructor.is_internal());
        let doubtful = doubtful.map(|constructor| {
            format!(
                "{}, which seems internal: if it is not, add a test program that uses it",
                constructor.name
            )
        });
        invariants.chain(doubtful).collect()
    }

    fn constructor(&self, unknown: &UnknownConstructor) -> Constructor {
        let grammar = &self.target.profile().grammar;
        let operands: Vec<_> = unknown.operands.iter().map(|shape| grammar.describe(shape)).collect();
        let mut typings: Vec<Typing> = Vec::new();
        for (typing, text) in self.weaver.vocabulary.typings.iter().zip(&self.descriptions) {
            if typing.construct.name == unknown.name && typings.iter().all(|other| other.typing != *text) {
                typings.push(Typing { typing: text.clone(), runs: 0 });
            }
        }
        let standing = match self.constructs.iter().any(|construct| construct.name == unknown.name) {
            true => Standing::Tested,
            false if unknown.is_internal() => Standing::Internal,
            false => Standing::Unbuildable,
        };
        let name = unknown.name.to_string();
        Constructor {
            declaration: if operands.is_empty() {
                name.clone()
            } else {
                format!("{name} of {}", operands.join(" * "))
            },
            name,
            sort: grammar.type_of(unknown.sort).map(|definition| definition.name.clone()).unwrap_or_default(),
            standing,
            typings,
            other_runs: 0,
        }
    }

    /// Completes the report's `extension` section. `core_program` gives the cases that are not this study's.
    pub fn conclude(&self, report: &mut TargetReport, core_program: impl Fn(u64) -> Program) {
        report.add_extension(&self.nothing_reached());
        if !self.constructs.is_empty()
            && report.extension.unreached_lines.is_none()
            && !crate::process::is_interrupted()
        {
            let sample = self.sample(report.run.next_case.min(BRANCH_SAMPLE), core_program);
            report.extension.unreached_lines =
                self.target.unreached_branches(&sample.iter().collect::<Vec<_>>());
        }
    }

    /// The programs of the first cases.
    fn sample(&self, count: u64, core_program: impl Fn(u64) -> Program) -> Vec<Program> {
        let config = Config { fuel: FUEL, ..self.weaver.config };
        let program = |number| {
            if self.claims(number) {
                let case = self.case(number);
                return Some(
                    self.claim(&case.check, &case.program).map_or(case.program, |claim| claim.program),
                );
            }
            let program = core_program(number);
            let outcome = machine::run(&program, config).into_outcome(config.dialect, Codes::Course);
            (outcome != Outcome::Limit).then_some(program)
        };
        (0..count).filter_map(program).collect()
    }
}
