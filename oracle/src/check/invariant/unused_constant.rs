//! A constant that nothing uses changes nothing.

use std::borrow::Cow;
use std::sync::Arc;

use arbitrary::Unstructured;
use small21_gen::rewrite;
use small21_interp::Program;

use crate::check::twins::{self, Likeness};
use crate::check::{Check, Difference, Execution, Judgement, Property, Runner, TestCase, Usage};

pub(super) struct UnusedConstant;

impl Check for UnusedConstant {
    fn property(&self) -> Property {
        Property::Invariant("unused-constant")
    }

    fn judge(&self, _: &TestCase, executions: &[Execution], runner: &mut Runner) -> Judgement {
        twins::compare(self.property(), [&executions[1], &executions[0]], Likeness::Stores, runner)
    }

    fn sentence(&self, subject: &str, _: &TestCase, _: &Difference) -> String {
        format!("{subject} depends on a constant that it never uses, which the second lacks.")
    }

    fn statement(&self) -> Option<&str> {
        Some("A constant that nothing uses changes nothing.")
    }

    fn programs<'p>(&self, program: &'p Program) -> Option<Vec<Cow<'p, Program>>> {
        twins::with_twin(program, rewrite::without_unused_constants(program)?)
    }

    fn prepare(
        &self,
        program: &mut Program,
        usage: &Usage,
        bytes: &mut Unstructured<'_>,
    ) -> Option<Arc<dyn Check>> {
        rewrite::add_unused_constants(program, usage.dialect(), bytes);
        None
    }
}
