//! One file for each extension, and one for the Small20 base: its productions and extremes, then its planters.

mod arrays;
mod for_loop;
mod multidecl;
mod multiparam;
mod nat;
mod pointers;
mod small20;

use crate::builder::Unit;

pub(crate) const UNITS: [&Unit; 7] = [
    &multidecl::UNIT,
    &multiparam::UNIT,
    &for_loop::UNIT,
    &pointers::UNIT,
    &arrays::UNIT,
    &nat::UNIT,
    &small20::UNIT,
];
