//! The typings that a construct might have: those to try first, wider ones, and near misses.

use std::collections::HashSet;
use std::sync::Arc;

use arbitrary::Unstructured;
use itertools::Itertools;
use strum::VariantArray;

use super::{Access, Construct, Context, Fill, Holder, Position, Slot, Typing, Use, ValueKind, Vocabulary};
use crate::{Choices, with_seeded_bytes};

const MOST_MEMBERS: usize = 3;

impl Typing {
    /// If this gives a name a meaning that `narrower` does not, the same with a contrary meaning.
    /// Should that work as well, the statements that use the name never run.
    pub fn control(&self, narrower: &Typing) -> Option<Typing> {
        let slot = (0..self.fills.len()).find(|&slot| self.fills[slot] != narrower.fills[slot])?;
        let Fill::Fresh(Some(Use(_, kind))) = self.fills[slot] else { return None };
        let contrary = if kind == ValueKind::Procedure { ValueKind::Int } else { ValueKind::Procedure };
        let mut control = self.clone();
        control.fills[slot] = Fill::Fresh(Some(Use(Access::Read, contrary)));
        self.construct.has_statements().then_some(control)
    }

    /// Where any string will do, takes one from the student's tests.
    pub fn use_words(&mut self) {
        let open = self
            .fills
            .iter_mut()
            .filter(|fill| **fill == Fill::Fresh(None) && !self.construct.words.is_empty());
        open.for_each(|fill| *fill = Fill::Word);
    }
}

/// One specimen among plain numbers or its own members, as in `m[i][j]` and `r.f`. Those shapes are too common to
/// leave to chance.
fn around_a_specimen(construct: &Arc<Construct>, options: &[Vec<Fill>], contexts: &[Context]) -> Vec<Typing> {
    let others = |wanted| {
        let fill = |fills: &Vec<Fill>| if fills.contains(&wanted) { wanted } else { fills[0] };
        options.iter().map(fill).collect::<Vec<_>>()
    };
    let mut typings = Vec::new();
    let plain = [Fill::Member(0), Fill::Fresh(None)].map(others).into_iter().dedup();
    for (plain, (slot, fills)) in plain.cartesian_product(options.iter().enumerate()) {
        for &fill in fills.iter().filter(|fill| matches!(fill.value_kind(), Some(ValueKind::New(_)))) {
            let mut fills = plain.clone();
            fills[slot] = fill;
            let suits =
                |kind| matches!(kind, ValueKind::Int | ValueKind::Bool) || Some(kind) == fill.value_kind();
            let contexts = contexts.iter().filter(|context| context.value_kind().is_none_or(suits));
            typings.extend(contexts.map(|&context| Typing::new(construct, fills.clone(), context)));
        }
    }
    typings
}

impl Vocabulary {
    fn value_kinds(&self) -> impl Iterator<Item = ValueKind> + Clone {
        let core = [ValueKind::Int, ValueKind::Bool, ValueKind::Ints, ValueKind::Bools];
        let grid = self.has_grids.then_some(ValueKind::Grid);
        core.into_iter().chain(grid).chain((0..self.specimens.len()).map(ValueKind::New))
    }

    fn typed_kinds(&self) -> impl Iterator<Item = ValueKind> + Clone {
        self.value_kinds().filter(|&kind| self.written(kind).is_some())
    }

    fn has_values(&self, kind: ValueKind) -> bool {
        self.typings.iter().any(|typing| typing.gives(Access::Read, kind))
    }

    /// A variable is both a place and a value, so it stands for both until it is widened.
    fn fills(&self, construct: &Construct, slot: &Slot) -> Vec<Fill> {
        let named = self.value_kinds().chain([ValueKind::Function, ValueKind::Procedure]);
        match slot {
            Slot::Expr if construct.position == Position::Holder => {
                self.value_kinds().map(Fill::Place).collect()
            }
            Slot::Expr => {
                let nameless =
                    self.has_values(ValueKind::Nameless).then_some(Fill::Value(ValueKind::Nameless));
                named.map(Fill::Place).chain(nameless).chain([Fill::Literal, Fill::Missing]).collect()
            }
            Slot::Text => {
                let members = self.specimens.iter().map(|specimen| specimen.members.len()).max();
                let members = (0..members.unwrap_or(0).min(MOST_MEMBERS)).map(Fill::Member);
                let word = construct.words.first().map(|_| Fill::Word);
                let others = named.map(Fill::Name).chain(members).chain(word).chain([Fill::Label]);
                [Fill::Fresh(None)].into_iter().chain(others).collect()
            }
            Slot::Type => self.typed_kinds().map(Fill::Type).chain([Fill::Void]).collect(),
            Slot::Formals | Slot::Args => vec![Fill::Number(1), Fill::Number(0)],
            Slot::Tag(tags) => (0..tags.len()).map(Fill::Number).collect(),
            Slot::Stmt | Slot::Decls | Slot::Body => vec![Fill::Any],
        }
    }

