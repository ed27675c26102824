//! Checks small21 itself: a program ends as its generator promised, and its text parses back to it.

use std::borrow::Cow;

use small21_gen::Generated;
use small21_interp::{Dialect, Program};

use super::{Check, Difference, DifferenceKind, Execution, Judgement, Property, Runner, Symptom, TestCase};

pub struct Promises(pub Generated);

impl Check for Promises {
    fn property(&self) -> Property {
        Property::Promises
    }

    fn judge(&self, _: &TestCase, executions: &[Execution], runner: &mut Runner) -> Judgement {
        let Err(broken) = self.0.verify(runner.calibration.config) else { return Judgement::Holds };
        let expected = "the generator, the machine, the printer and the parser agree";
        let symptom = Symptom::new(Property::Promises, DifferenceKind::Property);
        Judgement::fails(symptom, expected, broken, &executions[0].answer)
    }

    fn sentence(&self, _: &str, _: &TestCase, difference: &Difference) -> String {
        format!("small21 disagrees with itself about this program: {}.", difference.actual)
    }

    /// Nothing was promised of any smaller program.
    fn programs<'p>(&self, program: &'p Program) -> Option<Vec<Cow<'p, Program>>> {
        (*program == self.0.program).then(|| vec![Cow::Borrowed(program)])
    }

    fn covers_the_core(&self, _: &Program, _: Dialect) -> bool {
        true
    }
}
