//! What the checker reports.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fmt::Arguments;

use crate::errors::Site;
use crate::tree::Span;
use crate::{Error, Fault, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// Something suspect, or an error in a body that no call reaches.
    Warning,
    /// No verdict is possible: the construct is unknown, or checking passed its limit.
    Unchecked,
    Error,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// Every `Severity::Error` has one.
    pub error: Option<Error>,
    pub site: Site,
    /// The span that the machine gives the same error.
    pub span: Span,
    pub message: String,
}

impl Diagnostic {
    /// Whether this is a mismatch with something that `earlier` already refused as not simple. Both
    /// checks fail, but a reader needs only the first.
    pub fn follows_from(&self, earlier: &Diagnostic) -> bool {
        use Error::*;
        self.span.range() == earlier.span.range()
            && matches!(
                earlier.error.zip(self.error),
                Some(
                    (ConstValueNotSimple | ConstTypeNotSimple, ConstMismatch)
                        | (VarTypeNotSimple, VarMismatch)
                        | (LiteralElementType, LiteralMixed)
                )
            )
    }

    pub fn fault(&self) -> Option<Fault> {
        self.error.map(|error| Fault { error, site: self.site, span: self.span })
    }
}

/// Keeps each diagnostic once, though a body may be checked many times.
#[derive(Default)]
pub(super) struct Log {
    diagnostics: Vec<Diagnostic>,
    positions: HashMap<(*const Span, Option<Error>, String), usize>,
    counts: [usize; 3],
    gave_up: bool,
}

impl Log {
    /// Each severity has its own limit, so that warnings never crowd out an error.
    pub fn add(
        &mut self,
        severity: Severity,
        cause: Option<(Error, Site)>,
        at: &Span,
        message: Arguments<'_>,
    ) {
        if self.counts[severity as usize] == limits::DIAGNOSTICS {
            return;
        }
        let (error, site) = (cause.map(|(error, _)| error), cause.map_or(Site::Plain, |(_, site)| site));
        match self.positions.entry((at, error, message.to_string())) {
            Entry::Occupied(known) => {
                let earlier = &mut self.diagnostics[*known.get()].severity;
                if *earlier >= severity {
                    return;
                }
                *earlier = severity;
            }
            Entry::Vacant(new) => {
                let message = new.key().2.clone();
                new.insert(self.diagnostics.len());
                self.diagnostics.push(Diagnostic { severity, error, site, span: *at, message });
            }
        }
        self.counts[severity as usize] += 1;
    }

    pub fn give_up(&mut self, at: &Span) {
        if !std::mem::replace(&mut self.gave_up, true) {
            let message = format_args!(
                "checking stopped here, at the limit of {} units of work: names change their meaning between too many calls",
                limits::FUEL
            );
            self.add(Severity::Unchecked, None, at, message);
        }
    }

    pub fn finish(mut self) -> Vec<Diagnostic> {
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        self.diagnostics
    }
}
