//! Picks out the items that make up the interpreter. The rest are the student's tests.

use super::file::{File, Items};
use super::outline::{Item, Value, ValueRole};
use crate::target::{Shape, Unusable};

const ENTRY_POINTS: [&str; 2] = ["progSem", "run"];
const PRINTER: &str = "printProg";

/// A function of the file that takes a program.
#[derive(Clone, Copy)]
pub struct Entry {
    pub item: usize,
    pub name: &'static str,
    /// The number of the program type in the outline.
    pub program: usize,
    pub gives_string: bool,
}

pub struct Slice {
    pub run: Entry,
    pub print: Option<Entry>,
    /// What running a program needs.
    pub running: Items,
    /// That, and what printing one needs.
    pub items: Items,
    /// Those of them whose values nothing needs: they only fill in globals.
    pub effects: Items,
}

impl File {
    /// Whether any of the items is an entry point, so that evaluating them could run a test.
    pub fn reaches_entry(&self, items: &Items) -> bool {
        let is_entry = |value: &Value| {
            ENTRY_POINTS.contains(&value.name.as_str())
                && matches!(value.role, ValueRole::TakesProgram { .. })
        };
        self.items(items).any(|item| item.values.iter().any(is_entry))
    }

    fn builds_program(&self, items: &Items) -> bool {
        self.items(items).any(|item| item.builds.iter().any(|name| name == "Prog"))
    }

    /// The items that go into the student's test programs. Not all else is a test: a file may also
    /// keep drafts of its interpreter, and tries of its parts.
    pub fn tests(&self, slice: &Slice) -> Items {
        let takes_program = |value: &Value| matches!(value.role, ValueRole::TakesProgram { .. });
        let may_be_test =
            |index| !slice.items.contains(&index) && !self.item(index).values.iter().any(takes_program);
        let phrases = (0..self.outline.items.len()).map(|index| self.closure_among([index], may_be_test));
        phrases.filter(|needs| self.builds_program(needs)).flatten().collect()
    }

    /// Adds the types, exceptions and modules that come before the item `end`. A module that
    /// nothing mentions may hold tests, and is left out.
    pub fn with_declarations(&self, mut items: Items, end: usize) -> Items {
        for index in (0..end).rev().filter(|&index| self.item(index).is_declaration) {
            let is_wanted = self.item(index).module_name().is_none_or(|name| {
                self.items(&items).chain(self.outline.items.get(end)).any(|user| self.mentions(user, name))
            });
            let needs = self.closure([index]);
            if is_wanted && self.compiles(&needs) && !self.reaches_entry(&needs) {
                items.extend(needs);
            }
        }
        items
    }

    /// Adds the phrases that fill in the items' globals, such as `forward := expSem`. Those that
    /// come after the first test of the entry point belong to the tests.
    fn with_set_up(&self, mut items: Items) -> Items {
        for (index, item) in self.outline.items.iter().enumerate() {
            if !item.computes || items.contains(&index) {
                continue;
            }
            let needs = self.closure([index]);
            if self.reaches_entry(&(&needs & &items)) {
                break;
            }
            let changes_a_global =
                |&at: &usize| !self.resolve(&self.item(at).mutates, at).is_disjoint(&items);
            if !self.builds_program(&needs)
                && self.compiles(&needs)
                && needs.difference(&items).any(changes_a_global)
            {
                items.extend(needs);
            }
        }
        items
    }

    /// All that these items need in order to work.
    fn complete(&self, roots: impl IntoIterator<Item = usize>) -> Items {
        let declared = |items: Items| {
            let end = items.last().copied().unwrap_or(0);
            self.with_declarations(items, end)
        };
        declared(self.with_set_up(declared(self.closure(roots))))
    }

    /// The last definition of `name` that takes a program, or that might if it compiled.
    fn last_taker(&self, name: &'static str) -> Option<usize> {
        let could_be =
            |&index: &usize| self.item(index).problem.is_some() || self.entry(name, index).is_some();
        self.definitions(name).iter().copied().rfind(could_be)
    }

    fn entry(&self, name: &'static str, item: usize) -> Option<Entry> {
        self.item(item).values.iter().find_map(|value| match value.role {
            ValueRole::TakesProgram { program: Shape::Named(program), gives_string }
                if value.name == name =>
            {
                Some(Entry { item, name, program, gives_string })
            }
            _ => None,
        })
    }

    /// A `run` that calls `progSem` is a helper of the tests, unless the file is Small20's.
    fn entry_point(&self, is_small20: impl Fn(usize) -> bool) -> Result<Entry, Unusable> {
        let [prog_sem, run] = ENTRY_POINTS.map(|name| self.last_taker(name).map(|item| (name, item)));
        let small20_run =
            run.filter(|&(name, item)| self.entry(name, item).is_some_and(|run| is_small20(run.program)));
        let Some((name, item)) = small20_run.or(prog_sem).or(run) else {
            // An unclosed comment or string may have swallowed it.
            let defines = |item: &Item, name| self.mentions(item, &format!("let {name}"));
            let swallows = |item: &&Item| ENTRY_POINTS.iter().any(|name| defines(item, name));
            return Err(self.refusal(self.outline.items.iter().rfind(swallows)));
        };
        let needs = self.closure([item]);
        match self.entry(name, item) {
            Some(entry) if self.compiles(&needs) => Ok(entry),
            _ => Err(self.refusal(self.root_cause(&needs))),
        }
    }

    pub fn slice(&self, is_small20: impl Fn(usize) -> bool) -> Result<Slice, Unusable> {
        let run = self.entry_point(is_small20)?;
        let print = (self.last_taker(PRINTER).and_then(|item| self.entry(PRINTER, item)))
            .filter(|print| print.program == run.program && self.compiles(&self.closure([print.item])));
        let running = self.complete([run.item]);
        let entries: Items = print.iter().chain([&run]).map(|entry| entry.item).collect();
        let items = self.complete(entries.iter().copied());
        let needed: Items =
            items.iter().flat_map(|&user| self.resolve(&self.item(user).uses, user)).chain(entries).collect();
        let effects =
            items.difference(&needed).copied().filter(|&index| !self.item(index).is_declaration).collect();
        let line = |index: usize| self.source.origin_at(self.item(index).span.start);
        log::debug!(
            "the entry point is the `{}` of {}, the last that takes a program",
            run.name,
            line(run.item)
        );
        for index in (0..run.item).filter(|index| !items.contains(index)) {
            log::debug!("dropping the phrase at {}: neither running nor printing needs it", line(index));
        }
        Ok(Slice { run, print, running, items, effects })
    }
}
