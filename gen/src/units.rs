//! The one list of all that adds productions and planters to the generator.

use small21_interp::Dialect;

use crate::builder::{Tables, Unit};
use crate::{ext, plant, rules};

/// The dialect's tables, with the productions of `extra` too.
pub(crate) fn tables(dialect: Dialect, aliasing: bool, extra: &[&'static Unit]) -> Tables {
    let core = [&rules::UNIT, &rules::aliasing::UNIT];
    Tables::new(dialect, aliasing, &[&core[..], &plant::UNITS, &ext::UNITS, extra].concat())
}
