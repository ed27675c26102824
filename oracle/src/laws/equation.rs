//! A law in one file's terms, and the programs that carry it.
//!
//! A carrier holds one node whose operands are the holes' code. Each side is put in that node's
//! place, so reducing the carrier reduces both programs in step.

use std::sync::Arc;

use arbitrary::Unstructured;
use small21_gen::Choices;
use small21_gen::unknown::{
    Construct, Context, Fill, Manner, Pace, Position, Slot, Typing, UnknownGenerator, ValueKind,
};
use small21_interp::syntax::SyntaxError;
use small21_interp::term::{HoleSort, Sort, Term, TermKind};
use small21_interp::tree::Operand;
use small21_interp::{Name, Program};

use super::{Law, typing};
use crate::learn::{Prober, lifter};
use crate::target::Profile;

/// The name of a carrier's node, which no constructor can have.
pub(super) const CARRIER: &str = "$";
const SAMPLES: usize = 8;

pub(crate) struct Equation {
    pub name: String,
    pub text: String,
    /// The unknown constructors in it.
    pub constructors: Vec<Name>,
    pub(super) sides: [Operand; 2],
    /// The holes that code fills, in the order of the carrier's operands.
    pub(super) holes: Vec<(Name, HoleSort)>,
    pub(super) name_holes: Vec<Name>,
    /// The strings that it spells out.
    pub(super) strings: Vec<Name>,
    /// The ways to place it. There is always one.
    spots: Vec<Typing>,
}

fn holes(side: &Term) -> impl Iterator<Item = (Name, HoleSort)> {
    side.nodes()
        .filter_map(|node| if let TermKind::Hole(name, sort) = node.kind { Some((name, sort)) } else { None })
}

impl Equation {
    pub(super) fn new(law: &Law, text: &str, profile: &Profile) -> Result<Equation, SyntaxError> {
        let (sort, lifter) = (typing::sort_of_sides(&law.sides, &profile.grammar)?, lifter(profile));
        let lift = |side| match sort {
            Sort::Exp => lifter.expr(side).map(Operand::Expr),
            Sort::Dcl => lifter.decls(side).map(Operand::Decls),
            _ => lifter.stmt(side).map(Operand::Stmt),
        };
        let mut all = Vec::new();
        for hole in law.sides.iter().flat_map(holes) {
            if !all.contains(&hole) {
                all.push(hole);
            }
        }
        let (names, holes): (Vec<_>, Vec<_>) = all.into_iter().partition(|(_, sort)| *sort == HoleSort::Name);
        let nodes = || law.sides.iter().flat_map(Term::nodes).map(|node| &node.kind);
        let is_used =
            |name: &Name| nodes().any(|kind| matches!(kind, TermKind::Con(used, _) if used == name));
        Ok(Equation {
            name: law.name.clone(),
            text: text.to_owned(),
            constructors: profile.unknown.iter().map(|unknown| unknown.name).filter(is_used).collect(),
            sides: [lift(&law.sides[0])?, lift(&law.sides[1])?],
            spots: vec![spot(law, sort, &holes)],
            holes,
            name_holes: names.into_iter().map(|(name, _)| name).collect(),
            strings: nodes()
                .filter_map(|kind| if let TermKind::String(text) = kind { Some(*text) } else { None })
                .collect(),
        })
    }

    /// Finds out which type an equation between expressions has, and which holes let it end.
    pub fn find_spots(&mut self, prober: &mut Prober) {
        let plain = self.spots[0].clone();
        let contexts = match plain.construct.position {
            Position::Expr => prober.weaver.vocabulary.readings(),
            _ => vec![Context::Plain],
        };
        let spots: Vec<_> = contexts.into_iter().map(|context| Typing { context, ..plain.clone() }).collect();
        let expand = |carrier| self.sides(&carrier).into_iter().flatten().collect();
        let mut working = Vec::new();
        for spot in &spots {
            prober.costly_runs = 0;
            let scores =
                [false, true].map(|end| prober.scores(&[spot.at(Pace::Until(end))], SAMPLES, &expand)[0]);
            if scores.iter().any(|score| score.ok > 0) {
                working.push(prober.paced(spot, &expand));
            }
        }
        self.spots = if working.is_empty() {
            spots.iter().map(|spot| spot.at(Pace::Until(false))).collect()
        } else {
            working
        };
    }

    /// The holes hold core code, and the law's own compound statements, which cannot jump out of one.
    pub fn carrier(&self, weaver: &UnknownGenerator, bytes: &mut Unstructured<'_>) -> Program {
        let spot = &self.spots[bytes.below(self.spots.len())];
        let nests = bytes.one_in(3);
        let admits = |typing: &Typing| {
            let construct = &typing.construct;
            let is_compound = construct.position == Position::Stmt && construct.has_statements();
            nests && is_compound && typing.within.is_none() && self.constructors.contains(&construct.name)
        };
        weaver.program(spot, if bytes.one_in(2) { Manner::Woven } else { Manner::Last }, admits, bytes)
    }
}

fn spot(law: &Law, sort: Sort, code_holes: &[(Name, HoleSort)]) -> Typing {
    let position = match sort {
        Sort::Exp => Position::Expr,
        Sort::Dcl => Position::Decl,
        _ => Position::Stmt,
    };
    let mut construct = Construct { is_sealed: true, ..Construct::new(CARRIER.into(), position) };
    let mut fills = Vec::new();
    for &hole in code_holes {
        // Who writes a place twice means one cell, so then its index must not move.
        let is_repeated = law.sides.iter().any(|side| holes(side).filter(|other| *other == hole).count() > 1);
        let (slot, fill) = match hole.1 {
            HoleSort::Bool => (Slot::Expr, Fill::Value(ValueKind::Bool)),
            HoleSort::Place if is_repeated => (Slot::Expr, Fill::StillPlace),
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
