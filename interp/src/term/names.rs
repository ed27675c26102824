//! An OCaml value may use any string as a name, but text may not.

use ustr::{UstrMap, UstrSet};

use crate::syntax::is_name;
use crate::tree::{NodeMut, Walk};
use crate::{Dialect, Name, Program};

/// Gives a fresh spelling to each name that the dialect's text cannot hold, such as `"bubble sort"`
/// or `"if"`. The outcome stays the same. Returns each old name with its new one.
pub fn respell_names(program: &mut Program, dialect: Dialect) -> Vec<(Name, Name)> {
    let names = program.names();
    let mut taken: UstrSet = names.iter().copied().collect();
    let (mut spellings, mut changes) = (UstrMap::<Name>::default(), Vec::new());
    for name in names {
        if is_name(&name, dialect) || spellings.contains_key(&name) {
            continue;
        }
        let stem = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let mut fresh = stem.clone();
        while !is_name(&fresh, dialect) || !taken.insert(fresh.as_str().into()) {
            fresh = if fresh.len() == stem.len() {
                format!("_{stem}")
            } else {
                format!("{fresh}{}", changes.len())
            };
        }
        spellings.insert(name, fresh.as_str().into());
        changes.push((name, fresh.as_str().into()));
    }
    let respell = |name: &mut Name| *name = spellings.get(name).copied().unwrap_or(*name);
    respell(&mut program.name);
    program.edit(|node| {
        if let NodeMut::Name(name) | NodeMut::Text(name) = node {
            respell(name);
        }
    });
    changes
}
