//! Writes the module that is compiled: the student's items at their own line numbers, then ours.
//!
//! The student's items go in a module of their own, so nothing that they redefine reaches our code.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::codec::Codec;
use super::wire::Tags;
use crate::target::Grammar;
use crate::target::ocaml::source::{File, Item, Span};
use crate::target::ocaml::toolchain::SUBMISSION;

/// Text to put around an expression. Of two wrappers of one expression, the earlier is the outer.
#[derive(Clone)]
pub struct Wrapper {
    pub span: Span,
    pub before: String,
    pub after: String,
}

/// The student's module as it is being written.
pub struct Assembly<'f> {
    file: &'f File,
    text: Vec<u8>,
    /// Where the items of each nested module start. The toplevel lets a type be defined again, but
    /// the compiler does so only in an inner module.
    inner_modules: Vec<usize>,
    unique_names: HashSet<&'f str>,
    exports: usize,
}

impl<'f> Assembly<'f> {
    pub fn new(file: &'f File, head: &str) -> Assembly<'f> {
        let text = head.as_bytes().to_vec();
        Assembly { file, text, inner_modules: Vec::new(), unique_names: HashSet::new(), exports: 0 }
    }

    pub fn write(&mut self, text: &str) {
        self.text.extend_from_slice(text.as_bytes());
    }

    /// Copies a part of the file.
    pub fn copy(&mut self, span: Span, mut wrappers: Vec<Wrapper>) {
        let source = &self.file.source;
        self.write(&format!("\n# {} \"{SUBMISSION}\"\n", source.line(span.start)));
        wrappers.retain(|wrapper| span.start <= wrapper.span.start && wrapper.span.end <= span.end);
        wrappers.sort_by_key(|wrapper| (wrapper.span.start, Reverse(wrapper.span.end)));
        let closings = wrappers.iter().rev().map(|wrapper| (wrapper.span.end, &wrapper.after));
        let openings = wrappers.iter().map(|wrapper| (wrapper.span.start, &wrapper.before));
        let mut insertions: Vec<_> = closings.chain(openings).collect();
        insertions.sort_by_key(|(offset, _)| *offset);
        let mut copied = span.start;
        for (offset, text) in &insertions {
            self.text.extend_from_slice(source.text(copied..*offset));
            self.write(text);
            copied = *offset;
        }
        self.text.extend_from_slice(source.text(copied..span.end));
        self.write("\n# 1 \"small21_main.ml\"\n");
    }

    pub fn item(&mut self, item: &'f Item, wrappers: Vec<Wrapper>) {
        if item.unique_names.iter().any(|name| self.unique_names.contains(name.as_str())) {
            self.write("module Small21_inner = struct\n");
            self.inner_modules.push(item.span.start);
            self.unique_names.clear();
        }
        self.unique_names.extend(item.unique_names.iter().map(String::as_str));
        self.copy(item.span.clone(), wrappers);
        // After a trailing `;`, the next `let` would be read as part of this item.
        self.write(";;\n");
    }

    /// An item that is there for its effect alone. The toplevel goes on if it raises.
    pub fn effect(&mut self, item: &Item, wrappers: Vec<Wrapper>) {
        self.write("let _ = try let module Effect = struct ;;");
        self.copy(item.span.clone(), wrappers);
        self.write(";; end in 0 with _ -> 0\n");
    }

    /// Gives the value that `name` has here a path that no later item can shadow.
    pub fn export(&mut self, name: &str) -> String {
        self.exports += 1;
        self.write(&format!("let small21_export_{} = ( {name} )\n", self.exports));
        format!("{}small21_export_{}", self.path_at(usize::MAX), self.exports)
    }

    /// The path of the module that holds what is declared at an offset.
    fn path_at(&self, offset: usize) -> String {
        let depth = self.inner_modules.partition_point(|&start| start <= offset);
        format!("Student.{}", "Small21_inner.".repeat(depth))
    }

    /// Ends the student's module, and gives a generator of code for its types.
    pub fn close<'g>(&mut self, grammar: &'g Grammar, tags: &'g Tags) -> Codec<'g> {
        self.write(&"end\n".repeat(self.inner_modules.len() + 1));
        let paths = grammar.types.iter().map(|definition| {
            definition.declared_at.map(|offset| self.path_at(offset)).unwrap_or_default() + &definition.name
        });
        Codec { grammar, tags, paths: paths.collect() }
    }

    pub fn finish(self) -> Vec<u8> {
        self.text
    }
}
