//! How a file writes the textbook's constructs.
//!
//! ```text
//! @repeat_until(e, s)          is  Ripeti (s, e)
//! @multiply(a, b)              is  Binop (Times, a, b)
//! @matrix(t, m, #[#2, #3])     is  Array (Mat (t, 2, 3), m)
//! ```
//!
//! This module knows which spellings the file's types allow. Trials decide which are true.

mod layout;
mod one;
mod parameters;
mod roles;
mod shapes;

use itertools::Itertools;
use small21_interp::catalogue::{self, Position};
use small21_interp::tree::{
    BaseType, Decl, DeclKind, Expr, ExprKind, Formal, Mode, NodeMut, Operand, Stmt, StmtKind, Type, Unknown,
    Walk,
};
use small21_interp::{Dialect, Program};

pub use self::one::{Spelling, constructors_under};
use self::roles::Filling;

#[derive(Clone, Default)]
pub struct Spellings(pub Vec<Spelling>);

fn stands_alone(unknown: &Unknown) -> bool {
    catalogue::construct(&unknown.name)
        .is_some_and(|it| !matches!(it.position, Position::Formal | Position::Argument))
}

impl Spellings {
    /// The spelling that keeps the most. Equally good ones take turns.
    fn best(&self, unknown: &Unknown) -> Option<(&Spelling, Filling)> {
        let own = self.0.iter().filter(|it| it.construct.name == unknown.name.as_str());
        let mut best =
            own.filter_map(|it| Some((it, it.fill(&unknown.operands)?))).min_set_by_key(|(_, it)| it.losses);
        let turn = if best.len() > 1 { unknown.count(|_| true) % best.len() } else { 0 };
        (!best.is_empty()).then(|| best.swap_remove(turn))
    }

    fn written(&self, unknown: &Unknown) -> Option<Unknown> {
        let (spelling, filling) = self.best(unknown).filter(|(_, filling)| filling.losses == 0)?;
        spelling.write(filling)
    }

    /// Drops or replaces the operands that the file's constructors cannot hold. False, if that is not enough.
    pub fn adapt(&self, program: &mut Program) -> bool {
        let mut suits = true;
        let mut adapt = |unknown: &mut Unknown| {
            let kept = self.best(unknown).and_then(|(spelling, filling)| match filling.losses {
                0 => Some(None),
                _ => spelling.kept(filling).map(Some),
            });
            suits &= kept.is_some();
            kept.flatten().into_iter().for_each(|operands| unknown.operands = operands);
        };
        program.edit_bottom_up(|node| match node {
            NodeMut::Unknown(it)
                if catalogue::construct(&it.name).is_some_and(|it| it.position != Position::Formal) =>
            {
                adapt(it)
            }
            NodeMut::Formal(formal) => {
                if let Some(mut whole) = parameters::as_construct(formal) {
                    adapt(&mut whole);
                    *formal = parameters::from_construct(whole).unwrap_or(formal.clone());
                }
            }
            _ => {}
        });
        suits
    }

    /// The program in the file's constructors. Nothing, if they cannot say it.
    pub fn spell(&self, program: &Program, dialect: Dialect) -> Option<Program> {
        let (mut spelled, mut is_whole) = (program.clone(), true);
        let mut write = |unknown: &Unknown| {
            let written = self.written(unknown);
            is_whole &= written.is_some();
            written
        };
        spelled.edit_bottom_up(|node| match node {
            NodeMut::Unknown(unknown) if stands_alone(unknown) => {
                write(unknown).into_iter().for_each(|it| *unknown = it)
            }
            NodeMut::Decl(decl) => parameters::spell_formals(decl, dialect, &mut write),
            NodeMut::Stmt(stmt) => {
                if let StmtKind::Call { name, args } = &mut stmt.kind
                    && let Some(call) = parameters::spell_arguments("Call", *name, args, dialect, &mut write)
                {
                    stmt.kind = StmtKind::Unknown(call);
                }
            }
            NodeMut::Expr(expr) => {
                if let ExprKind::Apply { name, args } = &mut expr.kind
                    && let Some(call) = parameters::spell_arguments("Apply", *name, args, dialect, &mut write)
                {
                    expr.kind = ExprKind::Unknown(Box::new(call));
                }
            }
            _ => {}
        });
        is_whole.then_some(spelled)
    }

    /// One of the file's own programs, with textbook constructs wherever they say the same.
    pub fn read(&self, program: &Program) -> Program {
        let read = |position, value: Operand| {
            self.0.iter().filter(|it| it.construct.position == position).find_map(|it| it.read(&value))
        };
        let mut program = program.clone();
        // From the top, since a declaration may take its type apart.
        program.edit(|node| match node {
            NodeMut::Stmt(Stmt { kind: StmtKind::Unknown(unknown), .. }) => {
                read(Position::Stmt, Operand::Data(unknown.clone())).into_iter().for_each(|it| *unknown = it);
            }
            NodeMut::Expr(Expr { kind: ExprKind::Unknown(unknown), .. }) => {
                read(Position::Expr, Operand::Data((**unknown).clone()))
                    .into_iter()
                    .for_each(|it| **unknown = it);
            }
            NodeMut::Type(Type { base: BaseType::Unknown(unknown), .. }) => {
                read(Position::Type, Operand::Data((**unknown).clone()))
                    .into_iter()
                    .for_each(|it| **unknown = it);
            }
            NodeMut::Decl(decl) if !is_plain(decl) => {
                read(Position::Decl, Operand::Decls(vec![decl.clone()].into()))
                    .into_iter()
                    .for_each(|it| *decl = it.into());
            }
            NodeMut::Formal(formal) if is_new(formal) => {
                let textbook =
                    read(Position::Formal, parameters::as_value(formal)).and_then(parameters::from_construct);
                textbook.into_iter().for_each(|it| *formal = it);
            }
            _ => {}
        });
        program
    }
}

/// Whether the core gives the declaration its meaning.
fn is_plain(decl: &Decl) -> bool {
    match &decl.kind {
        DeclKind::Var { ty, .. } | DeclKind::Array { element: ty, .. } => {
            ty.lengths.is_empty() && !matches!(ty.base, BaseType::Unknown(_))
        }
        kind => !matches!(kind, DeclKind::Unknown(_)),
    }
}

fn is_new(formal: &Formal) -> bool {
    matches!(formal.mode, Mode::Unknown(_)) || matches!(formal.ty.base, BaseType::Unknown(_))
}
