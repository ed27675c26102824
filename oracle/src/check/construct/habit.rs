//! How often an operand was seen to run in one use of its construct.

use small21_gen::unknown::{Site, SiteKind};

#[derive(Clone, Debug)]
pub struct Habit {
    pub site: Site,
    /// One for each use that ended `ok`.
    pub counts: Vec<i64>,
    /// A call in its place was never accepted, only one in its index.
    pub is_place: bool,
    /// Its construct takes a string, so it may bind a name to each of several values.
    pub may_bind: bool,
}

impl Habit {
    pub fn fewest(&self) -> i64 {
        self.counts.iter().copied().min().unwrap_or_default()
    }

    pub fn most(&self) -> i64 {
        self.counts.iter().copied().max().unwrap_or_default()
    }

    pub(super) fn is_often_once(&self) -> bool {
        let share = |wanted: fn(&&i64) -> bool| self.counts.iter().filter(wanted).count();
        4 * share(|count| **count == 1) >= share(|count| **count > 0).max(1)
    }
}

/// The habits of the construct that has this site.
pub(super) fn kin<'h>(habits: &'h [Habit], site: &Site) -> impl Iterator<Item = &'h Habit> + Clone {
    let head = site.head;
    habits.iter().filter(move |habit| habit.site.head == head)
}

pub(super) fn is_of_a_loop(habits: &[Habit], site: &Site) -> bool {
    kin(habits, site).any(|habit| habit.site.kind != SiteKind::Expr && habit.most() > 1)
}
