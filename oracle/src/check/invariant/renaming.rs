//! Renaming a program's names consistently changes no value.

use std::borrow::Cow;
use std::sync::Arc;

use arbitrary::Unstructured;
use small21_gen::rewrite::Renaming;
use small21_interp::{Case, Program};

use crate::check::twins::{self, Likeness};
use crate::check::{Calibration, Check, Difference, Execution, Judgement, Property, Runner, TestCase, Usage};

#[derive(Default)]
pub(super) struct Renamed(Renaming);

impl Check for Renamed {
    fn property(&self) -> Property {
        Property::Invariant("renaming")
    }

    /// A construct may lay out its cells in the order of their names, so stores are not compared.
    fn judge(&self, _: &TestCase, executions: &[Execution], runner: &mut Runner) -> Judgement {
        twins::compare(
            self.property(),
            [&executions[0], &executions[1]],
            Likeness::Variables(&self.0),
            runner,
        )
    }

    fn sentence(&self, subject: &str, _: &TestCase, _: &Difference) -> String {
        format!("{subject} ends differently once its names are changed, as in the second.")
    }

    fn statement(&self) -> Option<&str> {
        Some("Renaming a program's names consistently changes no value.")
    }

    fn programs<'p>(&self, program: &'p Program) -> Option<Vec<Cow<'p, Program>>> {
        let mut twin = self.0.suits(program).then(|| program.clone())?;
        self.0.apply(&mut twin);
        twins::with_twin(program, twin)
    }

    fn obstacle(&self, calibration: &Calibration) -> Option<&'static str> {
        calibration.hides_variables()
    }

    fn prepare(
        &self,
        program: &mut Program,
        usage: &Usage,
        bytes: &mut Unstructured<'_>,
    ) -> Option<Arc<dyn Check>> {
        let names = (&usage.spellings[..], &usage.reserved[..]);
        Some(Arc::new(Renamed(Renaming::draw(program, names, |head| usage.takes_data(head), bytes))))
    }

    fn restored(&self, case: &Case) -> Option<Arc<dyn Check>> {
        let Renaming(pairs) = Renaming::between(&case.program, case.twin.as_ref()?);
        let changed = itertools::Itertools::unique(pairs.into_iter().filter(|(old, new)| old != new));
        Some(Arc::new(Renamed(Renaming(changed.collect()))))
    }

    fn simpler(&self) -> Vec<Arc<dyn Check>> {
        let without = |position| {
            let mut fewer = self.0.clone();
            fewer.0.remove(position);
            Arc::new(Renamed(fewer)) as Arc<dyn Check>
        };
        (0..self.0.0.len()).map(without).collect()
    }
}
