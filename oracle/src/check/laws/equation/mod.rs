//! A law in one file's terms, as a check.
//!
//! Its test case is a carrier: a program with one node whose operands are the holes' code. Each side is
//! put in that node's place, so reducing the carrier reduces both programs in step.

mod instance;

use std::borrow::Cow;

use itertools::Itertools;
use small21_gen::rewrite::Renaming;
use small21_interp::syntax::SyntaxError;
use small21_interp::term::{HoleSort, Sort, Term, TermKind};
use small21_interp::tree::Operand;
use small21_interp::{Name, Program};

use super::{Law, typing};
use crate::check::twins::{self, Likeness};
use crate::check::{Check, Difference, End, Execution, Judgement, Property, Reason, Runner, TestCase};
use crate::target::Profile;

/// The name of a carrier's node, which no constructor can have.
pub(crate) const CARRIER: &str = "$";

pub(crate) struct Equation {
    pub name: Name,
    text: String,
    /// The unknown constructors in it.
    pub constructors: Vec<Name>,
    pub sides: [Operand; 2],
    /// The holes that code fills, in the order of the carrier's operands.
    pub holes: Vec<(Name, HoleSort)>,
    /// Those that one side uses twice.
    pub repeated_holes: Vec<Name>,
    name_holes: Vec<Name>,
    /// The strings that it spells out.
    strings: Vec<Name>,
}

fn holes(side: &Term) -> impl Iterator<Item = (Name, HoleSort)> {
    side.nodes()
        .filter_map(|node| if let TermKind::Hole(name, sort) = node.kind { Some((name, sort)) } else { None })
}

pub(crate) fn sentence(law: Name) -> String {
    format!(
        "The law `{law}` is broken: its left side, in the first program, does not do what its right side does \
         in the second."
    )
}

impl Equation {
    pub(super) fn new(law: &Law, text: &str, profile: &Profile) -> Result<Equation, SyntaxError> {
        let (sort, lifter) = (typing::sort_of_sides(&law.sides, &profile.grammar)?, profile.lifter());
        let lift = |side| match (sort, &profile.reshaping.lift(side)) {
            (Sort::Exp, side) => lifter.expr(side).map(Operand::Expr),
            (Sort::Dcl, side) => lifter.decls(side).map(Operand::Decls),
            (_, side) => lifter.stmt(side).map(Operand::Stmt),
        };
        let all = law.sides.iter().flat_map(holes).unique_by(|(name, _)| *name);
        let (names, code): (Vec<_>, Vec<_>) = all.partition(|(_, sort)| *sort == HoleSort::Name);
        let nodes = || law.sides.iter().flat_map(Term::nodes).map(|node| &node.kind);
        let is_used =
            |name: &Name| nodes().any(|kind| matches!(kind, TermKind::Con(used, _) if used == name));
        let repeated = |side| holes(side).map(|(name, _)| name).duplicates();
        Ok(Equation {
            name: law.name.as_str().into(),
            text: text.to_owned(),
            constructors: profile.unknown.iter().map(|unknown| unknown.name).filter(is_used).collect(),
            sides: [lift(&law.sides[0])?, lift(&law.sides[1])?],
            holes: code,
            repeated_holes: law.sides.iter().flat_map(repeated).collect(),
            name_holes: names.into_iter().map(|(name, _)| name).collect(),
            strings: nodes()
                .filter_map(|kind| if let TermKind::String(text) = kind { Some(*text) } else { None })
                .collect(),
        })
    }

    /// The reducer is blind, and a law says nothing of a hole whose code is ill-typed.
    fn has_failing_hole(&self, carrier: &Program, runner: &mut Runner) -> bool {
        let wanted = if runner.calibration.store_full.is_some() { End::StoreFull } else { End::Ok };
        self.trial_of_holes(carrier, runner.calibration.config).is_some_and(|it| runner.end_of(&it) != wanted)
    }
}

impl Check for Equation {
    fn property(&self) -> Property {
        Property::Law(self.name)
    }

    fn judge(&self, case: &TestCase, executions: &[Execution], runner: &mut Runner) -> Judgement {
        let by_name = Likeness::Variables(&Renaming::default());
        match twins::compare(self.property(), [&executions[1], &executions[0]], by_name, runner) {
            Judgement::Fails(_) if self.has_failing_hole(&case.program, runner) => {
                Judgement::Inconclusive(Reason::FailingHole)
            }
            judgement => judgement,
        }
    }

    fn sentence(&self, _: &str, _: &TestCase, _: &Difference) -> String {
        sentence(self.name)
    }

    fn statement(&self) -> Option<&str> {
        Some(&self.text)
    }

    fn programs<'p>(&self, carrier: &'p Program) -> Option<Vec<Cow<'p, Program>>> {
        Some(self.sides_in(carrier)?.map(Cow::Owned).into())
    }
}
