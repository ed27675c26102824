//! The names that programs use. There are few, so that they collide across scopes.

use std::sync::LazyLock;

use small21_interp::Name;

pub(super) const POOL_SIZE: usize = 128;
/// How many of the pool's names are plain, and how many more are unusual.
pub(super) const PLAIN: usize = 10;
pub(super) const UNUSUAL: usize = 10;

const CHOSEN: [&str; PLAIN + UNUSUAL] = [
    "x",
    "y",
    "z",
    "a",
    "b",
    "f",
    "g",
    "i",
    "k",
    "n", //
    "X",
    "A",
    "x1",
    "xy",
    "_",
    "_t",
    "value",
    "ref",
    "a_rather_long_name_1",
    "a_rather_long_name_2",
];

static POOL: LazyLock<Vec<Name>> = LazyLock::new(|| {
    let numbered = (1..).map(|number| Name::from(&format!("v{number}")));
    CHOSEN.into_iter().map(Name::from).chain(numbered).take(POOL_SIZE).collect()
});

static HELPERS: LazyLock<Vec<Name>> = LazyLock::new(|| (0..POOL_SIZE).map(numbered_helper).collect());

pub(crate) static PROGRAM_NAME: LazyLock<Name> = LazyLock::new(|| Name::from("p"));

/// A name of the pool, by its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PoolName(pub(super) u8);

impl PoolName {
    pub fn name(self) -> Name {
        POOL[usize::from(self.0)]
    }

    pub(super) fn bit(self) -> u128 {
        1 << self.0
    }
}

/// Helpers' names are not in the pool, so one can be declared anywhere without capturing anything.
pub(super) fn helper(number: usize) -> Name {
    HELPERS.get(number).copied().unwrap_or_else(|| numbered_helper(number))
}

fn numbered_helper(number: usize) -> Name {
    Name::from(&format!("h{}", number + 1))
}
