//! Effects are kept: an assignment that ran is in the last state.
//!
//! The program sets a flag somewhere, and nothing clears it. The twin has an error in place of that
//! assignment, so it fails exactly if the assignment runs.

use std::borrow::Cow;

use arbitrary::Unstructured;
use small21_gen::Choices;
use small21_gen::unknown::{Code, SiteKind, edit_site, edit_sites};
use small21_interp::tree::{
    BinOp, Decl, DeclKind, Expr, ExprKind, Mode, Node, NodeMut, Stmt, StmtKind, Type, Walk,
};
use small21_interp::{Cell, Name, Program};

use super::edits::{self, OPERAND, Types, name};
use super::likeness::{SAW_NOTHING, last_value};
use super::{Breach, Law};
use crate::check::{Calibration, DifferenceKind, End, Execution, Judgement, Runner, Symptom};

const RAN: &str = "ran";
const UNSET: &str = "unset";
const NOTING: &str = "noting";
const AGAIN: &str = "again";
const CLOCK: &str = "clock";
const TICKING: [&str; 2] = ["ticking", "ticking_bool"];
/// Of the assignments in one test.
const MOST_WATCHED: usize = 40;

pub(super) struct EffectsAreKept;

fn raise() -> Stmt {
    edits::set(RAN, Expr::boolean(true))
}

impl Law for EffectsAreKept {
    fn name(&self) -> &'static str {
        "effects-kept"
    }

    fn statement(&self) -> &'static str {
        "A side effect that ran is in every later state."
    }

    fn complaint(&self) -> &'static str {
        "loses a side effect. The assignment `ran = true` runs, since the second program fails at that very \
         spot, and yet ran ends false. Some step goes on from a state that is out of date."
    }

    /// An evaluation whose effect is kept would hide one whose effect is lost, so the flag is often set in
    /// only some of them: for one value of the operand, at one moment, or when the commands run a second time.
    fn ready(&self, program: &mut Program, site: usize, bytes: &mut Unstructured<'_>) -> Option<()> {
        edits::are_free(program, &[RAN, NOTING, AGAIN, CLOCK, TICKING[0], TICKING[1]])?;
        let (types, mut decls) = (Types::of(program), vec![edits::flag(RAN)]);
        let (is_anywhere, mut effect) = (bytes.one_in(6), raise());
        if bytes.one_in(3) {
            let moment = Expr::binary(BinOp::Equal, name(CLOCK), Expr::number(bytes.between(0, 3)));
            effect = Stmt::when(moment, effect);
            decls.extend(wind_clock(program, site, &types));
        }
        let runs_twice = bytes.one_in(6);
        if runs_twice {
            effect = Stmt::when(name(AGAIN), effect);
            decls.push(edits::flag(AGAIN));
        }
        let elsewhere = bytes.below(program.count(is_code));
        let watch = |code: Code<'_>| match code {
            Code::Stmt(stmt) if bytes.one_in(2) => edits::put_after(stmt, effect),
            Code::Stmt(stmt) => edits::put_before(stmt, effect),
            Code::Expr(expr) => {
                let value = edits::value_part(expr);
                let ty = types.guess(value);
                if bytes.one_in(3) {
                    let wanted = match ty == Type::BOOL {
                        true => Expr::boolean(bytes.one_in(2)),
                        false => Expr::number(bytes.between(0, 3)),
                    };
                    effect = Stmt::when(Expr::binary(BinOp::Equal, name(OPERAND), wanted), effect);
                }
                decls.push(edits::identity(NOTING, ty, vec![effect]));
                edits::pass_through(value, NOTING);
            }
        };
        // A new type or mode changes the core's own constructs too.
        match is_anywhere.then(|| program.nth_mut(elsewhere, is_code)).flatten() {
            Some(NodeMut::Expr(expr)) => ({ watch })(Code::Expr(expr)),
            Some(NodeMut::Stmt(stmt)) => ({ watch })(Code::Stmt(stmt)),
            _ => edit_site(program, site, watch)?,
        }
        if runs_twice {
            let stmts = edits::take_commands(program)?;
            let twice = [stmts.clone(), vec![edits::set(AGAIN, Expr::boolean(true))], stmts].concat();
            program.commands.extend(twice.into_iter().map(Into::into));
        }
        edits::declare_first(program, decls);
        Some(())
    }

    fn twin(&self, program: &Program) -> Option<Program> {
        (program.decls.first() == Some(&edits::flag(RAN))).then_some(())?;
        edits::are_free(program, &[UNSET])?;
        let (mut twin, mut raises, raise) = (program.clone(), 0, raise());
        twin.edit(|node| {
            if let NodeMut::Stmt(stmt) = node
                && *stmt == raise
            {
                *stmt = edits::set(RAN, name(UNSET));
                raises += 1;
            }
        });
        twin.decls.insert(1, Decl::var(Type::BOOL, UNSET.into(), None));
        (raises > 0 && edits::mentions(program, RAN) == 1 + raises).then_some(twin)
    }

    fn judge(&self, [run, twin]: [&Execution; 2], runner: &mut Runner) -> Judgement {
        match (runner.end(run), runner.end(twin), last_value(run, RAN)) {
            (End::Ok, End::Error, Some(Cell::Bool(true))) => Judgement::Holds,
            (End::Ok, End::Error, Some(Cell::Bool(false))) if fails_by_the_edit(run, twin, runner) => {
                let symptom = Symptom::new(self.property(), DifferenceKind::Property);
                Judgement::fails(symptom, "ran = true", "ran = false", &run.answer)
            }
            _ => SAW_NOTHING,
        }
    }

    fn compares_variables(&self) -> bool {
        false
    }

    /// Few students try an expression with a side effect, so losing one is no sign of a design.
    fn is_design(&self, breach: &Breach) -> bool {
        breach.tests.is_empty() && breach.site.is_some_and(|site| site.kind == SiteKind::Stmt)
    }

    /// If one of her own assignments is undone, she has seen it: the construct is a transaction, or the like.
    fn as_seen_in(&self, test: &Program) -> Vec<Program> {
        let hidden = locals_of_functions(test);
        let is_visible = |node: Node<'_>| match node {
            Node::Stmt(Stmt { kind: StmtKind::Assign { place, .. }, .. }) => {
                !matches!(&place.kind, ExprKind::Name(name) if hidden.contains(name))
            }
            _ => false,
        };
        let watched = (0..MOST_WATCHED).map_while(|position| {
            let mut program = test.clone();
            let NodeMut::Stmt(stmt) = program.nth_mut(position, is_visible)? else { return None };
            edits::put_after(stmt, raise());
            edits::declare_first(&mut program, [edits::flag(RAN)]);
            Some(program)
        });
        watched.collect()
    }
}

