//! From a program with textbook constructs to one with general forms, under each setting that is open.

use std::mem::take;

use itertools::Itertools;

use super::choice::{Pick, Setting, Settings};
use super::construct::{Construct, Position};
use super::families::{FAMILIES, construct};
use super::operands::Operands;
use super::passing::pass_by_thunks;
use crate::Program;
use crate::tree::{
    BaseType, DeclKind, ExprKind, Formal, Mode, NodeMut, Operand, Stmt, StmtKind, Type, Unknown, Walk,
};

pub fn constructs_in(program: &Program) -> Vec<&'static Construct> {
    program.unknown_names().into_iter().filter_map(|name| construct(&name)).collect()
}

/// Each setting of the choices that matter, with the translation. There is none if the program has no one meaning.
pub fn translations<'s>(
    program: &'s Program,
    open: &'s Settings,
) -> impl Iterator<Item = (Vec<Pick>, Option<Program>)> + 's {
    let mut next = Some(Setting::first(open));
    std::iter::from_fn(move || {
        let (mut setting, mut translated) = (next.take()?, program.clone());
        translate(&mut translated, &mut setting);
        next = setting.next();
        Some((setting.picks, (!setting.is_unspecified).then_some(translated)))
    })
}

fn translate(program: &mut Program, setting: &mut Setting) {
    FAMILIES.iter().filter_map(|family| family.rearrange).for_each(|rearrange| rearrange(program, setting));
    let mut has_exit = false;
    program.edit_bottom_up(|node| {
        has_exit |= matches!(&node, NodeMut::Stmt(Stmt { kind: StmtKind::Unknown(it), .. }) if it.operands.is_empty());
        translate_node(node, setting);
    });
    if !has_exit {
        return;
    }
    // `break` and `continue` have waited for a construct around them, and these have found none.
    program.edit(|node| {
        if let NodeMut::Stmt(stmt) = node
            && let StmtKind::Unknown(exit) = &mut stmt.kind
            && let Some(Operand::Stmt(stray)) = apply(exit, Position::Stmt, setting)
        {
            *stmt = stray;
        }
    });
}

fn translate_node(node: NodeMut<'_>, setting: &mut Setting) {
    match node {
        NodeMut::Stmt(stmt) => {
            if let StmtKind::Unknown(unknown) = &mut stmt.kind
                && !unknown.operands.is_empty()
                && let Some(Operand::Stmt(translated)) = apply(unknown, Position::Stmt, setting)
            {
                *stmt = translated;
            }
        }
        NodeMut::Expr(expr) => {
            if let ExprKind::Unknown(unknown) = &mut expr.kind
                && let Some(Operand::Expr(translated)) = [Position::Expr, Position::Argument]
                    .into_iter()
                    .find_map(|it| apply(unknown, it, setting))
            {
                *expr = translated;
            }
        }
        NodeMut::Type(Type { base, .. }) => {
            if let BaseType::Unknown(unknown) = base
                && let Some(Operand::Type(translated)) = apply(unknown, Position::Type, setting)
            {
                *base = translated.base;
            }
        }
        NodeMut::Decls(decls) => {
            for mut decl in take(&mut decls.items) {
                match &mut decl.kind {
                    DeclKind::Unknown(unknown) => match apply(unknown, Position::Decl, setting) {
                        Some(Operand::Decls(translated)) => decls.extend(translated.items),
                        _ => decls.push(decl),
                    },
                    DeclKind::Proc(proc)
                        if proc.formals.iter().any(|it| matches!(it.mode, Mode::Unknown(_))) =>
                    {
                        pass_by_thunks(proc, setting, |Formal { mode, ty, name }, argument, setting| {
                            let Mode::Unknown(mut mode) = mode else { return None };
                            mode.operands.extend([Operand::Type(ty), Operand::Text(name), argument.into()]);
                            let Operand::Body(parts) = apply(&mut mode, Position::Formal, setting)? else {
                                return None;
                            };
                            Some(parts)
                        });
                        decls.push(decl);
                    }
                    _ => decls.push(decl),
                }
            }
        }
        _ => {}
    }
}

/// Nothing, if it is no textbook construct of that position, or its operands are not the construct's.
fn apply(unknown: &mut Unknown, position: Position, setting: &mut Setting) -> Option<Operand> {
    let construct = construct(&unknown.name).filter(|construct| construct.position == position)?;
    setting.construct = construct.name;
    let operands =
        take(&mut unknown.operands).into_iter().pad_using(construct.roles.len(), |_| Operand::ABSENT);
    let translated = (construct.translation)(&mut Operands(operands.collect_vec().into_iter()), setting);
    setting.give_up_if(translated.is_none());
    translated
}
