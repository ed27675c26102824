//! The textbook features: what each means, which choices it leaves to a student, and programs that show them.
//!
//! A program names a construct in lower case, as in `@while(x < 3, x = x + 1;);`. Under one setting of the
//! choices it is translated into the general forms, and the machine runs that.

mod cases;
mod choice;
mod construct;
mod exits;
mod families;
mod family;
mod library;
mod notation;
mod operands;
mod passing;
mod prediction;
mod translation;

pub use self::cases::{CHOICES_HEADER, outcome_of, settings_of};
pub use self::choice::{Choice, Pick, Settings};
pub use self::construct::{Construct, List, Position, Role, Sort};
pub use self::families::{FAMILIES, construct, family_of};
pub use self::family::{Family, Probe, SimplestUses};
pub use self::library::complete;
pub use self::notation::{fill, in_notation};
pub use self::prediction::{Prediction, choices_of, predictions};
pub use self::translation::{constructs_in, translations};
