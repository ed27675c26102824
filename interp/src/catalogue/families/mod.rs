//! The list of families. A constructor belongs to the first construct whose trial it passes.

mod assignments;
mod conditional;
mod counted_loop;
mod exceptions;
mod initialisers;
mod loops;
mod matrices;
mod operators;
mod parameters;
mod procedure_parameters;
mod records;
mod static_locals;
mod switch;

use std::collections::HashMap;
use std::sync::LazyLock;

use super::construct::Construct;
use super::family::Family;

const LIST: &[fn() -> Family] = &[
    conditional::family,
    loops::family,
    counted_loop::family,
    switch::family,
    operators::family,
    assignments::family,
    parameters::family,
    procedure_parameters::family,
    matrices::family,
    initialisers::family,
    records::family,
    static_locals::family,
    exceptions::family,
];

pub static FAMILIES: LazyLock<Vec<Family>> = LazyLock::new(|| LIST.iter().map(|family| family()).collect());

static BY_NAME: LazyLock<HashMap<&str, (&Family, &Construct)>> = LazyLock::new(|| {
    let entries = |family: &'static Family| family.constructs.iter().map(move |it| (it.name, (family, it)));
    FAMILIES.iter().flat_map(entries).collect()
});

pub fn construct(name: &str) -> Option<&'static Construct> {
    // Most that are asked about are a file's own, or forms, and those start otherwise.
    name.starts_with(|c: char| c.is_ascii_lowercase())
        .then(|| BY_NAME.get(name))?
        .map(|(_, construct)| *construct)
}

pub fn family_of(construct: &Construct) -> &'static Family {
    BY_NAME[construct.name].0
}
