//! How a file's unknown constructs are used, as far as trials and its own tests have shown.

use std::sync::Arc;

use small21_gen::unknown::{Construct, Fill, Typing, UnknownGenerator};
use small21_interp::{Dialect, Name};

pub struct Usage {
    pub generator: UnknownGenerator,
    pub constructs: Vec<Arc<Construct>>,
    /// The file's strings that could be names.
    pub spellings: Vec<Name>,
    /// Names that the tests use without declaring them: the extension binds them on purpose.
    pub reserved: Vec<Name>,
}

impl Usage {
    pub fn dialect(&self) -> Dialect {
        self.generator.config.dialect
    }

    pub fn typings_of(&self, head: Name) -> impl Iterator<Item = &Typing> {
        self.generator.vocabulary.typings.iter().filter(move |typing| typing.construct.head == head)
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
