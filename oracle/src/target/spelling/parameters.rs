//! Formals and arguments. The tree has no node for a new constructor of either, so what holds one is then
//! written out in the course's constructors.

use small21_interp::catalogue::{self, Position};
use small21_interp::tree::{Decl, DeclKind, Expr, ExprKind, Formal, Mode, Operand, Unknown};
use small21_interp::{Dialect, Extension, Name};

use super::layout::data;

type Write<'w> = &'w mut dyn FnMut(&Unknown) -> Option<Unknown>;

/// A textbook formal with all of its operands.
pub(super) fn as_construct(formal: &Formal) -> Option<Unknown> {
    let Mode::Unknown(mode) = &formal.mode else { return None };
    catalogue::construct(&mode.name)?;
    let own = [Operand::Type(formal.ty.clone()), Operand::Text(formal.name)];
    Some(Unknown { name: mode.name, operands: [&mode.operands[..], &own].concat() })
}

pub(super) fn from_construct(mut whole: Unknown) -> Option<Formal> {
    let (Operand::Text(name), Operand::Type(ty)) = (whole.operands.pop()?, whole.operands.pop()?) else {
        return None;
    };
    Some(Formal { mode: Mode::Unknown(Box::new(whole)), ty, name })
}

pub(super) fn as_value(formal: &Formal) -> Operand {
    let mode = match &formal.mode {
        Mode::Value => data("Value", Vec::new()),
        Mode::Ref => data("Ref", Vec::new()),
        Mode::Unknown(mode) => Operand::Data((**mode).clone()),
    };
    data("FP", vec![mode, Operand::Type(formal.ty.clone()), Operand::Text(formal.name)])
}

/// `names` are the constructors of a chain, for a dialect that has one.
fn joined(items: Vec<Operand>, [link, end]: [&str; 2], dialect: Dialect) -> Option<Operand> {
    let chain = |rest, item| data(link, vec![item, rest]);
    match dialect.has(Extension::Multiparam) {
        true => Some(items.into_iter().rev().fold(data(end, Vec::new()), chain)),
        false => items.into_iter().next(),
    }
}

pub(super) fn spell_formals(decl: &mut Decl, dialect: Dialect, write: Write) {
    let DeclKind::Proc(proc) = &mut decl.kind else { return };
    let mut unknown_ones = Vec::new();
    for (position, formal) in proc.formals.iter_mut().enumerate() {
        let Some(written) = as_construct(formal).and_then(|whole| write(&whole)) else { continue };
        match (written.name.as_str(), &written.operands[..]) {
            ("FP", [Operand::Data(mode), Operand::Type(_), _]) => {
                formal.mode = Mode::Unknown(Box::new(mode.clone()))
            }
            ("FP", [Operand::Data(mode), Operand::Data(ty), _]) => {
                (formal.mode, formal.ty) = (Mode::Unknown(Box::new(mode.clone())), ty.clone().into());
            }
            _ => unknown_ones.push((position, written)),
        }
    }
    if unknown_ones.is_empty() {
        return;
    }
    let mut formals: Vec<_> = proc.formals.iter().map(as_value).collect();
    unknown_ones.into_iter().for_each(|(position, written)| formals[position] = Operand::Data(written));
    let head = [Operand::Type(proc.result.clone()), Operand::Text(proc.name)].into_iter();
    let operands = head
        .chain(joined(formals, ["SFP", "ESFP"], dialect))
        .chain([Operand::Body(std::mem::take(&mut proc.body))]);
    decl.kind = DeclKind::Unknown(Unknown { name: "Pcd".into(), operands: operands.collect() });
}

/// Gives the whole call, if the tree cannot hold its arguments.
pub(super) fn spell_arguments(
    call: &str,
    name: Name,
    args: &mut [Expr],
    dialect: Dialect,
    write: Write,
) -> Option<Unknown> {
    let mut unknown_ones = Vec::new();
    for (position, arg) in args.iter_mut().enumerate() {
        let ExprKind::Unknown(unknown) = &arg.kind else { continue };
        let is_argument =
            catalogue::construct(&unknown.name).is_some_and(|it| it.position == Position::Argument);
        let Some(written) = is_argument.then(|| write(unknown)).flatten() else { continue };
        match (written.name.as_str(), &written.operands[..]) {
            ("AP", [Operand::Expr(expr)]) => *arg = expr.clone(),
            ("AP", [Operand::Data(expr)]) => *arg = expr.clone().into(),
            _ => unknown_ones.push((position, written)),
        }
    }
    unknown_ones.first()?;
    let mut values: Vec<_> = args.iter().map(|arg| data("AP", vec![arg.clone().into()])).collect();
    unknown_ones.into_iter().for_each(|(position, written)| values[position] = Operand::Data(written));
    Some(Unknown {
        name: call.into(),
        operands: vec![Operand::Text(name), joined(values, ["SAP", "ESAP"], dialect)?],
    })
}
