//! The way in which lists are folded into `SeqD`, `SeqS` and `SeqC` changes nothing.

use std::borrow::Cow;
use std::sync::Arc;

use arbitrary::Unstructured;
use small21_gen::{folds, rewrite};
use small21_interp::Program;

use crate::check::twins::{self, Likeness};
use crate::check::{Check, Difference, Execution, Judgement, Property, Runner, TestCase, Usage};

pub(super) struct Nesting;

impl Check for Nesting {
    fn property(&self) -> Property {
        Property::Invariant("nesting")
    }

    fn judge(&self, _: &TestCase, executions: &[Execution], runner: &mut Runner) -> Judgement {
        twins::compare(self.property(), [&executions[1], &executions[0]], Likeness::Stores, runner)
    }

    fn sentence(&self, subject: &str, _: &TestCase, _: &Difference) -> String {
        format!("{subject} depends on how its sequences are nested: the second nests all to the right.")
    }

    fn statement(&self) -> Option<&str> {
        Some("The way in which SeqD, SeqS and SeqC are nested changes nothing.")
    }

    fn programs<'p>(&self, program: &'p Program) -> Option<Vec<Cow<'p, Program>>> {
        let mut twin = program.clone();
        rewrite::fold_plainly(&mut twin);
        twins::with_twin(program, twin)
    }

    fn prepare(
        &self,
        program: &mut Program,
        usage: &Usage,
        bytes: &mut Unstructured<'_>,
    ) -> Option<Arc<dyn Check>> {
        folds::refold(program, usage.dialect(), bytes);
        None
    }
}
