//! The error that a program is to have, and the planter that will build it.

use arbitrary::Unstructured;
use enumset::EnumSet;
use small21_interp::tree::{Command, Decl, Expr, Stmt};
use small21_interp::{Error, Needs};

use super::Builder;
use crate::Choices;

/// Makes the faulty construct, or gives up if it cannot stand at this point.
pub(crate) type Emit<Node> = fn(&mut Builder, &mut Defects) -> Option<Node>;

#[derive(Clone, Copy)]
pub(crate) enum Site {
    Decl(Emit<Decl>),
    Stmt(Emit<Stmt>),
    Expr(Emit<Expr>),
    Place(Emit<Expr>),
    /// It marks the failing statement itself.
    Segment(Emit<Vec<Command>>),
}

pub(crate) struct Planter {
    pub needs: Needs,
    pub checks: &'static [Error],
    pub site: Site,
    /// It calls [`Defects::operand`] for something that is evaluated before any of its checks.
    pub evaluates_first: bool,
}

impl Planter {
    pub const fn new(checks: &'static [Error], site: Site) -> Planter {
        Planter { needs: Needs::Nothing, checks, site, evaluates_first: false }
    }

    pub const fn only(self, needs: Needs) -> Planter {
        Planter { needs, ..self }
    }

    pub const fn evaluating_first(self) -> Planter {
        Planter { evaluates_first: true, ..self }
    }
}

/// What is to be wrong with one construct.
pub(crate) struct Defects {
    /// The first check that fails.
    pub first: Error,
    pub all: EnumSet<Error>,
    /// A failing operand, which then comes before every check.
    pub failing_operand: Option<Expr>,
}

impl Defects {
    pub fn has(&self, error: Error) -> bool {
        self.all.contains(error)
    }

    pub fn has_failing_operand(&self) -> bool {
        self.failing_operand.is_some()
    }

    /// The operand that the construct evaluates before its checks.
    pub fn operand(&mut self, sound: impl FnOnce() -> Expr) -> Expr {
        self.failing_operand.take().unwrap_or_else(sound)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Plan {
    pub error: Error,
    pub planter: &'static Planter,
    /// Another faulty construct, around the planted expression, whose checks never get their turn.
    pub decoy: Option<&'static Planter>,
    /// How many suitable spots to pass first.
    pub wait: usize,
}

impl Plan {
    pub fn new(error: Error, planters: &[&'static Planter], bytes: &mut Unstructured<'_>) -> Option<Plan> {
        let planter = choose(planters, bytes, |planter| planter.checks.contains(&error))?;
        let wants_decoy = matches!(planter.site, Site::Expr(_)) && bytes.one_in(2);
        let decoy = wants_decoy.then(|| choose(planters, bytes, |planter| planter.evaluates_first)).flatten();
        let spots = match decoy.unwrap_or(planter).site {
            Site::Expr(_) => 32,
            Site::Stmt(_) => 9,
            Site::Decl(_) | Site::Place(_) => 6,
            Site::Segment(_) => 3,
        };
        Some(Plan { error, planter, decoy, wait: bytes.below(spots) })
    }

    pub fn site(&self) -> Site {
        self.decoy.unwrap_or(self.planter).site
    }
}

fn choose(
    planters: &[&'static Planter],
    bytes: &mut impl Choices,
    suits: impl Fn(&Planter) -> bool,
) -> Option<&'static Planter> {
    let mut suitable = planters.iter().filter(|planter| suits(planter));
    suitable.nth(bytes.below(suitable.clone().count())).copied()
}
