//! The type checker: the machine's rules, on types instead of values, along every path.
//!
//! It is sound: a program that it accepts never ends in a static error. Each rule reports every check
//! that fails. What failed then has no known type, and nothing more is said about it.

mod call;
mod decl;
mod diagnostic;
mod expr;
pub(crate) mod scopes;
mod stmt;
pub(crate) mod types;

use std::fmt::Arguments;

use self::diagnostic::Log;
pub use self::diagnostic::{Diagnostic, Severity};
use self::scopes::Scopes;
use self::types::{Known, Meaning, Quoted};
use crate::errors::Site;
use crate::machine::{BaseKind, Ty, UNKNOWN_CONSTRUCTOR};
use crate::tree::{Name, Span, Type};
use crate::{Change, Dialect, Error, Program, limits};

static WHOLE: Span = Span { start: 0, end: 0 };

/// Every error and warning, in the order of the text.
pub fn check(program: &Program, dialect: Dialect) -> Vec<Diagnostic> {
    let labels = program.commands.iter().filter_map(|command| command.label).collect();
    let mut checker =
        Checker { dialect, scopes: Scopes::new(program.name), labels, log: Log::default(), work: 0 };
    // These change which names a body sees, or where it may jump, and the checker has only the course's rules.
    let unchecked = Change::DynamicScope | Change::GotoOutOfBlocks | Change::ReturningFor;
    match (dialect.changes() & unchecked).iter().next() {
        Some(change) => checker.report(
            Severity::Unchecked,
            None,
            &WHOLE,
            format_args!("no program is checked under {change}"),
        ),
        None => checker.program(program),
    }
    checker.log.finish()
}

/// Whether the program is known never to end in a static error.
pub fn accepts(program: &Program, dialect: Dialect) -> bool {
    check(program, dialect).iter().all(|diagnostic| diagnostic.severity == Severity::Warning)
}

/// A node's span, by reference: its address tells nodes apart even in a tree that has no text.
pub(crate) type At<'p> = &'p Span;

pub(crate) struct Checker<'p> {
    pub dialect: Dialect,
    pub scopes: Scopes<'p>,
    labels: ustr::UstrSet,
    log: Log,
    /// In the units of [`limits::FUEL`].
    work: u64,
}

/// Writing a message costs about as much as checking this many constructs.
const WORK_OF_A_MESSAGE: u64 = 8;

impl<'p> Checker<'p> {
    /// Reports `error` unless the check holds, and tells whether it does.
    pub fn require(&mut self, holds: bool, error: Error, at: At<'p>, message: Arguments<'_>) -> bool {
        if !holds {
            self.fail(error, at, message);
        }
        holds
    }

    /// Reports `error` if `found` is known and does not suit, and gives it back if it does.
    pub fn expect(
        &mut self,
        found: Known,
        suits: impl FnOnce(Ty) -> bool,
        error: Error,
        at: At<'p>,
        rule: Arguments<'_>,
    ) -> Known {
        found.filter(|found| self.require(suits(found.ty), error, at, format_args!("{rule}, not {found}")))
    }

    pub fn fail(&mut self, error: Error, at: At<'p>, message: Arguments<'_>) {
        self.report(Severity::Error, Some((error, Site::Plain)), at, message);
    }

    pub fn warn(&mut self, at: At<'p>, message: Arguments<'_>) {
        self.report(Severity::Warning, None, at, message);
    }

    fn unknown_construct(&mut self, at: At<'p>) {
        self.report(Severity::Unchecked, None, at, format_args!("{UNKNOWN_CONSTRUCTOR}"));
    }

    fn report(
        &mut self,
        severity: Severity,
        cause: Option<(Error, Site)>,
        at: At<'p>,
        message: Arguments<'_>,
    ) {
        self.work += WORK_OF_A_MESSAGE;
        let severity = if self.scopes.top().reached { severity } else { Severity::Warning };
        self.log.add(severity, cause, at, message);
    }

    fn lookup(&mut self, name: Name, site: Site, at: At<'p>) -> Meaning {
        let meaning = self.scopes.lookup(name);
        if meaning.is_none() && !self.scopes.top().has_hidden_names {
            let message = format_args!("{} is not declared at this moment", Quoted(name));
            self.report(Severity::Error, Some((Error::Unbound, site)), at, message);
        }
        meaning.unwrap_or(Meaning::Unknown)
    }

    /// A type as it is written, unless it is one that we do not know.
    pub fn written(&mut self, ty: &Type, at: At<'p>) -> Known {
        let known = Some(ty.into()).filter(|known: &types::Typed| known.ty.kind != BaseKind::Unknown);
        if known.is_none() {
            self.unknown_construct(at);
        }
        known
    }

    /// Bodies are the only work that can repeat, so this is where the limit is enforced.
    fn may_go_on(&mut self, at: At<'p>) -> bool {
        let within_limit = self.work <= limits::FUEL;
        if !within_limit {
            self.log.give_up(at);
        }
        within_limit
    }
}