    fn contexts(&self, construct: &Construct) -> Vec<Context> {
        let typed = self.typed_kinds();
        match construct.position {
            Position::Expr => {
                let uses = typed.flat_map(|kind| [Use(Access::Read, kind), Use(Access::Write, kind)]);
                uses.map(Context::Gives).collect()
            }
            Position::Mode => {
                let formals = |kind| [None, Some(Access::Write)].map(|access| Context::Formal(kind, access));
                typed.flat_map(formals).collect()
            }
            Position::Holder => {
                let is_own = |kind: &ValueKind| matches!(kind, ValueKind::New(own) if self.specimens[*own].kind == construct.name);
                let held = |kind| Holder::VARIANTS.iter().map(move |&holder| Context::Held(kind, holder));
                typed.filter(is_own).flat_map(held).collect()
            }
            _ => vec![Context::Plain],
        }
    }

    /// The contexts in which an expression's value can be seen.
    pub fn readings(&self) -> Vec<Context> {
        self.typed_kinds().map(|kind| Context::Gives(Use(Access::Read, kind))).collect()
    }

    /// Every combination of fills and context, or the likeliest and a seeded sample if there are more than `most`.
    pub fn candidates(&self, construct: &Arc<Construct>, most: usize, seed: u64) -> Vec<Typing> {
        let options: Vec<_> = construct.slots.iter().map(|slot| self.fills(construct, slot)).collect();
        let contexts = self.contexts(construct);
        let total = options.iter().fold(contexts.len(), |total, fills| total.saturating_mul(fills.len()));
        if total <= most {
            let numbered = |number: usize| {
                let mut rest = number / contexts.len();
                let digit = |fills: &Vec<Fill>| {
                    let fill = fills[rest % fills.len()];
                    rest /= fills.len();
                    fill
                };
                Typing::new(construct, options.iter().map(digit).collect(), contexts[number % contexts.len()])
            };
            return (0..total).map(numbered).collect();
        }
        let mut seen = HashSet::new();
        let drawn = (0..4 * most as u64).map(|draw| {
            with_seeded_bytes(seed, draw, |bytes| self.likely(construct, &options, &contexts, bytes))
        });
        let all = around_a_specimen(construct, &options, &contexts).into_iter().take(most / 2).chain(drawn);
        all.filter(|typing| seen.insert((typing.fills.clone(), typing.context))).take(most).collect()
    }

    /// Real constructs mix `int` and `bool` with one other kind of value at most. Most of their operands are of
    /// the plainest kind, which is the first on offer.
    fn likely(
        &self,
        construct: &Arc<Construct>,
        options: &[Vec<Fill>],
        contexts: &[Context],
        bytes: &mut Unstructured<'_>,
    ) -> Typing {
        fn draw<T: Copy>(all: &[T], suits: impl Fn(T) -> bool, bytes: &mut Unstructured<'_>) -> T {
            if bytes.one_in(3) {
                return all[0];
            }
            let suitable: Vec<_> = all.iter().copied().filter(|&each| suits(each)).collect();
            bytes.one_of(if suitable.is_empty() || all.len() < 3 { all } else { &suitable })
        }
        let other = bytes.one_of(&self.value_kinds().collect::<Vec<_>>());
        let is_plain = !bytes.one_in(4);
        let suits = |kind| [ValueKind::Int, ValueKind::Bool, other].contains(&kind);
        let suits_fill = |fill: Fill| match fill {
            Fill::Literal | Fill::Missing | Fill::Label | Fill::Void => !is_plain,
            _ => fill.value_kind().is_none_or(suits),
        };
        let fills = options.iter().map(|fills| draw(fills, suits_fill, bytes)).collect();
        Typing::new(construct, fills, draw(contexts, |context| context.value_kind().is_none_or(suits), bytes))
    }

    /// Typings that differ in one slot or in the context, and admit more. The widest come first.
    pub fn widenings(&self, typing: &Typing) -> Vec<Typing> {
        let mut wider = Vec::new();
        for slot in 0..typing.fills.len() {
            for fill in self.wider_fills(typing, slot) {
                let mut widened = typing.clone();
                widened.fills[slot] = fill;
                wider.push(widened);
            }
        }
        let contexts = match typing.context {
            Context::Gives(Use(Access::Read | Access::Write, kind)) => {
                vec![Context::Gives(Use(Access::Both, kind))]
            }
            Context::Formal(kind, None) => [Access::Both, Access::Read, Access::Write]
                .map(|access| Context::Formal(kind, Some(access)))
                .into(),
            Context::Formal(kind, Some(Access::Write)) => {
                vec![Context::Formal(kind, Some(Access::Both))]
            }
            _ => Vec::new(),
        };
        wider.extend(contexts.into_iter().map(|context| Typing { context, ..typing.clone() }));
        wider
    }

