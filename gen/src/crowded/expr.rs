//! Numbers, indices, places, pointers and conditions.

use small21_interp::Name;
use small21_interp::tree::{BinOp, Expr, Mode, Type};

use super::Topic::*;
use super::{Crowd, Form, NAMES, ROUTINES, Topic};
use crate::Choices;

const NUMBERS: &[Form<Expr>] = &[
    (4, Always, |crowd| crowd.literal()),
    (8, Always, |crowd| crowd.place()),
    (1, Always, |crowd| crowd.index()),
    (4, Blocks, |crowd| Expr::name(crowd.one_of(&NAMES.constants))),
    (1, Always, |crowd| crowd.counter.clone()),
    (6, Nesting, |crowd| {
        let left = crowd.number();
        let right = if crowd.one_in(4) { left.clone() } else { crowd.number() };
        Expr::binary(BinOp::Plus, left, right)
    }),
    // A place is never a `nat`, so this cannot underflow.
    (2, Nesting, |crowd| Expr::binary(BinOp::Minus, crowd.place(), crowd.number())),
    (7, NumberFunction, |crowd| crowd.application(NumberFunction)),
    (3, Casts, |crowd| {
        let operand = crowd.number();
        Expr::cast(Type::INT, if crowd.one_in(2) { Expr::cast(Type::NAT, operand) } else { operand })
    }),
];

const INDICES: &[Form<Expr>] = &[
    (4, Always, |crowd| Expr::number(crowd.between(0, 1))),
    (4, Always, |_| Expr::name(NAMES.index)),
    (1, Always, |_| other_index()),
    (1, Always, |_| Expr::name(NAMES.fixed_index)),
    (20, InLoop, |_| Expr::name(NAMES.fixed_index)),
    (5, IndexFunction, |crowd| crowd.application(IndexFunction)),
];

const PLACES: &[Form<Expr>] = &[
    (4, Always, |crowd| Expr::name(crowd.usually_first(NAMES.numbers))),
    (4, Arrays, element),
    (8, InLoop, element),
    (2, Pointers, |_| Expr::pointee(Expr::name(NAMES.pointer))),
    (1, Pointers, |crowd| Expr::pointee(crowd.pointer_place())),
    (1, Pointers, |_| Expr::pointee(Expr::pointee(Expr::name(NAMES.pointer_to_pointer)))),
];

const POINTER_PLACES: &[Form<Expr>] = &[
    (2, Always, |_| Expr::name(NAMES.pointer)),
    (1, Always, |_| Expr::pointee(Expr::name(NAMES.pointer_to_pointer))),
    (4, PointerArrays, |crowd| Expr::element(NAMES.pointer_array, crowd.index())),
];

const CONDITIONS: &[Form<Expr>] = &[
    (6, Always, |crowd| Expr::binary(BinOp::Equal, crowd.place(), crowd.literal())),
    (10, Jumps, |crowd| {
        Expr::binary(crowd.one_of(&[BinOp::Equal, BinOp::Greater]), crowd.counter.clone(), crowd.literal())
    }),
    (5, Always, |crowd| {
        let op = crowd.one_of(&[BinOp::Less, BinOp::Greater, BinOp::Equal]);
        Expr::binary(op, crowd.number(), crowd.number())
    }),
    (5, Pointers, |crowd| Expr::binary(BinOp::Equal, crowd.pointer(), crowd.pointer())),
    (4, Pointers, |_| {
        let [left, right] = addresses();
        Expr::binary(BinOp::Equal, left, right)
    }),
    (1, Nesting, |crowd| Expr::binary(BinOp::Or, crowd.condition(), crowd.condition())),
];

fn element(crowd: &mut Crowd) -> Expr {
    let array = crowd.usually_first(NAMES.arrays);
    // An index holds no element, so it can always have a level.
    Expr::element(array, crowd.with_levels(1, Crowd::index))
}

/// Those of the two variables. They are equal where a `ref` formal makes them one.
pub(super) fn addresses() -> [Expr; 2] {
    NAMES.numbers.map(|name| Expr::address(Expr::name(name)))
}

pub(super) fn other_index() -> Expr {
    Expr::binary(BinOp::Minus, Expr::number(1), Expr::name(NAMES.index))
}

impl Crowd<'_, '_> {
    pub(super) fn usually_first<T>(&mut self, [first, second]: [T; 2]) -> T {
        if self.one_in(3) { second } else { first }
    }

    pub(super) fn literal(&mut self) -> Expr {
        Expr::number(self.one_of(&[0, 1, 1, 2, 0, 3, 1, -1]))
    }

    pub(super) fn number(&mut self) -> Expr {
        if !self.earlier.numbers.is_empty() && self.one_in(4) {
            let back = self.below(self.earlier.numbers.len().min(6));
            let (levels, earlier) = &self.earlier.numbers[self.earlier.numbers.len() - 1 - back];
            if *levels <= self.levels {
                return earlier.clone();
            }
        }
        let number = self.choose(NUMBERS);
        self.earlier.numbers.push((self.levels, number.clone()));
        number
    }

    pub(super) fn index(&mut self) -> Expr {
        self.choose(INDICES)
    }

    pub(super) fn place(&mut self) -> Expr {
        let recent = self.below(4);
        if let Some(Some(place)) = self.earlier.places.get(recent) {
            return place.clone();
        }
        let place = self.choose(PLACES);
        self.mention(place.clone());
        place
    }

    /// Makes a place likely to be used again soon.
    pub(super) fn mention(&mut self, place: Expr) {
        self.earlier.places = [Some(place), self.earlier.places[0].take()];
    }

    pub(super) fn pointer_place(&mut self) -> Expr {
        self.choose(POINTER_PLACES)
    }

    pub(super) fn pointer(&mut self) -> Expr {
        if self.below(3) > 0 { Expr::address(self.place()) } else { self.pointer_place() }
    }

    pub(super) fn condition(&mut self) -> Expr {
        self.choose(CONDITIONS)
    }

    pub(super) fn application(&mut self, routine: Topic) -> Expr {
        let (name, args) = self.invocation(routine);
        Expr::apply(name, args)
    }

    pub(super) fn invocation(&mut self, routine: Topic) -> (Name, Vec<Expr>) {
        let routine = ROUTINES.iter().position(|&other| other == routine).unwrap_or_default();
        let mut args: Vec<Expr> = Vec::new();
        for formal in self.formals[routine].clone() {
            let by_ref = formal.mode == Mode::Ref;
            args.push(match formal.name {
                name if name == NAMES.index && by_ref => Expr::name(name),
                name if name == NAMES.index => self.index(),
                name if name == NAMES.pointer && by_ref => self.pointer_place(),
                name if name == NAMES.pointer => self.pointer(),
                _ if by_ref && self.has(Arrays) && self.one_in(3) => element(self),
                _ if by_ref => self.place(),
                _ => self.number(),
            });
        }
        (NAMES.routines[routine], args)
    }
}
