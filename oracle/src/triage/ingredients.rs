//! What a reduced program is made of: the rules that its run uses, and traits of its text.

use enumset::{EnumSet, EnumSetType, enum_set};
use small21_gen::reduce::{has_shadowing, without_effects};
use small21_interp::Program;
use small21_interp::machine::{Rule, Rules};
use small21_interp::tree::visit::Visit;
use small21_interp::tree::{BaseType, Block, Command, Expr, ExprKind, Seq, Stmt, StmtKind, Type};

use crate::compare::Judge;

/// What any small program is made of. It says something only where there is nothing else.
pub(super) const SCAFFOLDING: Rules = enum_set!(
    Rule::Number
        | Rule::Bool
        | Rule::Empty
        | Rule::BareVar
        | Rule::Var
        | Rule::Name
        | Rule::Proc
        | Rule::Assign
        | Rule::Array
        | Rule::Block
        | Rule::OuterName
        | Rule::Return
        | Rule::Call
        | Rule::ByValue
);

/// Sizes that only a fault about size keeps in a reduced program.
const LARGE_NUMBER: u64 = 1 << 20;
const MANY_LEVELS: usize = 3;
const MANY_STEPS: u64 = 20;

#[derive(Debug, EnumSetType, strum::Display)]
#[strum(serialize_all = "kebab-case")]
pub(super) enum Trait {
    SideEffect,
    LargeNumber,
    /// A list that is not folded to the right.
    Nesting,
    Shadowing,
    Depth,
    Length,
    Labels,
    VoidPointer,
}

impl Trait {
    /// So few faults need one of these that two programs which both do are taken for one fault.
    pub const RARE: EnumSet<Trait> = enum_set!(
        Trait::Nesting | Trait::Shadowing | Trait::Depth | Trait::Length | Trait::Labels | Trait::VoidPointer
    );
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Ingredients {
    pub rules: Rules,
    pub traits: EnumSet<Trait>,
}

impl Ingredients {
    pub fn of(program: &Program, judge: &Judge) -> Ingredients {
        let (bare, has_effect) = without_effects(program);
        let run = judge.expect(&bare);
        let mut text = Text::default();
        text.program(&bare);
        text.note(Trait::SideEffect, has_effect);
        text.note(Trait::Nesting, program.nesting().is_some());
        text.note(Trait::Shadowing, has_shadowing(&bare));
        text.note(Trait::Length, run.steps >= MANY_STEPS);
        Ingredients { rules: run.rules - Rule::OURS, traits: text.traits }
    }

    /// A call is a call, in a statement or in an expression.
    pub fn generalised(self) -> Ingredients {
        let call = if self.rules.contains(Rule::Apply) { Rule::Call.into() } else { Rules::empty() };
        Ingredients { rules: (self.rules - Rule::Apply) | call, ..self }
    }

    pub fn without(self, other: Ingredients) -> Ingredients {
        Ingredients { rules: self.rules - other.rules, traits: self.traits - other.traits }
    }

    pub fn without_scaffolding(self) -> Ingredients {
        Ingredients { rules: self.rules - SCAFFOLDING, ..self }
    }

    pub fn is_scaffolding(self) -> bool {
        self.without_scaffolding() == Ingredients::default()
    }

    pub fn names(self) -> Vec<String> {
        let rules = self.rules.iter().map(|rule| rule.to_string());
        rules.chain(self.traits.iter().map(|each| each.to_string())).collect()
    }
}

#[derive(Default)]
struct Text {
    traits: EnumSet<Trait>,
    /// The blocks and bodies around the node being visited.
    levels: usize,
}

impl Text {
    fn note(&mut self, found: Trait, holds: bool) {
        if holds {
            self.traits |= found;
        }
    }
}

impl Visit for Text {
    fn commands(&mut self, commands: &Seq<Command>) {
        self.note(Trait::Labels, commands.iter().any(|command| command.label.is_some()));
        self.walk_commands(commands);
    }

    fn block(&mut self, block: &Block) {
        self.levels += 1;
        self.note(Trait::Depth, self.levels >= MANY_LEVELS);
        self.decls(&block.decls);
        self.stmts(&block.stmts);
        self.levels -= 1;
    }

    /// A bare sequence in a list is one more way to fold that list.
    fn stmts(&mut self, stmts: &Seq<Stmt>) {
        self.note(Trait::Nesting, stmts.iter().any(|stmt| matches!(stmt.kind, StmtKind::Sequence(_))));
        self.walk_stmts(stmts);
    }

    fn expr(&mut self, expr: &Expr) {
        let is_large = matches!(expr.kind, ExprKind::Number(number) if number.unsigned_abs() > LARGE_NUMBER);
        self.note(Trait::LargeNumber, is_large);
        self.walk_expr(expr);
    }

    fn ty(&mut self, ty: &Type) {
        self.note(Trait::VoidPointer, ty.base == BaseType::Void && ty.stars > 0);
    }
}
