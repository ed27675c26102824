//! Writes the module that loads an interpreter and hands it to `ocaml/driver/small21_runtime.ml`.

use small21_interp::limits::STORE_CELLS;

use super::assemble::{Assembly, Wrapper};
use super::wire::Tags;
use crate::target::Grammar;
use crate::target::ocaml::source::{Entry, File, Item, Slice, Span, Switch, ValueRole};

/// The course's name for the number of cells.
pub const STORE_SIZE: &str = "storeSize";

pub struct Server<'a> {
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
        let definitions = self.slice.items.difference(&self.slice.effects);
        definitions.flat_map(|&index| integers(self.file.item(index))).collect()
    }

    /// `instrument` adds to each item's text.
    pub fn main(&self, instrument: impl Fn(&Item) -> Vec<Wrapper>) -> Vec<u8> {
        // A functor loads the file afresh each time. Without a named parameter its exceptions would have no path.
        let (parameter, argument) =
            if self.may_keep_state() { ("(Fresh : sig end)", "(struct end)") } else { ("", "") };
        let head =
            format!("module Load {parameter} = struct\nmodule Student = struct\nopen Small21_stdlib\n");
        let mut assembly = Assembly::new(self.file, &head);
        let (mut constants, mut run, mut print) = (Vec::new(), String::new(), "Stdlib.ignore".to_owned());
        for &index in &self.slice.items {
            let item = self.file.item(index);
            let wrappers = [instrument(item), watches(item), switches(item)].concat();
            if self.slice.effects.contains(&index) {
                assembly.effect(item, wrappers);
                continue;
            }
            assembly.item(item, wrappers);
            // The Rust machine holds every cell, so it cannot follow a store of `max_int`.
            if integers(item).any(|name| name == STORE_SIZE) {
                assembly.write(&format!("let {STORE_SIZE} = Stdlib.min {STORE_SIZE} {STORE_CELLS}\n"));
            }
            constants.extend(integers(item).map(|name| assembly.export(name)));
            for (entry, action) in [(Some(self.slice.run), &mut run), (self.slice.print, &mut print)] {
                if let Some(entry) = entry.filter(|entry| entry.item == index) {
                    *action = self.action(entry, &assembly.export(entry.name));
                }
            }
        }
        let decoder = assembly.close(self.grammar, self.tags).decoder();
        assembly.write(&format!(
            "{decoder}
let interpreter = Small21_runtime.{{ constants = [{}];
  run = (fun () -> let program = read_0 () in fun () -> {run} program);
  print = (fun () -> let program = read_0 () in fun () -> {print} program) }}
end
let () = Small21_runtime.serve (fun () -> let module Loaded = Load {argument} in Loaded.interpreter)\n",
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
    item.values.iter().filter(|value| value.role == ValueRole::Int).map(|value| value.name.as_str())
}

/// Lets the process's arguments override each flag of an item.
fn switches(item: &Item) -> Vec<Wrapper> {
    let wrap = |switch: &Switch| {
        let opposite = match switch.word.as_str() {
            "true" => "false",
            "false" => "true",
            "True" => "False",
            _ => "True",
        };
        let test = format!("Small21_runtime.is_given \"{}={}\"", switch.name, !switch.is_on());
        Wrapper {
            span: switch.span.clone(),
            before: format!("(if {test} then {opposite} else "),
            after: ")".to_owned(),
        }
    };
    item.switches.iter().map(wrap).collect()
}

/// Tells the runtime of each exception that leaves a watched expression. The handler also keeps a
/// call such as `failwith` from being a tail call, which would leave its line out of the backtrace.
fn watches(item: &Item) -> Vec<Wrapper> {
    let after = " with small21_error -> Small21_runtime.passing small21_error)";
    let wrap =
        |span: &Span| Wrapper { span: span.clone(), before: "(try ".to_owned(), after: after.to_owned() };
    item.watched.iter().map(wrap).collect()
}
