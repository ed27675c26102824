//! What a check asks for.

use small21_interp::Name;

/// It displays as the `property` header of a saved case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Property {
    #[strum(serialize = "the rules")]
    RustSide,
    /// What small21 promises of its own programs.
    Promises,
    /// The catalogue's meaning of a textbook construct.
    Meaning,
    Solution,
    Steady,
    #[strum(to_string = "{0}")]
    Invariant(&'static str),
    #[strum(to_string = "law {0}")]
    Law(Name),
}
