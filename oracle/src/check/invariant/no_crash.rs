//! A program ends `ok` or in an error of the language, with the trace off and with it on.

use small21_interp::{Dialect, Program};

use crate::check::{
    Action, Check, Difference, DifferenceKind, End, Execution, Judgement, Property, Reason, Runner, Symptom,
    TestCase,
};
use crate::target::{Answer, RunLimits};

pub const NO_CRASH: Property = Property::Invariant("no-crash");

pub struct NoCrash;

/// Programs run with the trace off, yet printing a state halfway may be what crashes.
pub struct Traceable;

fn survival(answer: &Answer, runner: &Runner) -> Judgement {
    match runner.calibration.end(answer) {
        End::Crash => {
            let symptom = Symptom::new(NO_CRASH, DifferenceKind::Crash).showing(answer);
            Judgement::fails(symptom, "ok, or an error", answer, answer)
        }
        end => end.doubt().map_or(Judgement::Holds, Judgement::Inconclusive),
    }
}

fn how(difference: &Difference) -> String {
    if let Answer::Crash(crash) = &difference.answer { crash.to_string() } else { difference.actual.clone() }
}

impl Check for NoCrash {
    fn property(&self) -> Property {
        NO_CRASH
    }

    fn judge(&self, _: &TestCase, executions: &[Execution], runner: &mut Runner) -> Judgement {
        survival(&executions[0].answer, runner)
    }

    fn sentence(&self, subject: &str, _: &TestCase, difference: &Difference) -> String {
        format!("The interpreter crashes on {subject}: it {}.", how(difference))
    }

    fn statement(&self) -> Option<&str> {
        Some("A program ends ok or in an error of the language, however ill-typed it is.")
    }
}

impl Check for Traceable {
    fn property(&self) -> Property {
        NO_CRASH
    }

    fn judge(&self, case: &TestCase, executions: &[Execution], runner: &mut Runner) -> Judgement {
        let untraced = &executions[0].answer;
        if untraced.outcome().is_none() {
            return Judgement::Inconclusive(Reason::SawNothing);
        }
        let traced = runner.engine.run_traced(&[&case.program], RunLimits::NORMAL).remove(0);
        // The printer of states may also give up with one of the file's own exceptions.
        if traced.code().is_some() && traced.code() != untraced.code() && case.expected.is_some() {
            let symptom = Symptom::new(NO_CRASH, DifferenceKind::Crash).showing(&traced);
            return Judgement::fails(symptom, untraced, &traced, &traced);
        }
        match survival(&traced, runner) {
            // A long trace is no fault, and the run without it has been judged.
            Judgement::Inconclusive(Reason::Endless | Reason::CutShort) => {
                Judgement::Inconclusive(Reason::SawNothing)
            }
            judgement => judgement,
        }
    }

    fn sentence(&self, subject: &str, _: &TestCase, difference: &Difference) -> String {
        format!("The interpreter cannot print the trace of {subject}: {}.", difference.actual)
    }

    fn statement(&self) -> Option<&str> {
        Some("A program ends in the same way with the trace on and off.")
    }

    fn action(&self) -> Action {
        Action::Trace
    }

    fn covers_the_core(&self, _: &Program, _: Dialect) -> bool {
        true
    }
}
