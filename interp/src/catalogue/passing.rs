//! A procedure that has a textbook formal takes all of its arguments as thunks. Its first declarations then pass
//! them, from the left, and its last statements copy results back.

use std::mem::take;

use super::choice::{Setting, choices};
use crate::form::{self, var};
use crate::tree::{Block, Decl, Expr, Formal, Mode, Proc, Stmt, Type};

choices! {
    CopyOrder "order" {
        FromTheLeft "Several are copied back from the left.",
        FromTheRight "Several are copied back from the right.",
    }
}

/// `textbook` gives the two parts for a formal that is not the core's, from its argument.
pub(super) fn pass_by_thunks(
    proc: &mut Proc,
    setting: &mut Setting,
    mut textbook: impl FnMut(Formal, Expr, &mut Setting) -> Option<Block>,
) {
    let (mut first, mut last) = (Vec::new(), Vec::new());
    for formal in &mut proc.formals {
        let thunk = Formal { mode: form::thunk(), ty: Type::INT, name: setting.temporary() };
        let argument = var(thunk.name);
        let formal = std::mem::replace(formal, thunk);
        match formal.mode {
            Mode::Value => first.push(Decl::var(formal.ty, formal.name, Some(argument))),
            Mode::Ref => {
                first.extend(checked(form::alias(formal.name, argument), var(formal.name), formal.ty))
            }
            Mode::Unknown(_) => match textbook(formal, argument, setting) {
                Some(Block { decls, stmts }) => {
                    first.extend(decls.items);
                    last.extend(
                        (!stmts.is_empty()).then(|| (setting.construct, Stmt::sequence(stmts.items))),
                    );
                }
                None => setting.give_up_if(true),
            },
        }
    }
    if let [(construct, _), _, ..] = last[..]
        && setting.pick_of::<CopyOrder>(construct) == CopyOrder::FromTheRight
    {
        last.reverse();
    }
    proc.body.decls.splice(0..0, first);
    let body = Stmt::sequence(take(&mut proc.body.stmts).items);
    proc.body.stmts.push(form::after(body, Stmt::sequence(last.into_iter().map(|(_, it)| it).collect())));
}

/// A declaration, and the check that what it declared has this type.
pub(super) fn checked(decl: Decl, declared: Expr, ty: Type) -> [Decl; 2] {
    [decl, form::run(form::unless(form::has_type(declared, ty), form::refuse()))]
}
