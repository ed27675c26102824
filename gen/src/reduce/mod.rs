//! Shrinks a program for as long as one predicate holds.
//!
//! Every edit is blind: the predicate alone decides whether a candidate still shows the fault. An
//! edit counts only if it makes the program lighter, so reduction ends.

mod cuts;
mod global;
mod jumps;
mod local;
mod names;
mod probes;
mod shadows;
mod values;
mod weight;

use small21_interp::machine::{self, Config};
use small21_interp::tree::{Decl, DeclKind, Node, NodeMut, Walk};
use small21_interp::{Dialect, Program, limits};

pub use probes::without_effects;
pub use shadows::has_shadowing;
pub use weight::Weight;

use crate::FUEL;

/// An array longer than this is there to fill the store.
const LONGEST_ORDINARY_ARRAY: i64 = 20;

/// Makes the edit that `Choice` picks, among all that the pass can make.
type Pass = fn(&mut Program, Dialect, &mut Choice);

const PASSES: &[Pass] =
    &[jumps::to_one_part, cuts::cut_lists, local::simplify, global::simplify, values::substitute];

/// Gives the lightest program found for which `is_interesting` holds. It should hold for `program`.
pub fn reduce(
    program: Program,
    dialect: Dialect,
    is_interesting: &mut impl FnMut(&Program) -> bool,
) -> Program {
    let reduced = reduce_by(PASSES, program, dialect, is_interesting);
    names::shorten(reduced, is_interesting)
}

/// Reduces further, with probes in place of errors and side effects.
pub fn reduce_to_root(
    program: Program,
    dialect: Dialect,
    is_interesting: &mut impl FnMut(&Program) -> bool,
) -> Program {
    reduce_by(
        &[PASSES, &[probes::insert, probes::insert_two_errors]].concat(),
        program,
        dialect,
        is_interesting,
    )
}

fn reduce_by(
    passes: &[Pass],
    program: Program,
    dialect: Dialect,
    is_interesting: &mut impl FnMut(&Program) -> bool,
) -> Program {
    let mut reducer = Reducer { weight: Weight::of(&program), program, dialect, is_interesting };
    // Cutting first leaves few parts for the other passes to try.
    reducer.run(cuts::cut_lists);
    while passes.iter().fold(false, |improved, &pass| reducer.run(pass) | improved) {}
    shadows::separate(reducer.program, reducer.is_interesting)
}

/// Counts the edits that a pass offers, and says yes to one of them.
struct Choice {
    to_skip: Option<usize>,
}

impl Choice {
    fn takes_next(&mut self) -> bool {
        self.among(1).is_some()
    }

    /// Offers `count` edits at once.
    fn among(&mut self, count: usize) -> Option<usize> {
        let position = self.to_skip?;
        self.to_skip = position.checked_sub(count);
        (position < count).then_some(position)
    }

    fn is_made(&self) -> bool {
        self.to_skip.is_none()
    }
}

struct Reducer<'p, P> {
    program: Program,
    weight: Weight,
    dialect: Dialect,
    is_interesting: &'p mut P,
}

impl<P: FnMut(&Program) -> bool> Reducer<'_, P> {
    /// After a success the same position holds the next edit, so it is tried again.
    fn run(&mut self, pass: Pass) -> bool {
        let (mut position, mut improved) = (0, false);
        loop {
            let (mut candidate, mut choice) = (self.program.clone(), Choice { to_skip: Some(position) });
            pass(&mut candidate, self.dialect, &mut choice);
            if !choice.is_made() {
                return improved;
            }
            if self.accepts(candidate) { improved = true } else { position += 1 }
        }
    }

    fn accepts(&mut self, mut candidate: Program) -> bool {
        if Weight::of(&candidate) >= self.weight {
            return false;
        }
        self.refill_store(&mut candidate);
        let weight = Weight::of(&candidate);
        let accepted = weight < self.weight && (self.is_interesting)(&candidate);
        if accepted {
            (self.program, self.weight) = (candidate, weight);
        }
        accepted
    }

    /// A fault at the edge of the store needs the same number of cells, so a long array makes up for those that went.
    fn refill_store(&self, candidate: &mut Program) {
        let Some(length) = long_array(candidate).copied() else { return };
        if long_array(&mut self.program.clone()).copied() != Some(length) {
            return;
        }
        let roomy = Config { dialect: self.dialect, store_size: limits::STORE_CELLS, fuel: FUEL };
        let cells = |program| machine::run(program, roomy).store.len() as i64;
        let lost = cells(&self.program) - cells(candidate);
        if let Some(length) = long_array(candidate).filter(|_| lost.abs() < length) {
            *length = length.saturating_add(lost);
        }
    }
}

/// The length of the first array that is there to fill the store.
fn long_array(program: &mut Program) -> Option<&mut i64> {
    let is_long = |node: Node<'_>| {
        matches!(
            node,
            Node::Decl(Decl { kind: DeclKind::Array { length: LONGEST_ORDINARY_ARRAY.., .. }, .. })
        )
    };
    match program.nth_mut(0, is_long)? {
        NodeMut::Decl(Decl { kind: DeclKind::Array { length, .. }, .. }) => Some(length),
        _ => None,
    }
}
