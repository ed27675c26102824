//! What opening a target finds out about it.

use std::sync::Arc;

use small21_interp::machine::{Config, DEFAULT_STORE_SIZE};
use small21_interp::term::{Con, Sort};
use small21_interp::{Dialect, Name};

use super::{Grammar, Reshaping, Shape, Warning};
use crate::process::Confinement;

#[derive(Clone, Debug)]
pub struct Profile {
    pub dialect: Dialect,
    pub store_size: usize,
    /// The tree types. Empty unless the target is an OCaml file.
    pub grammar: Grammar,
    pub unknown: Vec<UnknownConstructor>,
    /// How it writes the constructors that it has replaced or widened.
    pub reshaping: Arc<Reshaping>,
    /// Constructors of the dialect that the file lacks, with nothing in their place.
    pub missing: Vec<Con>,
    /// Constructors of the dialect that have other operands in the file, and could not be bound. They are also unknown.
    pub reshaped: Vec<Con>,
    /// The file's string literals, each once, in order.
    pub strings: Vec<String>,
    pub warnings: Vec<Warning>,
    pub has_printer: bool,
    /// False if every state has to be printed, which is many times slower.
    pub trace_is_off: bool,
    /// Whether an inspection shows every state.
    pub can_trace: bool,
    /// The file may keep state in globals, so it is loaded afresh for each program.
    pub is_isolated: bool,
    /// `None` for a closure, and for a command that the user runs unconfined.
    pub confinement: Option<Confinement>,
}

impl Profile {
    /// How the Rust machine must run to be compared with this target.
    pub fn config(&self) -> Config {
        Config { store_size: self.store_size, ..Config::new(self.dialect) }
    }

    /// Whether programs with a constructor of the course can be given to the file.
    pub fn takes(&self, con: Con) -> bool {
        self.grammar.has(con) || self.reshaping.supplies(con)
    }

    pub fn is_unknown(&self, name: Name) -> bool {
        self.unknown.iter().any(|constructor| constructor.name == name)
    }

    /// The unknown constructors that programs may use here, and that `other` does not have with the same operands.
    pub fn lacking_in(&self, other: &Profile) -> Vec<Name> {
        let signature = |profile: &Profile, unknown: &UnknownConstructor| {
            let operands: Vec<_> =
                unknown.operands.iter().map(|shape| profile.grammar.sort_of(shape)).collect();
            (unknown.name, unknown.sort, operands)
        };
        let is_there =
            |ours| other.unknown.iter().any(|theirs| signature(other, theirs) == signature(self, ours));
        self.unknown
            .iter()
            .filter(|ours| !ours.is_internal() && !is_there(ours))
            .map(|ours| ours.name)
            .collect()
    }

    /// The profile of a target that we cannot look into.
    pub(crate) fn opaque(dialect: Dialect) -> Profile {
        Profile {
            dialect,
            store_size: DEFAULT_STORE_SIZE,
            grammar: Grammar::default(),
            unknown: Vec::new(),
            reshaping: Arc::new(Reshaping::none(dialect)),
            missing: Vec::new(),
            reshaped: Vec::new(),
            strings: Vec::new(),
            warnings: Vec::new(),
            has_printer: false,
            trace_is_off: true,
            can_trace: false,
            is_isolated: false,
            confinement: None,
        }
    }
}

/// A constructor of one of the tree types that the dialect does not have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownConstructor {
    pub name: Name,
    pub sort: Sort,
    pub operands: Vec<Shape>,
    /// Rebuilding it in the case that handles it, as a loop does, does not count.
    pub built_by_interpreter: bool,
    /// Some test program of the file has it.
    pub built_by_tests: bool,
    /// A constructor of the course is written with it.
    pub is_in_core: bool,
}

impl UnknownConstructor {
    /// Whether it seems to be for the interpreter's own use, and no part of the language.
    pub fn is_internal(&self) -> bool {
        self.built_by_interpreter && !self.built_by_tests && !self.is_in_core
    }
}
