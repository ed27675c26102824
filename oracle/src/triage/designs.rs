//! A law that a construct breaks in its simplest use is a note on its design, and fails no one.

use std::sync::Arc;

use super::{Failure, Reduced, Triage};
use crate::summary::{Finding, Key};

impl Triage {
    pub fn design_notes(&mut self) -> Vec<Finding> {
        let cases = Arc::clone(&self.cases);
        let designs = cases.model().into_iter().flat_map(|model| &model.usage.designs);
        let notes = designs.filter_map(|design| {
            let (case, difference) = design.example.clone()?;
            let failure = Failure { case, difference };
            let as_it_is =
                Reduced { shown: failure.clone(), root: failure.clone(), original: failure.clone() };
            let reduced = self.reduce(failure).unwrap_or(as_it_is);
            let (law, name) = (design.law.name(), design.constructor);
            // It may only have stood beside the construct whose design this is.
            reduced.shown.case.program.unknown_names().contains(&name).then_some(())?;
            Some(Finding {
                reason: Some(format!("{name} does this in simple uses too, so it is taken to be its design")),
                keys: vec![Key::own(format_args!("design {law} of {name}"))],
                excuse: None,
                ..self.explain(&reduced)
            })
        });
        notes.collect()
    }
}
