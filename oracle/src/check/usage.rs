//! How a file's unknown constructs are used, as far as trials and its own tests have shown.

use std::sync::Arc;

use small21_gen::unknown::{Construct, Fill, Typing, UnknownGenerator};
use small21_interp::{Dialect, Name, Program};

use super::construct::{Habit, Law};
use super::{Difference, TestCase};

pub struct Usage {
    pub generator: UnknownGenerator,
    pub constructs: Vec<Arc<Construct>>,
    /// The file's strings that could be names.
    pub spellings: Vec<Name>,
    /// Names that the tests use without declaring them: the extension binds them on purpose.
    pub reserved: Vec<Name>,
    pub habits: Vec<Habit>,
    pub designs: Vec<Design>,
}

/// A law that a constructor breaks on purpose.
pub struct Design {
    pub law: &'static dyn Law,
    pub constructor: Name,
    /// Nothing, if the construct gives other answers each time.
    pub example: Option<(TestCase, Difference)>,
}

impl Design {
    pub fn spares(&self, law: &dyn Law, constructor: Name) -> bool {
        let is_related =
            self.law.name() == law.name() || (self.law.compares_variables() && law.compares_variables());
        self.constructor == constructor && is_related
    }
}

impl Usage {
    pub fn dialect(&self) -> Dialect {
        self.generator.config.dialect
    }

    pub fn typings_of(&self, head: Name) -> impl Iterator<Item = &Typing> {
        self.generator.vocabulary.typings.iter().filter(move |typing| typing.construct.head == head)
    }

    /// Whether the program has a constructor whose design is not to obey this law.
    pub fn is_exempt(&self, law: &dyn Law, program: &Program) -> bool {
        let is_spared = |name| self.designs.iter().any(|design| design.spares(law, name));
        !self.designs.is_empty() && program.unknown_names().into_iter().any(is_spared)
    }

    /// Whether a string given to this constructor may be something other than a name.
    pub fn takes_data(&self, head: Name) -> bool {
        let is_data = |fill: &Fill| matches!(fill, Fill::Fresh(None) | Fill::Word | Fill::Member(_));
        let has_statements =
            self.constructs.iter().any(|construct| construct.head == head && construct.has_statements());
        let mut typings = self.typings_of(head).peekable();
        !has_statements
            && (typings.peek().is_none() || typings.any(|typing| typing.fills.iter().any(is_data)))
    }
}
