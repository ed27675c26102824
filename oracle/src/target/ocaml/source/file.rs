//! A file's items, and which of them need which.

use std::collections::{BTreeSet, HashMap};

use super::outline::{Item, Outline};
use super::text::Source;
use crate::target::Warning;

/// Indices into the outline's items, in the file's order.
pub type Items = BTreeSet<usize>;

/// An outline, with each use of a name tied to its definition.
pub struct File {
    pub source: Source,
    pub outline: Outline,
    /// Each `#use` that was left out, and why.
    pub unfollowed: Vec<Warning>,
    definitions: HashMap<String, Vec<usize>>,
}

impl File {
    pub fn new(source: Source, outline: Outline, unfollowed: Vec<Warning>) -> File {
        let mut definitions = HashMap::<_, Vec<_>>::new();
        for (index, item) in outline.items.iter().enumerate() {
            for value in &item.values {
                definitions.entry(value.name.clone()).or_default().push(index);
            }
        }
        File { source, outline, unfollowed, definitions }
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
        self.closure_among(roots, |_| true)
    }

    /// As [`File::closure`], but it neither holds nor follows an item that `admits` refuses.
    pub fn closure_among(
        &self,
        roots: impl IntoIterator<Item = usize>,
        admits: impl Fn(usize) -> bool,
    ) -> Items {
        let (mut found, mut waiting) = (Items::new(), Vec::from_iter(roots));
        while let Some(index) = waiting.pop() {
            if admits(index) && found.insert(index) {
                waiting.extend(self.resolve(&self.item(index).uses, index));
            }
        }
        found
    }

    pub fn compiles(&self, items: &Items) -> bool {
        self.items(items).all(|item| item.problem.is_none())
    }

    pub fn mentions(&self, item: &Item, text: &str) -> bool {
        memchr::memmem::find(self.source.text(item.span.clone()), text.as_bytes()).is_some()
    }
}
