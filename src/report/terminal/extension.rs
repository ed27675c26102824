//! What was learned of the new constructors, and how often each typing and law really ran.

use indicatif::HumanCount;
use small21_oracle::summary::extension::Extension;

use super::screen::{DIM, Screen, list};
use crate::report::extension as wording;

pub fn describe(screen: &mut Screen, extension: &Extension) {
    for constructor in &extension.constructors {
        screen.field(DIM, "New", &wording::heading(constructor));
        let counts =
            wording::runs(constructor).map(|(typing, runs)| format!("{typing}: {} ran ok", HumanCount(runs)));
        list(screen, DIM, "", &counts.collect::<Vec<_>>());
    }
    for law in &extension.laws {
        screen.field(DIM, "Law", &format!("{}: {}", law.name, wording::law(law)));
    }
    for (label, fact) in wording::facts(extension) {
        screen.field(DIM, label, &fact);
    }
}
