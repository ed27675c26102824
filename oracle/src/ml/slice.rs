//! Picks out the items that make up the interpreter. The rest are the student's tests.

use std::collections::{BTreeSet, HashMap};

use super::Shape;
use super::compile::cause;
use super::outline::{Item, Outline, Role, Value};
use super::source::Source;
use crate::engine::{Unusable, Warning};

/// Indices into the outline's items, in the file's order.
pub(super) type Items = BTreeSet<usize>;

const ENTRY_POINTS: [&str; 2] = ["progSem", "run"];
const PRINTER: &str = "printProg";

/// A function of the file that takes a program.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub item: usize,
    pub name: &'static str,
    /// The number of the program type in the outline.
    pub program: usize,
    pub gives_string: bool,
}

/// An outline, with each use of a name tied to its definition.
pub(super) struct File {
    pub source: Source,
    pub outline: Outline,
    definitions: HashMap<String, Vec<usize>>,
}

pub(super) struct Slice {
    pub run: Entry,
    pub print: Option<Entry>,
    /// What running a program needs.
    pub running: Items,
    /// That, and what printing one needs.
    pub items: Items,
}

impl File {
    pub fn new(source: Source, outline: Outline) -> File {
        let mut definitions = HashMap::<_, Vec<_>>::new();
        for (index, item) in outline.items.iter().enumerate() {
            item.values
                .iter()
                .for_each(|value| definitions.entry(value.name.clone()).or_default().push(index));
        }
        File { source, outline, definitions }
    }

    pub fn item(&self, index: usize) -> &Item {
        &self.outline.items[index]
    }

    pub fn items<'f>(&'f self, indices: &'f Items) -> impl Iterator<Item = &'f Item> {
        indices.iter().map(|&index| self.item(index))
    }

    pub fn definitions(&self, name: &str) -> &[usize] {
        self.definitions.get(name).map_or(&[], Vec::as_slice)
    }

    /// The items that define `names`, as seen from the item `user`.
    pub fn resolve(&self, names: &[String], user: usize) -> Items {
        names
            .iter()
            .filter_map(|name| self.definitions(name).iter().rfind(|&&at| at < user))
            .copied()
            .collect()
    }

    /// These items, and all whose values they need.
    pub fn closure(&self, roots: impl IntoIterator<Item = usize>) -> Items {
        let (mut found, mut waiting) = (Items::new(), Vec::from_iter(roots));
        while let Some(index) = waiting.pop() {
            if found.insert(index) {
                waiting.extend(self.resolve(&self.item(index).uses, index));
            }
        }
        found
    }

    pub fn compiles(&self, items: &Items) -> bool {
        self.items(items).all(|item| item.problem.is_none())
    }

    /// Whether any of the items is an entry point, so that evaluating them could run a test.
    pub fn reaches_entry(&self, items: &Items) -> bool {
        let is_entry = |value: &Value| {
            ENTRY_POINTS.contains(&value.name.as_str()) && matches!(value.role, Role::TakesProgram { .. })
        };
        self.items(items).any(|item| item.values.iter().any(is_entry))
    }

    pub fn mentions(&self, item: &Item, text: &str) -> bool {
        memchr::memmem::find(self.source.text(item.span.clone()), text.as_bytes()).is_some()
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
            let is_test = self.items(&needs).any(|item| item.builds.iter().any(|name| name == "Prog"));
            if !is_test && self.compiles(&needs) && needs.difference(&items).any(changes_a_global) {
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
            Role::TakesProgram { program: Shape::Named(program), gives_string } if value.name == name => {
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

    /// The first needed item that does not compile. If it lacks a name, an earlier failure that
    /// mentions the name is the real cause.
    fn root_cause(&self, needs: &Items) -> Option<&Item> {
        let first = needs.iter().copied().find(|&index| self.item(index).problem.is_some())?;
        let message = &self.item(first).problem.as_ref()?.message;
        let lacking =
            message.split_once("Unbound ").and_then(|(_, rest)| rest.lines().next()?.rsplit(' ').next());
        let earlier = lacking.and_then(|name| {
            let is_cause =
                |item: &&Item| item.problem.is_some() && self.mentions(item, name.trim_matches('"'));
            self.outline.items[..first].iter().find(is_cause)
        });
        earlier.or(Some(self.item(first)))
    }

    fn refusal(&self, culprit: Option<&Item>) -> Unusable {
        match culprit.and_then(|item| self.warning(item)) {
            Some(Warning { line, message }) => Unusable::DoesNotCompile { line, message },
            None => Unusable::NoEntryPoint,
        }
    }

    pub fn warning(&self, item: &Item) -> Option<Warning> {
        let problem = item.problem.as_ref()?;
        let (line, mut message) = (self.source.line(problem.offset), cause(&problem.message));
        if let Some(sign) = self.source.pasted_sign(line)
            && ["Syntax error", "Illegal character"].iter().any(|start| message.starts_with(start))
        {
            let name = if sign.is_whitespace() { "a special space".to_owned() } else { format!("`{sign}`") };
            message += &format!(" (the line has {name}, U+{:04X}: retype it)", u32::from(sign));
        }
        Some(Warning { line, message })
    }

    pub fn slice(&self, is_small20: impl Fn(usize) -> bool) -> Result<Slice, Unusable> {
        let run = self.entry_point(is_small20)?;
        let print = (self.last_taker(PRINTER).and_then(|item| self.entry(PRINTER, item)))
            .filter(|print| print.program == run.program && self.compiles(&self.closure([print.item])));
        let running = self.complete([run.item]);
        let items = self.complete(print.iter().chain([&run]).map(|entry| entry.item));
        Ok(Slice { run, print, running, items })
    }
}
