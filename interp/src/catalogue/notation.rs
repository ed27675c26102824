//! Textbook constructs as a textbook prints them. This syntax is for reading only.

use itertools::Itertools;

use super::construct::{Position, Role, Sort};
use super::families::construct;
use crate::Program;
use crate::syntax::printer;
use crate::tree::{ExprKind, Operand, Unknown};

/// Puts `text_of(role)` in place of each `$role`. A part in `<< >>` is left out if a role in it has no text.
pub fn fill(template: &str, text_of: &dyn Fn(&str) -> Option<String>) -> String {
    let filled = |part: &str| {
        let mut pieces = part.split('$');
        let start = pieces.next()?.to_owned();
        pieces.try_fold(start, |text, piece| {
            let (role, rest) =
                piece.split_at(piece.find(|c: char| !c.is_alphanumeric()).unwrap_or(piece.len()));
            Some(text + &text_of(role)? + rest)
        })
    };
    template.split("<<").flat_map(|part| part.splitn(2, ">>")).filter_map(filled).collect()
}

pub fn in_notation(program: &Program) -> String {
    printer::in_notation(program, notation)
}

fn notation(unknown: &Unknown, text_of: &dyn Fn(&Operand) -> String) -> Option<String> {
    let construct = construct(&unknown.name)?;
    let text_of = |operand: &Operand| match operand {
        Operand::Expr(expr)
            if construct.position == Position::Expr && matches!(expr.kind, ExprKind::Binary(..)) =>
        {
            format!("({})", text_of(operand))
        }
        _ => text_of(operand),
    };
    Some(write(&construct.notation, &construct.roles, &unknown.operands, &text_of))
}

fn write(
    template: &str,
    roles: &[Role],
    operands: &[Operand],
    text_of: &dyn Fn(&Operand) -> String,
) -> String {
    fill(template, &|name| {
        let (role, operand) =
            roles.iter().zip(operands).find(|(role, it)| role.name == name && !it.is_absent())?;
        let (Sort::List(list), Operand::List(items)) = (&role.sort, operand) else {
            return Some(text_of(operand));
        };
        let item = |item: &Operand| match item {
            Operand::Tuple(parts) => write(list.notation, &list.roles, parts, text_of),
            _ => text_of(item),
        };
        Some(items.iter().map(item).join(list.separator))
    })
}
