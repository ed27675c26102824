//! An OCaml value may use any string as a name, but text may not.

use ustr::{UstrMap, UstrSet};

use crate::syntax::is_name;
use crate::tree::visit::VisitMut;
use crate::{Dialect, Name, Program};

/// Gives a fresh spelling to each name that the dialect's text cannot hold, such as `"bubble sort"`
/// or `"if"`. The outcome stays the same. Returns each old name with its new one.
pub fn respell_names(program: &mut Program, dialect: Dialect) -> Vec<(Name, Name)> {
    let mut names = Names(vec![program.name]);
    names.program(program);
    let mut taken: UstrSet = names.0.iter().copied().collect();
    let (mut respelling, mut changes) = (Respelling::default(), Vec::new());
    for name in names.0 {
        if is_name(&name, dialect) || respelling.0.contains_key(&name) {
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
        respelling.0.insert(name, fresh.as_str().into());
        changes.push((name, fresh.as_str().into()));
    }
    respelling.name(&mut program.name);
    respelling.program(program);
    changes
}

struct Names(Vec<Name>);

impl VisitMut for Names {
    fn name(&mut self, name: &mut Name) {
        self.0.push(*name);
    }

    /// Text can hold any string among unknown operands.
    fn text(&mut self, _: &mut Name) {}
}

#[derive(Default)]
struct Respelling(UstrMap<Name>);

impl VisitMut for Respelling {
    fn name(&mut self, name: &mut Name) {
        *name = self.0.get(name).copied().unwrap_or(*name);
    }
}
