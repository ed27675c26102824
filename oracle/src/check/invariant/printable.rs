//! `printProg` prints a program that ends `ok`.

use small21_gen::unknown::{mark_bearers, reachability_probe};
use small21_interp::check::check;
use small21_interp::{Dialect, Program};

use crate::check::{
    Action, Calibration, Check, Difference, DifferenceKind, End, Execution, Judgement, Property, Reason,
    Runner, Symptom, TestCase,
};
use crate::target::Printed;

pub struct Printable;

impl Check for Printable {
    fn property(&self) -> Property {
        Property::Invariant("printable")
    }

    fn judge(&self, case: &TestCase, executions: &[Execution], runner: &mut Runner) -> Judgement {
        let is_fair =
            case.expected.is_none() || is_flawless(&case.program, runner.calibration.config.dialect);
        if runner.end(&executions[0]) != End::Ok || !is_fair {
            return Judgement::Inconclusive(Reason::SawNothing);
        }
        match runner.engine.print(&case.program) {
            Printed::Text(_) => Judgement::Holds,
            Printed::Unavailable => Judgement::Inconclusive(Reason::SawNothing),
            Printed::Failed { answer, .. } if let Some(reason) = Reason::not_run(&answer) => {
                Judgement::Inconclusive(reason)
            }
            Printed::Failed { .. } if !runs_all_unknown_nodes(&case.program, runner) => {
                Judgement::Inconclusive(Reason::DeadCode)
            }
            Printed::Failed { answer, .. } => {
                let symptom = Symptom::new(self.property(), DifferenceKind::Property).showing(&answer);
                Judgement::fails(symptom, "the program's text", &answer, &answer)
            }
        }
    }

    fn sentence(&self, subject: &str, _: &TestCase, _: &Difference) -> String {
        format!("printProg cannot print {subject} that ends ok.")
    }

    fn statement(&self) -> Option<&str> {
        Some("printProg can print a program that ends ok.")
    }

    fn obstacle(&self, calibration: &Calibration) -> Option<&'static str> {
        (!calibration.has_printer).then_some("the file has no printProg")
    }

    fn covers_the_core(&self, program: &Program, dialect: Dialect) -> bool {
        is_flawless(program, dialect)
    }

    fn action(&self) -> Action {
        Action::Print
    }
}

/// The course's printer refuses some ill-formed types on purpose, even in code that never runs.
fn is_flawless(program: &Program, dialect: Dialect) -> bool {
    check(program, dialect).iter().all(|found| found.error.is_none())
}

fn runs_all_unknown_nodes(program: &Program, runner: &mut Runner) -> bool {
    let (mut marked, mut count) = (program.clone(), 0);
    mark_bearers(&mut marked, |_| {
        count += 1;
        false
    });
    let probes = (1..=count).map(|chosen| {
        let mut seen = 0;
        mark_bearers(&mut marked, |_| {
            seen += 1;
            seen == chosen
        });
        reachability_probe(&marked)
    });
    let probes: Vec<_> = probes.collect();
    let programs: Vec<_> = std::iter::once(program).chain(&probes).collect();
    let answers = runner.engine.run(&programs, Calibration::LIMITS);
    answers[1..].iter().all(|answer| *answer != answers[0])
}
