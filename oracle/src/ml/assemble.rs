//! Writes the module that is compiled: the student's items at their own line numbers, then ours.
//!
//! The student's items go in a module of their own, so nothing that they redefine reaches our code.

use std::collections::HashSet;

use super::Grammar;
use super::codec::Codec;
use super::compile::SUBMISSION;
use super::outline::{Item, Role, Span, Switch};
use super::slice::{Entry, File, Slice};
use super::wire::Tags;

/// Text to put in before the byte at an offset.
pub(super) type Insertion = (usize, String);

/// The student's module as it is being written.
pub(super) struct Assembly<'f> {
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

    /// Copies a part of the file. Insertions at the same offset keep their order.
    pub fn copy(&mut self, span: Span, mut insertions: Vec<Insertion>) {
        let source = &self.file.source;
        self.write(&format!("\n# {} \"{SUBMISSION}\"\n", source.line(span.start)));
        insertions.sort_by_key(|(offset, _)| *offset);
        let mut copied = span.start;
        for (offset, text) in insertions.iter().filter(|(offset, _)| (span.start..=span.end).contains(offset))
        {
            self.text.extend_from_slice(source.text(copied..*offset));
            self.write(text);
            copied = *offset;
        }
        self.text.extend_from_slice(source.text(copied..span.end));
        self.write("\n# 1 \"small21_main.ml\"\n");
    }

    pub fn item(&mut self, item: &'f Item, insertions: Vec<Insertion>) {
        if item.unique_names.iter().any(|name| self.unique_names.contains(name.as_str())) {
            self.write("module Small21_inner = struct\n");
            self.inner_modules.push(item.span.start);
            self.unique_names.clear();
        }
        self.unique_names.extend(item.unique_names.iter().map(String::as_str));
        // The toplevel goes on after an expression that raises.
        let [before, after] = if item.is_expression {
            ["let _ = match (", ") with _ -> 0 | exception _ -> 0\n"]
        } else {
            [""; 2]
        };
        self.write(before);
        self.copy(item.span.clone(), insertions);
        self.write(after);
        // After a trailing `;`, the next `let` would be read as part of this item.
        self.write(";;\n");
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

/// The main module of the process that serves programs.
pub(super) struct Server<'a> {
    pub file: &'a File,
    pub slice: &'a Slice,
    pub grammar: &'a Grammar,
    pub tags: &'a Tags,
}

impl Server<'_> {
    /// Whether the file's globals could carry something from one program to the next.
    pub fn may_keep_state(&self) -> bool {
        let items = || self.file.items(&self.slice.items);
        items().any(|item| item.computes) && items().any(|item| item.is_imperative)
    }

    /// The integer constants, in the order in which the process reports their values.
    pub fn constants(&self) -> Vec<&str> {
        self.file.items(&self.slice.items).flat_map(integers).collect()
    }

    /// `prelude` comes before the file, and `instrument` adds to each item's text.
    pub fn main(&self, prelude: &str, instrument: impl Fn(&Item) -> Vec<Insertion>) -> Vec<u8> {
        let head = format!(
            "{prelude}\nmodule Load {} = struct\nmodule Student = struct\nopen Small21_runtime.Unflushed\n",
            if self.may_keep_state() { "()" } else { "" }
        );
        let mut assembly = Assembly::new(self.file, &head);
        let (mut constants, mut run, mut print) = (Vec::new(), String::new(), "Stdlib.ignore".to_owned());
        for &index in &self.slice.items {
            let item = self.file.item(index);
            assembly.item(item, [switches(item), instrument(item)].concat());
            constants.extend(integers(item).map(|name| assembly.export(name)));
            for (entry, action) in [(Some(self.slice.run), &mut run), (self.slice.print, &mut print)] {
                if let Some(entry) = entry.filter(|entry| entry.item == index) {
                    *action = self.action(entry, &assembly.export(entry.name));
                }
            }
        }
        let decoder = assembly.close(self.grammar, self.tags).decoder();
        let instance = if self.may_keep_state() { "Load ()" } else { "Load" };
        assembly.write(&format!(
            "{decoder}
let interpreter = Small21_runtime.{{ constants = [{}];
  run = (fun () -> let program = read_0 () in fun () -> {run} program);
  print = (fun () -> let program = read_0 () in fun () -> {print} program) }}
end
let () = Small21_runtime.serve (fun () -> let module Loaded = {instance} in Loaded.interpreter)\n",
            constants.join("; ")
        ));
        assembly.finish()
    }

    /// A function that calls an entry point, and leaves all its text in standard output.
    fn action(&self, entry: Entry, path: &str) -> String {
        let result = if entry.gives_string { "print_string" } else { "ignore" };
        let call = format!("{result} ({path} program)");
        if self.file.items(&self.slice.items).any(|item| self.file.mentions(item, "Format")) {
            return format!("(fun program -> Fun.protect ~finally:Format.print_flush (fun () -> {call}))");
        }
        format!("(fun program -> {call})")
    }
}

fn integers(item: &Item) -> impl Iterator<Item = &str> {
    item.values.iter().filter(|value| value.role == Role::Int).map(|value| value.name.as_str())
}

/// Lets the process's arguments override each flag of an item.
fn switches(item: &Item) -> Vec<Insertion> {
    let wrap = |switch: &Switch| {
        let opposite = match switch.word.as_str() {
            "true" => "false",
            "false" => "true",
            "True" => "False",
            _ => "True",
        };
        let test = format!("Small21_runtime.is_given \"{}={}\"", switch.name, !switch.is_on());
        [(switch.span.start, format!("(if {test} then {opposite} else ")), (switch.span.end, ")".to_owned())]
    };
    item.switches.iter().flat_map(wrap).collect()
}
