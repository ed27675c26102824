//! What `return`, `goto`, `break` and `continue` do in a construct's statement. Every family has these choices.

use super::choice::{Setting, choices};
use super::family::Family;
use crate::form;
use crate::tree::{Flow, Name, NodeMut, Stmt, StmtKind, Walk};

choices! {
    /// `Banned` is refused even where it is not reached.
    Return "return" {
        Works "A return inside ends the procedure.",
        Refused "A return inside is refused.",
        Banned "It may not hold a return.",
    }
    Goto "goto" {
        Works "",
        Refused "A goto inside is refused.",
        Banned "It may not hold a goto.",
    }
    Break "break" {
        Ends "A break inside ends it.",
        Passes "",
        Refused "",
    }
    Continue "continue" {
        NextTurn "A continue inside ends the turn.",
        Passes "",
        Refused "",
    }
    /// For a construct that is no target of `break` or `continue`.
    Passage "exits" {
        Pass "",
        Refused "",
    }
}

/// The tags that a construct handles, if `break` and `continue` can mean it.
#[derive(Clone, Copy, Default)]
pub(super) struct Targets {
    pub on_break: Option<Name>,
    pub on_continue: Option<Name>,
}

/// A `break` or a `continue` that is not for this construct stays as it is, for one further out.
pub(super) fn enclosed(mut body: Stmt, targets: Targets, setting: &mut Setting) -> Stmt {
    body.walk_mut(|node| match node {
        NodeMut::Stmt(stmt) => {
            if let Some(replacement) = replacement(stmt, targets, setting) {
                *stmt = replacement;
            }
            Flow::Enter
        }
        NodeMut::Decl(_) | NodeMut::Expr(_) => Flow::Skip,
        _ => Flow::Enter,
    });
    body
}

/// The same, for a construct that neither is for.
pub(super) fn inside(body: Stmt, setting: &mut Setting) -> Stmt {
    enclosed(body, Targets::default(), setting)
}

fn replacement(stmt: &Stmt, targets: Targets, setting: &mut Setting) -> Option<Stmt> {
    let is_refused = match &stmt.kind {
        StmtKind::Return(value) => {
            let choice = setting.pick::<Return>();
            setting.give_up_if(choice == Return::Banned);
            if let Some(value) = value.clone().filter(|_| choice != Return::Works) {
                // The refusal may come before or after the value, which matters if that raises an exception.
                let refusal = form::scope(vec![form::value("%returned", value)], form::refuse());
                return Some(form::handle(refusal, vec![(None, form::unspecified())]));
            }
            choice != Return::Works
        }
        StmtKind::Goto(_) => {
            let choice = setting.pick::<Goto>();
            setting.give_up_if(choice == Goto::Banned);
            choice != Goto::Works
        }
        StmtKind::Unknown(exit) => match (exit.name.as_str(), targets.on_break, targets.on_continue) {
            ("break", Some(tag), _) if setting.is(Break::Ends) => return Some(form::raise(tag, None)),
            ("break", Some(_), _) => setting.is(Break::Refused),
            ("continue", _, Some(tag)) if setting.is(Continue::NextTurn) => {
                return Some(form::raise(tag, None));
            }
            ("continue", _, Some(_)) => setting.is(Continue::Refused),
            ("break" | "continue", ..) => setting.is(Passage::Refused),
            _ => false,
        },
        _ => false,
    };
    is_refused.then(form::refuse)
}

/// A loop, whose `turn` is given the body and the statement that ends the loop.
pub(super) fn looping(body: Stmt, setting: &mut Setting, turn: impl FnOnce(Stmt, Stmt) -> Vec<Stmt>) -> Stmt {
    let (end, next) = (setting.temporary(), setting.temporary());
    let body = enclosed(body, Targets { on_break: Some(end), on_continue: Some(next) }, setting);
    let turn = turn(form::until_raised(next, body), form::raise(end, None));
    form::until_raised(end, form::forever(Stmt::sequence(turn)))
}

impl Family {
    /// `usage` is a statement that runs `BODY`, after the declarations `before`.
    pub(super) fn exits_from(&mut self, conditions: &str, before: &str, usage: &str) -> &mut Family {
        let around = |body: &str| usage.replace("BODY", body);
        for body in ["if (false) return 5;", "[ y = y + 1; return 5; ]"] {
            self.probe_if(conditions, format!("{before} int g() {{ {} return 7; }} x = g();", around(body)));
        }
        for body in ["if (false) goto end;", "[ y = y + 1; goto end; ]"] {
            self.probe_if(conditions, format!("{before} {} x = 5; end: t = 1;", around(body)));
        }
        self
    }

    /// The same for a loop, in which `BODY` runs three times. It may also show `break` and `continue`.
    pub(super) fn exits_from_loop(&mut self, usage: &str) -> &mut Family {
        for exit in ["break", "continue"] {
            let program = usage.replace("BODY", &format!("[ y = y + 1; if (y == 3) @{exit}; y = y + 10; ]"));
            self.trial_of(exit, &[&program]).probe(program);
        }
        self.exits_from("", "", usage)
    }
}
