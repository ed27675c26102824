//! Every frame that a construct pushes, it pops.

use crate::check::{
    Calibration, Check, Difference, DifferenceKind, Execution, Judgement, Property, Reason, Runner, Symptom,
    TestCase,
};

pub const ONE_FRAME: Property = Property::Invariant("one-frame");

pub(super) struct OneFrame;

impl Check for OneFrame {
    fn property(&self) -> Property {
        ONE_FRAME
    }

    fn judge(&self, _: &TestCase, executions: &[Execution], runner: &mut Runner) -> Judgement {
        match runner.calibration.frames.zip(executions[0].frames()) {
            None => Judgement::Inconclusive(Reason::SawNothing),
            Some((usual, left)) if left == usual => Judgement::Holds,
            Some((usual, left)) => Judgement::fails(
                Symptom::new(ONE_FRAME, DifferenceKind::Property),
                format_args!("{usual} frame"),
                format_args!("{left} frames"),
                &executions[0].answer,
            ),
        }
    }

    fn sentence(&self, subject: &str, _: &TestCase, difference: &Difference) -> String {
        format!("{subject} ends with {} on the stack.", difference.actual)
    }

    fn statement(&self) -> Option<&str> {
        Some("A program that ends leaves one frame on the stack.")
    }

    fn obstacle(&self, calibration: &Calibration) -> Option<&'static str> {
        calibration.frames.is_none().then_some("the last state shows no frames")
    }
}
