//! Programs over a handful of names, in which the same text recurs and several names reach one cell.
//!
//! They find caches, shortcuts and special cases, which go wrong only when two parts of a program coincide. Each
//! name has one type wherever it is declared, and is declared globally, so any text can be repeated anywhere.

mod decl;
mod expr;
mod jumps;
mod stmt;

use std::sync::LazyLock;

use arbitrary::Unstructured;
use enumset::{EnumSet, EnumSetType};
use small21_interp::tree::{Expr, Formal, Stmt};
use small21_interp::{Dialect, Extension, Name, Program};

use crate::Choices;

/// Small21 only: Small20 has neither scopes nor aliases.
pub(crate) fn program(dialect: Dialect, bytes: &mut Unstructured<'_>) -> Program {
    let mut crowd = Crowd::new(dialect, bytes);
    let decl::Opening { mut decls, stmts } = crowd.globals();
    if crowd.has(Topic::Procs) {
        decls.extend(crowd.procs());
    }
    let commands: Vec<_> = stmts.into_iter().map(Into::into).chain(crowd.commands()).collect();
    Program { name: NAMES.program, decls: decls.into(), commands: commands.into() }
}

struct Names {
    program: Name,
    numbers: [Name; 2],
    /// A variable that holds 0 or 1.
    index: Name,
    /// A constant or a loop index that holds 0 or 1.
    fixed_index: Name,
    constants: [Name; 2],
    /// Only grows, and so ends every loop and recursion.
    counter: Name,
    /// Of two elements each, as is `pointer_array`.
    arrays: [Name; 2],
    pointer: Name,
    pointer_to_pointer: Name,
    pointer_array: Name,
    /// In the order of [`ROUTINES`].
    routines: [Name; 3],
    labels: [Name; 3],
    relay: Name,
}

static NAMES: LazyLock<Names> = LazyLock::new(|| Names {
    program: "crowd".into(),
    numbers: ["x", "y"].map(Name::from),
    index: "i".into(),
    fixed_index: "k".into(),
    constants: ["z", "w"].map(Name::from),
    counter: "n".into(),
    arrays: ["a", "b"].map(Name::from),
    pointer: "p".into(),
    pointer_to_pointer: "q".into(),
    pointer_array: "c".into(),
    routines: ["h", "f", "g"].map(Name::from),
    labels: ["l", "m", "o"].map(Name::from),
    relay: "r".into(),
});

/// What may be written at some point of a program.
#[derive(Debug, EnumSetType)]
enum Topic {
    Always,
    Arrays,
    WholeArrays,
    Pointers,
    PointerArrays,
    Casts,
    Loops,
    Blocks,
    Procs,
    Jumps,
    /// Expressions or statements that hold others.
    Nesting,
    InLoop,
    Returns,
    Recursion,
    IndexFunction,
    NumberFunction,
    VoidProc,
}

/// The procedures that a program may declare. Each is a topic once it can be called.
const ROUTINES: [Topic; 3] = [Topic::IndexFunction, Topic::NumberFunction, Topic::VoidProc];

/// A weight, what it needs, and how it is built. The first of a table needs nothing.
type Form<T> = (usize, Topic, fn(&mut Crowd<'_, '_>) -> T);

struct Crowd<'b, 'd> {
    dialect: Dialect,
    bytes: &'b mut Unstructured<'d>,
    topics: EnumSet<Topic>,
    /// How many more levels an expression or a statement may have.
    levels: usize,
    counter: Expr,
    /// The highest bound that the counter has been given.
    turns: i64,
    formals: [Vec<Formal>; 3],
    /// The position in [`ROUTINES`] of the procedure being written.
    routine: usize,
    labels_ahead: Vec<Name>,
    earlier: Earlier,
}

/// Text to repeat.
#[derive(Clone, Default)]
struct Earlier {
    /// Each with the levels that it was allowed.
    numbers: Vec<(usize, Expr)>,
    /// The latest two.
    places: [Option<Expr>; 2],
    actions: Vec<Stmt>,
}

impl<'b, 'd> Crowd<'b, 'd> {
    fn new(dialect: Dialect, bytes: &'b mut Unstructured<'d>) -> Self {
        let mut topics = EnumSet::only(Topic::Always);
        let core = [Topic::Arrays, Topic::Blocks, Topic::Procs, Topic::Jumps];
        topics.extend(core.into_iter().filter(|_| bytes.one_in(2)));
        for (extension, brings) in [
            (Extension::For, Topic::Loops | Topic::Arrays),
            (Extension::Arrays, Topic::WholeArrays | Topic::Arrays),
            (Extension::Pointers, Topic::Pointers.into()),
            (Extension::Nat, Topic::Casts.into()),
        ] {
            if dialect.has(extension) && bytes.below(3) > 0 {
                topics |= brings;
            }
        }
        if topics.is_superset(Topic::Pointers | Topic::Arrays) && bytes.one_in(2) {
            topics |= Topic::PointerArrays;
        }
        Crowd {
            dialect,
            counter: if bytes.one_in(3) {
                Expr::element(NAMES.counter, Expr::number(0))
            } else {
                Expr::name(NAMES.counter)
            },
            bytes,
            topics,
            levels: 0,
            turns: 0,
            formals: Default::default(),
            routine: 0,
            labels_ahead: Vec::new(),
            earlier: Earlier::default(),
        }
    }

    fn has(&self, topic: Topic) -> bool {
        self.topics.contains(topic)
    }

    fn with<T>(&mut self, topics: EnumSet<Topic>, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.topics, topics);
        let built = build(self);
        self.topics = outer;
        built
    }

    fn with_levels<T>(&mut self, levels: usize, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.levels, levels);
        let built = build(self);
        self.levels = outer;
        built
    }

    /// Builds one of the forms, whose parts get one level less.
    fn choose<T>(&mut self, forms: &[Form<T>]) -> T {
        let topics = if self.levels > 0 { self.topics | Topic::Nesting } else { self.topics - NESTED };
        let allowed = || forms.iter().filter(|(_, topic, _)| topics.contains(*topic));
        let drawn = self.below(allowed().map(|(weight, ..)| weight).sum());
        let mut passed = 0;
        let chosen = allowed().find(|(weight, ..)| {
            passed += weight;
            drawn < passed
        });
        self.with_levels(self.levels.saturating_sub(1), chosen.unwrap_or(&forms[0]).2)
    }
}

/// The topics whose forms need a level.
const NESTED: EnumSet<Topic> = enumset::enum_set!(
    Topic::Casts
        | Topic::Loops
        | Topic::Blocks
        | Topic::Recursion
        | Topic::IndexFunction
        | Topic::NumberFunction
);

impl Choices for Crowd<'_, '_> {
    fn byte(&mut self) -> u8 {
        self.bytes.byte()
    }
}
