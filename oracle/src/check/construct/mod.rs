//! The laws of every construct. They need no knowledge of what a construct means.
//!
//! A law readies a generated program by a small edit at one of its sites, and derives a twin from whatever
//! the reducer leaves of it. A program that no longer has the shape that the law relies on has no twin.
//!
//! To add a law, write its file and give it a line in [`LAWS`].

mod calls;
mod context;
mod edits;
mod effects;
mod fields;
mod habit;
mod likeness;
mod once;
mod opaque;
mod places;
mod returns;
mod scope;
mod single_use;
mod types;

use std::borrow::Cow;
use std::sync::Arc;

use arbitrary::Unstructured;
use small21_gen::Choices;
use small21_gen::unknown::{Code, Site, Typing, edit_sites, sites};
use small21_interp::tree::{Node, Stmt, StmtKind, Walk};
use small21_interp::{Case, Program};

pub use self::habit::Habit;
pub use self::single_use::censuses;
use super::{Calibration, Check, Difference, Execution, Judgement, Property, Runner, TestCase};

/// How many sites of one program are tried for one law.
const MOST_TRIES: usize = 3;

pub const RETURN_LEAVES: &dyn Law = &returns::ReturnLeaves;

/// Each with its weight in a campaign. The forms of one law share its name.
pub const LAWS: &[(&dyn Law, usize)] = &[
    (&effects::EffectsAreKept, 12),
    (&opaque::Disguise::Call, 1),
    (&opaque::Disguise::Block, 2),
    (&opaque::Disguise::Sequence, 2),
    (&once::EvaluatedOnce, 2),
    (RETURN_LEAVES, 4),
    (&calls::CallsAreAlike, 1),
    (&scope::ScopeIsStatic, 3),
    (&places::NeighboursAreSpared, 1),
    (&fields::PartsAreApart, 3),
    (&context::Context::Block, 1),
    (&context::Context::Procedure, 1),
    (&context::Context::AfterAnother, 1),
    (&context::Context::AroundAnother, 1),
    (&types::TypesAreCheckedEvenly, 2),
];

pub trait Law: Sync {
    /// For `--skip-invariant`.
    fn name(&self) -> &'static str;

    fn statement(&self) -> &'static str;

    /// What went wrong, to follow `a program with While`.
    fn complaint(&self) -> &'static str;

    /// Edits the program at this position among its sites. With no bytes, it makes the mildest edit.
    /// Nothing, if the law has nothing to ask there.
    fn ready(&self, _: &mut Program, _site: usize, _: &mut Unstructured<'_>) -> Option<()> {
        Some(())
    }

    /// Whether [`Law::ready`] looks at the site.
    fn has_site(&self) -> bool {
        true
    }

    /// Whether it can be asked of a readied program, given what the operands were seen to do.
    fn suits(&self, _: &Program, _: &[Habit]) -> bool {
        true
    }

    fn twin(&self, program: &Program) -> Option<Program>;

    /// The runs are the program's and the twin's.
    fn judge(&self, runs: [&Execution; 2], runner: &mut Runner) -> Judgement;

    /// Whether it compares the variables of two programs that differ in frames, cells or steps. A construct
    /// that can tell those apart by design is spared all such laws.
    fn compares_variables(&self) -> bool {
        true
    }

    /// Whether a simple use that breaks it shows what the student meant, rather than a slip.
    fn is_design(&self, breach: &Breach) -> bool;

    /// Variants of one of her tests that can break the law only in a way that she has seen.
    fn as_seen_in(&self, _test: &Program) -> Vec<Program> {
        Vec::new()
    }

    fn property(&self) -> Property {
        Property::Invariant(self.name())
    }
}

/// A law that is broken in a simple use.
pub struct Breach<'b> {
    pub program: &'b Program,
    pub site: Option<&'b Site>,
    /// The harder of the two programs ended in an error.
    pub is_refusal: bool,
    /// The law held at this site in some other simple use.
    pub has_held: bool,
    /// The student's tests that have the construct.
    pub tests: &'b [&'b Program],
    pub typings: &'b [&'b Typing],
}

impl Breach<'_> {
    /// Whether her tests put such code at this site, so that she knows what it does there.
    /// Without tests there is no telling what she knows.
    fn may_have_tried(&self, is_such: impl Fn(&Code, &Program) -> bool) -> bool {
        let has_such = |test: &&Program| {
            let mut found = false;
            edit_sites(&mut (*test).clone(), |site, code| {
                found |= Some(site) == self.site && is_such(&code, test);
            });
            found
        };
        self.tests.is_empty() || self.tests.iter().any(has_such)
    }
}

pub fn is_law(name: &str) -> bool {
    LAWS.iter().any(|(law, _)| law.name().eq_ignore_ascii_case(name))
}

/// A law, as a check.
#[derive(Clone, Copy)]
pub struct Obeys(pub &'static dyn Law);

impl Obeys {
    /// A case at one of the program's sites, if the law has something to ask there.
    pub fn case(self, program: &Program, habits: &[Habit], bytes: &mut Unstructured<'_>) -> Option<TestCase> {
        let count = if self.0.has_site() { sites(program).len().max(1) } else { 1 };
        let first = bytes.below(count);
        (first..count).chain(0..first).take(MOST_TRIES).find_map(|site| {
            let mut readied = program.clone();
            self.0.ready(&mut readied, site, bytes)?;
            let applies = self.0.suits(&readied, habits) && self.programs(&readied).is_some();
            applies.then(|| TestCase::new(readied, Arc::new(self)))
        })
    }
}

impl Check for Obeys {
    fn property(&self) -> Property {
        self.0.property()
    }

    fn judge(&self, _: &TestCase, executions: &[Execution], runner: &mut Runner) -> Judgement {
        self.0.judge([&executions[0], &executions[1]], runner)
    }

    fn sentence(&self, subject: &str, _: &TestCase, _: &Difference) -> String {
        format!("{subject} {}", self.0.complaint())
    }

    fn statement(&self) -> Option<&str> {
        Some(self.0.statement())
    }

    fn programs<'p>(&self, program: &'p Program) -> Option<Vec<Cow<'p, Program>>> {
        let twin = self.0.twin(program).filter(|twin| twin != program && !returns_from_a_for(program))?;
        Some(vec![Cow::Borrowed(program), Cow::Owned(twin)])
    }

    fn obstacle(&self, calibration: &Calibration) -> Option<&'static str> {
        let lacks_procedures = calibration.config.dialect.is_small20();
        calibration.hides_variables().or(lacks_procedures.then_some("Small20 has no procedures or blocks"))
    }

    /// The form of the law that gives the saved twin, or else any that applies.
    fn restored(&self, case: &Case) -> Option<Arc<dyn Check>> {
        let forms = LAWS.iter().filter(|(law, _)| law.name() == self.0.name());
        let twins = forms.filter_map(|&(law, _)| Some((law, law.twin(&case.program)?.to_string())));
        let saved = case.twin.as_ref().map(Program::to_string);
        let (law, _) = twins.min_by_key(|(_, twin)| Some(twin) != saved.as_ref())?;
        Some(Arc::new(Obeys(law)))
    }
}

/// The published `for` leaves open what that does.
fn returns_from_a_for(program: &Program) -> bool {
    program.any_node(|node| match node {
        Node::Stmt(Stmt { kind: StmtKind::For(for_loop), .. }) => edits::has_return(&for_loop.body),
        _ => false,
    })
}
