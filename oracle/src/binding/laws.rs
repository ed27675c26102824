//! Where in a program a user's law can stand.

use std::sync::Arc;

use arbitrary::Unstructured;
use small21_gen::Choices;
use small21_gen::unknown::{
    Construct, Context, Fill, Manner, Pace, Position, Slot, Typing, UnknownGenerator, ValueKind,
};
use small21_interp::Program;
use small21_interp::term::HoleSort;
use small21_interp::tree::Operand;

use super::prober::Prober;
use crate::check::Check;
use crate::check::laws::{CARRIER, Equation};

const SAMPLES: usize = 8;

pub struct PlacedLaw {
    pub(crate) equation: Arc<Equation>,
    /// The ways to place its carrier. There is always one.
    spots: Vec<Typing>,
}

impl PlacedLaw {
    /// Finds out which type an equation between expressions has, and which holes let it end.
    pub(super) fn new(equation: Equation, prober: &mut Prober) -> PlacedLaw {
        let plain = plain_spot(&equation);
        let contexts = match plain.construct.position {
            Position::Expr => prober.generator.vocabulary.readings(),
            _ => vec![Context::Plain],
        };
        let spots: Vec<_> = contexts.into_iter().map(|context| Typing { context, ..plain.clone() }).collect();
        let expand = |carrier| {
            equation.programs(&carrier).into_iter().flatten().map(|side| side.into_owned()).collect()
        };
        let mut working = Vec::new();
        for spot in &spots {
            prober.costly_runs = 0;
            let scores =
                [false, true].map(|end| prober.scores(&[spot.at(Pace::Until(end))], SAMPLES, &expand)[0]);
            if scores.iter().any(|score| score.ok > 0) {
                working.push(prober.paced(spot, &expand));
            }
        }
        if working.is_empty() {
            log::debug!("the law `{}` ended ok in no trial", equation.name);
            working = spots.iter().map(|spot| spot.at(Pace::Until(false))).collect();
        }
        PlacedLaw { equation: Arc::new(equation), spots: working }
    }

    /// The holes hold core code, and the law's own compound statements, which cannot jump out of one.
    pub(super) fn carrier(&self, generator: &UnknownGenerator, bytes: &mut Unstructured<'_>) -> Program {
        let spot = &self.spots[bytes.below(self.spots.len())];
        let nests = bytes.one_in(3);
        let admits = |typing: &Typing| {
            let construct = &typing.construct;
            let is_compound = construct.position == Position::Stmt && construct.has_statements();
            let is_own = self.equation.constructors.contains(&construct.name);
            nests && is_compound && typing.within.is_none() && is_own
        };
        generator.program(spot, if bytes.one_in(2) { Manner::Woven } else { Manner::Last }, admits, bytes)
    }
}

fn plain_spot(equation: &Equation) -> Typing {
    let position = match equation.sides[0] {
        Operand::Expr(_) => Position::Expr,
        Operand::Decls(_) => Position::Decl,
        _ => Position::Stmt,
    };
    let mut construct = Construct { is_sealed: true, ..Construct::new(CARRIER.into(), position) };
    let mut fills = Vec::new();
    for (name, sort) in &equation.holes {
        let (slot, fill) = match sort {
            HoleSort::Bool => (Slot::Expr, Fill::Value(ValueKind::Bool)),
            // Who writes a place twice means one cell, so then its index must not move.
            HoleSort::Place if equation.repeated_holes.contains(name) => (Slot::Expr, Fill::StillPlace),
            HoleSort::Place => (Slot::Expr, Fill::Place(ValueKind::Int)),
            HoleSort::Stm => (Slot::Stmt, Fill::Any),
            HoleSort::Dcl => (Slot::Decls, Fill::Any),
            HoleSort::Int | HoleSort::Name => (Slot::Expr, Fill::Value(ValueKind::Int)),
        };
        let form = construct.slot(slot);
        construct.operands.push(form);
        fills.push(fill);
    }
    Typing::new(&Arc::new(construct), fills, Context::Plain)
}