    fn wider_fills(&self, typing: &Typing, slot: usize) -> Vec<Fill> {
        match typing.fills[slot] {
            Fill::Place(kind @ (ValueKind::Int | ValueKind::Bool)) => vec![Fill::Value(kind)],
            Fill::Place(kind @ ValueKind::New(_)) if self.has_values(kind) => {
                vec![Fill::Value(kind)]
            }
            Fill::Literal | Fill::Missing | Fill::Place(ValueKind::Function | ValueKind::Procedure) => {
                vec![Fill::Value(ValueKind::Int)]
            }
            Fill::Name(_) | Fill::Member(_) | Fill::Word | Fill::Label => vec![Fill::Fresh(None)],
            Fill::Fresh(None) => {
                self.meanings(typing).into_iter().map(|meaning| Fill::Fresh(Some(meaning))).collect()
            }
            Fill::Any
                if typing.construct.position == Position::Decl
                    && typing.construct.slots[slot] == Slot::Decls =>
            {
                [Access::Both, Access::Read]
                    .map(|access| Fill::Fresh(Some(Use(access, ValueKind::Int))))
                    .into()
            }
            _ => Vec::new(),
        }
    }

    /// What a new name might be, as far as a probe has a place to use it.
    fn meanings(&self, typing: &Typing) -> Vec<Use> {
        let construct = &typing.construct;
        if construct.position != Position::Decl && !construct.has_statements() {
            let kinds = match typing.fills.last().filter(|_| construct.may_bind_in_last_operand()) {
                Some(Fill::Value(ValueKind::Bool)) => vec![ValueKind::Bool, ValueKind::Int],
                Some(&Fill::Value(kind)) => vec![kind],
                _ => Vec::new(),
            };
            return kinds.into_iter().map(|kind| Use(Access::Read, kind)).collect();
        }
        let own = typing.specimen().map(ValueKind::New).filter(|&kind| self.written(kind).is_some());
        let cells = [ValueKind::Int, ValueKind::Bool, ValueKind::OneInt].into_iter().chain(own);
        let accesses = [Access::Both, Access::Read, Access::Write].into_iter();
        let uses = accesses.flat_map(|access| cells.clone().map(move |kind| Use(access, kind)));
        uses.chain([Use(Access::Read, ValueKind::Procedure), Use(Access::Read, ValueKind::Function)])
            .collect()
    }

    /// A typing that is most likely wrong: `near` with one change, or any at all.
    pub fn deviant(
        &self,
        construct: &Arc<Construct>,
        near: Option<&Typing>,
        bytes: &mut Unstructured<'_>,
    ) -> Option<Typing> {
        let contexts = self.contexts(construct);
        let context = *contexts.get(bytes.below(contexts.len()))?;
        let mut typing = near.cloned().unwrap_or_else(|| {
            let fills = construct.slots.iter().map(|slot| self.odd_fill(construct, slot, bytes));
            Typing::new(construct, fills.collect(), context)
        });
        match bytes.below(construct.slots.len() + 1).checked_sub(1) {
            Some(slot) => {
                let swapped = typing.fills[slot].of_the_other_type().filter(|_| bytes.one_in(2));
                typing.fills[slot] =
                    swapped.unwrap_or_else(|| self.odd_fill(construct, &construct.slots[slot], bytes));
                // An operand that is not checked may come out as the result, which its context would then refuse.
                let kind = typing.fills[slot]
                    .value_kind()
                    .filter(|_| construct.position == Position::Expr && bytes.one_in(2));
                typing.context = kind.map_or(typing.context, |kind| Context::Gives(Use(Access::Read, kind)));
            }
            None => (typing.context, typing.within) = (context, None),
        }
        Some(typing)
    }

    /// `EE` is never tried against a construct's will: the core does not take it as an operand either.
    fn odd_fill(&self, construct: &Construct, slot: &Slot, bytes: &mut Unstructured<'_>) -> Fill {
        let mut fills = self.fills(construct, slot);
        fills.retain(|fill| *fill != Fill::Missing);
        match slot {
            Slot::Expr => fills.extend([
                Fill::Value(ValueKind::Int),
                Fill::Value(ValueKind::Bool),
                Fill::Place(ValueKind::OneInt),
            ]),
            Slot::Text => {
                let kind = [
                    ValueKind::Int,
                    ValueKind::Bool,
                    ValueKind::Ints,
                    ValueKind::Function,
                    ValueKind::Procedure,
                ];
                fills.extend(kind.map(|kind| Fill::Fresh(Some(Use(Access::Both, kind)))));
                fills.push(Fill::Name(ValueKind::OneInt));
            }
            _ => {}
        }
        bytes.one_of(&fills)
    }
}
