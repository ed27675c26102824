//! Mutation of the operands that only unknown nodes have.

use arbitrary::Unstructured;
use small21_interp::tree::Operand;
use small21_interp::tree::visit::{Visit, VisitMut};
use small21_interp::{Name, Program};

use super::Texts;
use crate::{Choices, rewrite};

/// Changes one operand of an unknown node that is neither an expression nor a statement.
pub fn tweak(program: &mut Program, bytes: &mut Unstructured<'_>) {
    let mut texts = Texts::default();
    texts.program(program);
    let mut names = rewrite::declared_names(program);
    names.extend(texts.found.iter().map(|(_, text)| text));
    let mut tweaker = Tweaker { chosen: usize::MAX, seen: 0, names, bytes };
    tweaker.program(program);
    (tweaker.chosen, tweaker.seen) = (tweaker.bytes.below(tweaker.seen), 0);
    tweaker.program(program);
}

struct Tweaker<'b, 'd> {
    chosen: usize,
    seen: usize,
    names: Vec<Name>,
    bytes: &'b mut Unstructured<'d>,
}

impl VisitMut for Tweaker<'_, '_> {
    fn operand(&mut self, operand: &mut Operand) {
        if !matches!(operand, Operand::Text(_) | Operand::Int(_) | Operand::List(_)) {
            return self.walk_operand(operand);
        }
        self.seen += 1;
        match operand {
            _ if self.seen - 1 != self.chosen => self.walk_operand(operand),
            Operand::Text(text) if !self.names.is_empty() => *text = self.bytes.one_of(&self.names),
            Operand::Int(number) => *number = self.bytes.between(-1, 4),
            Operand::List(items) if !items.is_empty() => {
                let position = self.bytes.below(items.len());
                match self.bytes.below(4) {
                    0 => drop(items.remove(position)),
                    1 => items.push(items[position].clone()),
                    2 => items.swap(0, position),
                    _ => items.clear(),
                }
            }
            _ => {}
        }
    }
}
