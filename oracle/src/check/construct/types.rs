//! Types are checked evenly: an operand type that is refused on one path is refused on every path that
//! evaluates it.
//!
//! One operand is a call of the wrong type. Others are a constant, which the twin changes, to take another path.

use arbitrary::Unstructured;
use small21_gen::Choices;
use small21_gen::unknown::{Code, edit_sites};
use small21_interp::Program;
use small21_interp::tree::{Block, Decl, Expr, ExprKind, NodeMut, Stmt, Type, Walk};

use super::edits::{self, Types};
use super::habit::{self, Habit};
use super::likeness::{SAW_NOTHING, is_set};
use super::{Breach, Law, single_use};
use crate::check::{Calibration, DifferenceKind, End, Execution, Judgement, Runner, Symptom};

const EVALUATED: &str = "evaluated";
const MISTYPED: &str = "mistyped";
const PATH: &str = "path";

pub(super) struct TypesAreCheckedEvenly;

/// The two values of a type that are tried. A loop ends with either number as its step.
fn values(ty: &Type) -> [Expr; 2] {
    if *ty == Type::BOOL { [true, false].map(Expr::boolean) } else { [1, 3].map(Expr::number) }
}

fn other(ty: &Type) -> Type {
    if *ty == Type::BOOL { Type::INT } else { Type::BOOL }
}

fn function(ty: &Type, value: usize) -> Decl {
    let stmts =
        [edits::set(EVALUATED, Expr::boolean(true)), Stmt::returning(Some(values(ty)[value].clone()))];
    Decl::proc(ty.clone(), MISTYPED.into(), Vec::new(), Block::of(stmts.into()))
}

fn path(ty: &Type, value: usize) -> Decl {
    Decl::constant(ty.clone(), PATH.into(), Some(values(ty)[value].clone()))
}

/// The type and the value with which `make` gives this declaration.
fn recognise(decl: Option<&Decl>, make: fn(&Type, usize) -> Decl) -> Option<(Type, usize)> {
    itertools::iproduct!([Type::INT, Type::BOOL], 0..2).find(|(ty, value)| decl == Some(&make(ty, *value)))
}

impl Law for TypesAreCheckedEvenly {
    fn name(&self) -> &'static str {
        "even-types"
    }

    fn statement(&self) -> &'static str {
        "An operand type that is refused on one path is refused on every path that evaluates it."
    }

    fn complaint(&self) -> &'static str {
        "checks the type of an operand on some paths only. The two programs differ only in the value of `path`. \
         One refuses the type of mistyped(), and the other evaluates it and ends ok."
    }

    fn ready(&self, program: &mut Program, site: usize, bytes: &mut Unstructured<'_>) -> Option<()> {
        edits::are_free(program, &[EVALUATED, MISTYPED, PATH])?;
        let (types, mut positions, mut wrong, mut chooser) = (Types::of(program), 0.., None, None);
        edit_sites(program, |_, code| {
            let is_chosen = positions.next() == Some(site);
            let Code::Expr(expr) = code else { return };
            let ty = types.guess(expr);
            if is_chosen {
                (*expr, wrong) = (Expr::apply(MISTYPED.into(), Vec::new()), Some(other(&ty)));
            } else if edits::is_mere_value(expr)
                && edits::mentions(expr, MISTYPED) == 0
                && !bytes.one_in(3)
                && *chooser.get_or_insert(ty.clone()) == ty
            {
                *expr = edits::name(PATH);
            }
        });
        edits::declare_first(program, [edits::flag(EVALUATED), function(&wrong?, 0), path(&chooser?, 0)]);
        Some(())
    }

    /// A loop would never end with a constant for its condition.
    fn suits(&self, program: &Program, habits: &[Habit]) -> bool {
        let is_numeric = matches!(recognise(program.decls.get(2), path), Some((ty, _)) if ty == Type::INT);
        single_use::site_of_call(program, MISTYPED)
            .is_some_and(|site| is_numeric || !habit::is_of_a_loop(habits, &site))
    }

    fn twin(&self, program: &Program) -> Option<Program> {
        let is_flagged = program.decls.first() == Some(&edits::flag(EVALUATED))
            && edits::mentions(program, EVALUATED) == 2;
        recognise(program.decls.get(1), function).filter(|_| is_flagged)?;
        single_use::site_of_call(program, MISTYPED)?;
        let ((ty, value), mut twin) = (recognise(program.decls.get(2), path)?, program.clone());
        twin.decls[2] = path(&ty, 1 - value);
        Some(twin)
    }

    fn judge(&self, runs: [&Execution; 2], runner: &mut Runner) -> Judgement {
        let [accepting, refusing] = match runs.map(|run| runner.end(run)) {
            [End::Error, End::Error] => return Judgement::Holds,
            [End::Ok, End::Error] => runs,
            [End::Error, End::Ok] => [runs[1], runs[0]],
            _ => return SAW_NOTHING,
        };
        let is_uneven = is_set(accepting, EVALUATED)
            && runs.iter().all(|run| accepts_the_other_type(&run.program, runner))
            && !is_refused_further_out(refusing, runner)
            && refuses_any_value(refusing, runner);
        if !is_uneven {
            return SAW_NOTHING;
        }
        let symptom = Symptom::new(self.property(), DifferenceKind::Property);
        Judgement::fails(symptom, &refusing.answer, "ok", &accepting.answer)
    }

    fn compares_variables(&self) -> bool {
        false
    }

    fn is_design(&self, breach: &Breach) -> bool {
        breach.tests.is_empty()
    }
}

fn with_function(program: &Program, change: impl Fn(&Type) -> Decl) -> Program {
    let mut changed = program.clone();
    if let Some((ty, _)) = recognise(program.decls.get(1), function) {
        changed.decls[1] = change(&ty);
    }
    changed
}

fn accepts_the_other_type(program: &Program, runner: &mut Runner) -> bool {
    (0..2).any(|value| runner.end_of(&with_function(program, |ty| function(&other(ty), value))) == End::Ok)
}

/// Otherwise it is the value that is refused, as a false assertion is, and the type is welcome.
fn refuses_any_value(run: &Execution, runner: &mut Runner) -> bool {
    (0..2).all(|value| {
        let program = with_function(&run.program, |ty| function(ty, value));
        runner.engine.run_one(&program, Calibration::LIMITS) == run.answer
    })
}

/// An expression may pass its operand on unchecked, and leave the refusal to whatever takes it.
fn is_refused_further_out(run: &Execution, runner: &mut Runner) -> bool {
    let mut bare = run.program.as_ref().clone();
    bare.commands.edit(|node| {
        if let NodeMut::Expr(expr @ Expr { kind: ExprKind::Unknown(_), .. }) = node
            && edits::mentions(expr, MISTYPED) > 0
        {
            *expr = Expr::apply(MISTYPED.into(), Vec::new());
        }
    });
    bare != *run.program && runner.engine.run_one(&bare, Calibration::LIMITS) == run.answer
}
