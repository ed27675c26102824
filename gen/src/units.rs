//! The one list of all that adds productions and planters to the generator.

use small21_interp::Dialect;

use crate::builder::{Tables, Unit};
use crate::{ext, plant, rules};

/// The dialect's tables, with the productions of `extra` too.
pub(crate) fn tables(dialect: Dialect, extra: &[&'static Unit]) -> Tables {
    Tables::new(dialect, &[&[&rules::UNIT][..], &plant::UNITS, &ext::UNITS, extra].concat())
}
