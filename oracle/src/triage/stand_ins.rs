//! What the reducer may put in place of other constructs.
//!
//! A stand-in that the target gets wrong by itself would pull every other fault into its own finding.
//! So each is tried alone first.

use enumset::EnumSet;
use small21_gen::reduce::without_effects;
use small21_interp::machine::{Rule, Rules};
use small21_interp::{Error, Program, syntax};

use super::Triage;
use super::ingredients::SCAFFOLDING;
use crate::check::Expectation;
use crate::target::RunLimits;

#[derive(Clone, Copy, Debug)]
pub(super) struct StandIns {
    rules: Rules,
    /// Errors that a wrong state can lead to from afar, and that show what was run.
    pub witnesses: EnumSet<Error>,
    effects: bool,
}

impl StandIns {
    /// Whether a candidate uses no rule, beyond stand-ins, that `original` did not.
    pub fn admit(self, candidate: &Program, expected: &Expectation, original: &Expectation) -> bool {
        expected.rules.is_subset(original.rules | self.rules)
            && (self.effects || !without_effects(candidate).1)
    }
}

impl Triage {
    pub(super) fn stand_ins(&mut self) -> StandIns {
        let known = self.stand_ins.unwrap_or_else(|| self.try_stand_ins());
        *self.stand_ins.insert(known)
    }

    fn try_stand_ins(&mut self) -> StandIns {
        let mut witnesses = EnumSet::only(Error::StoreFull);
        if self.agrees_on(&["int x = u;", "u();", "u = 0;", "var int x = u;"]) {
            witnesses |= Error::Unbound;
        }
        if self.agrees_on(&["int x; int y = x;", "var int x; var int y = x;"]) {
            witnesses |= Error::UndefinedRead;
        }
        let effects = self.agrees_on(&[
            "int f(int x) { return x; } int y = f(1); y = f(0);",
            "bool f(bool x) { return x; } bool y = f(true); y = f(false);",
            "var int x; var int y = (x = 1);",
        ]);
        let mut rules = SCAFFOLDING | Rule::Apply | Rule::StaticScope;
        if self.agrees_on(&["int x = 1 + 0; bool y = 0 < 0;", "var int x = 1 + 0; var bool y = 0 < 0;"]) {
            rules |= Rule::Plus | Rule::Less;
        }
        StandIns { rules, witnesses, effects }
    }

    pub(super) fn differs(&mut self, program: Program) -> bool {
        let case = self.comparator.rust_side.case(program);
        self.comparator.judge(&case, RunLimits::NORMAL).difference().is_some()
    }

    /// A body that is written for the other base does not count.
    fn agrees_on(&mut self, bodies: &[&str]) -> bool {
        let dialect = self.comparator.rust_side.config.dialect;
        let mut programs =
            bodies.iter().filter_map(|body| syntax::parse(&format!("Program p {{ {body} }}"), dialect).ok());
        programs.all(|program| !self.differs(program))
    }
}
