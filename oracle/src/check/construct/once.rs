//! An operand is evaluated once, unless its construct is one that repeats things.
//!
//! The program passes one operand through a function, and the twin counts the calls.

use arbitrary::Unstructured;
use small21_gen::unknown::{Code, SiteKind, edit_site};
use small21_interp::tree::{Decl, DeclKind, Node, Stmt, StmtKind, Type, Walk};
use small21_interp::{Cell, Program};

use super::edits::{self, Types};
use super::habit::{self, Habit};
use super::likeness::{SAW_NOTHING, last_value};
use super::{Breach, Law, single_use};
use crate::check::{DifferenceKind, End, Execution, Judgement, Runner, Symptom};

const WATCHED: &str = "watched";
const CALLS: &str = "calls";

pub(super) struct EvaluatedOnce;

impl Law for EvaluatedOnce {
    fn name(&self) -> &'static str {
        "evaluated-once"
    }

    fn statement(&self) -> &'static str {
        "A construct that is no loop finds each place once, and does not repeat an operand on some paths only."
    }

    fn complaint(&self) -> &'static str {
        "evaluates an operand more than once, so its side effects would happen again. The second program counts \
         the calls."
    }

    fn ready(&self, program: &mut Program, site: usize, _: &mut Unstructured<'_>) -> Option<()> {
        edits::are_free(program, &[WATCHED])?;
        let types = Types::of(program);
        let watch = |code: Code<'_>| {
            let Code::Expr(expr) = code else { return None };
            let value = edits::value_part(expr);
            let function = edits::identity(WATCHED, types.guess(value), Vec::new());
            edits::pass_through(value, WATCHED);
            Some(function)
        };
        let function = edit_site(program, site, watch)??;
        edits::declare_first(program, [function]);
        Some(())
    }

    /// An operand that always runs twice is meant to. One that can run three times may be a sum's term.
    fn suits(&self, program: &Program, habits: &[Habit]) -> bool {
        let Some(site) = single_use::site_of_call(program, WATCHED) else { return false };
        let mut kin = habit::kin(habits, &site);
        let Some(own) = kin.clone().find(|habit| habit.site == site) else { return false };
        let is_meant_once = own.is_place || own.is_often_once();
        match kin.clone().any(|habit| habit.site.kind != SiteKind::Expr) {
            true => !habit::is_of_a_loop(habits, &site) && is_meant_once,
            false => !own.may_bind && kin.all(|habit| habit.most() <= 2) && is_meant_once,
        }
    }

    fn twin(&self, program: &Program) -> Option<Program> {
        edits::are_free(program, &[CALLS])?;
        single_use::site_of_call(program, WATCHED)?;
        let is_declared =
            |ty: &Type| program.decls.first() == Some(&edits::identity(WATCHED, ty.clone(), Vec::new()));
        let (ty, mut twin) = ([Type::INT, Type::BOOL].into_iter().find(is_declared)?, program.clone());
        twin.decls[0] = edits::identity(WATCHED, ty, vec![edits::increment(CALLS)]);
        edits::declare_first(&mut twin, [edits::counter(CALLS)]);
        Some(twin)
    }

    fn judge(&self, [_, twin]: [&Execution; 2], runner: &mut Runner) -> Judgement {
        match (runner.end(twin), last_value(twin, CALLS)) {
            (End::Ok, Some(Cell::Int(1))) => Judgement::Holds,
            (End::Ok, Some(Cell::Int(calls @ 2..))) => {
                let symptom = Symptom::new(self.property(), DifferenceKind::Property);
                Judgement::fails(symptom, "calls = 1", format_args!("calls = {calls}"), &twin.answer)
            }
            _ => SAW_NOTHING,
        }
    }

    fn compares_variables(&self) -> bool {
        false
    }

    /// Only a call with a side effect shows her how often it runs.
    fn is_design(&self, breach: &Breach) -> bool {
        breach.may_have_tried(|code, test| code.any_node(edits::is_call) && test.any_node(may_have_effects))
    }
}

fn may_have_effects(node: Node<'_>) -> bool {
    let is_effect = |node: Node<'_>| {
        matches!(
            node,
            Node::Stmt(Stmt {
                kind: StmtKind::Assign { .. } | StmtKind::Call { .. } | StmtKind::Unknown(_),
                ..
            })
        )
    };
    match node {
        Node::Decl(Decl { kind: DeclKind::Proc(proc), .. }) => {
            proc.result != Type::VOID && proc.body.any_node(is_effect)
        }
        Node::Decl(decl @ Decl { kind: DeclKind::Unknown(_), .. }) => decl.any_node(is_effect),
        _ => false,
    }
}
