//! What a reduced program is made of: the rules that its run uses, and traits of its text.

use enumset::{EnumSet, EnumSetType, enum_set};
use small21_gen::reduce::{has_shadowing, without_effects};
use small21_interp::Program;
use small21_interp::machine::{Rule, Rules};
use small21_interp::tree::{BaseType, ExprKind, Node, StmtKind, Walk};

use crate::check::RustSide;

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
    pub fn of(program: &Program, rust_side: &RustSide) -> Ingredients {
        let (bare, has_effect) = without_effects(program);
        let run = rust_side.expect(&bare);
        let of_the_whole = [
            (Trait::SideEffect, has_effect),
            (Trait::Nesting, program.nesting().is_some()),
            (Trait::Shadowing, has_shadowing(&bare)),
            (Trait::Depth, levels(bare.node()) >= MANY_LEVELS),
            (Trait::Length, run.steps >= MANY_STEPS),
        ];
        let of_the_whole = of_the_whole.into_iter().filter_map(|(found, holds)| holds.then_some(found));
        Ingredients {
            rules: run.rules - Rule::OURS,
            traits: of_the_whole.chain(bare.gather(trait_of)).collect(),
        }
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

/// How deep its blocks and bodies are nested.
fn levels(node: Node<'_>) -> usize {
    let mut deepest = 0;
    node.children(|child| deepest = deepest.max(levels(child)));
    deepest + usize::from(matches!(node, Node::Block(_)))
}

fn trait_of(node: Node<'_>) -> Option<Trait> {
    match node {
        Node::Commands(commands) if commands.iter().any(|it| it.label.is_some()) => Some(Trait::Labels),
        // A bare sequence in a list is one more way to fold that list.
        Node::Stmts(stmts) if stmts.iter().any(|it| matches!(it.kind, StmtKind::Sequence(_))) => {
            Some(Trait::Nesting)
        }
        Node::Expr(expr) if matches!(expr.kind, ExprKind::Number(it) if it.unsigned_abs() > LARGE_NUMBER) => {
            Some(Trait::LargeNumber)
        }
        Node::Type(ty) if ty.base == BaseType::Void && ty.stars > 0 => Some(Trait::VoidPointer),
        _ => None,
    }
}
