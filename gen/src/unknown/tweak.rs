//! Mutation of the operands that only unknown nodes have.

use arbitrary::Unstructured;
use small21_interp::Program;
use small21_interp::tree::{Node, NodeMut, Operand};

use crate::{Choices, rewrite};

/// Changes one operand of an unknown node that is neither an expression nor a statement.
pub fn tweak(program: &mut Program, bytes: &mut Unstructured<'_>) {
    let mut names = rewrite::declared_names(program);
    names.extend(rewrite::owned_texts(program).into_iter().map(|(_, text)| text));
    let is_data =
        |node: Node<'_>| matches!(node, Node::Operand(Operand::Text(_) | Operand::Int(_) | Operand::List(_)));
    let Some(NodeMut::Operand(operand)) = bytes.node_of(program, is_data) else { return };
    match operand {
        Operand::Text(text) => *text = bytes.one_of(&names),
        Operand::Int(number) => *number = bytes.between(-1, 4),
        Operand::List(items) if !items.is_empty() => {
            let position = bytes.below(items.len());
            match bytes.below(4) {
                0 => drop(items.remove(position)),
                1 => items.push(items[position].clone()),
                2 => items.swap(0, position),
                _ => items.clear(),
            }
        }
        _ => {}
    }
}