/// The twin also has one more cell, which a construct that shows addresses may notice. So the effect must be
/// lost with that cell too.
fn fails_by_the_edit(run: &Execution, twin: &Execution, runner: &mut Runner) -> bool {
    let mut control = run.program.as_ref().clone();
    control.decls.insert(1, twin.program.decls[1].clone());
    let runs = Execution::all(vec![Cow::Owned(control)], &mut runner.engine, Calibration::LIMITS);
    runner.end(&runs[0]) == End::Ok && last_value(&runs[0], RAN) == Some(Cell::Bool(false))
}

fn is_code(node: Node<'_>) -> bool {
    matches!(node, Node::Expr(_) | Node::Stmt(_))
}

/// Makes every other site advance a clock, and gives what that needs declared.
fn wind_clock(program: &mut Program, watched: usize, types: &Types) -> Vec<Decl> {
    let mut positions = 0..;
    edit_sites(program, |_, code| match code {
        _ if positions.next() == Some(watched) => {}
        Code::Stmt(stmt) => edits::put_before(stmt, edits::increment(CLOCK)),
        Code::Expr(expr) => {
            let value = edits::value_part(expr);
            if edits::is_mere_value(value) {
                let function = TICKING[usize::from(types.guess(value) == Type::BOOL)];
                edits::pass_through(value, function);
            }
        }
    });
    let ticking = |(function, ty)| edits::identity(function, ty, vec![edits::increment(CLOCK)]);
    let functions = TICKING.into_iter().zip([Type::INT, Type::BOOL]).map(ticking);
    std::iter::once(edits::counter(CLOCK)).chain(functions).collect()
}

/// Nobody notices when an assignment to one of these is undone after the function has returned.
fn locals_of_functions(program: &Program) -> Vec<Name> {
    let of_each = program.gather(|node| match node {
        Node::Decl(Decl { kind: DeclKind::Proc(proc), .. }) if proc.result != Type::VOID => {
            let formals = proc.formals.iter().filter(|it| it.mode == Mode::Value).map(|it| it.name);
            let declared =
                proc.body.gather(|node| if let Node::Decl(it) = node { Some(it.names()) } else { None });
            Some(formals.chain(declared.concat()).collect::<Vec<_>>())
        }
        _ => None,
    });
    of_each.concat()
}
