//! Prints a program as an OCaml value, to paste into the toplevel.

use std::fmt::Write;

use super::layout::Layout;
use super::{Con, Sink, lower};
use crate::{Dialect, Name, Program};

/// `Prog ("p", Block (ED, UnL ES))`, over several lines if it is long.
pub fn to_ocaml(program: &Program, dialect: Dialect) -> String {
    let mut writer = ValueWriter::default();
    lower(program, dialect, &mut writer);
    writer.layout.finish()
}

#[derive(Default)]
struct ValueWriter {
    layout: Layout,
    open: Vec<Open>,
}

/// A node whose operands are still coming.
struct Open {
    /// Empty for a list or tuple.
    name: &'static str,
    depth: usize,
    /// Where the current operand starts.
    operand_start: usize,
    operands_left: usize,
    separator: &'static str,
    close: &'static str,
    /// The only operand of a constructor needs brackets unless it is one word.
    is_argument: bool,
}

impl ValueWriter {
    fn brackets_needed(&self) -> bool {
        self.open.last().is_some_and(|open| open.is_argument)
    }

    fn leaf(&mut self, text: impl std::fmt::Display) {
        let _ = write!(self.layout.unbroken, "{text}");
        while let Some(finished) = self.open.pop_if(|open| open.operands_left == 1) {
            self.layout.end_operand(finished.operand_start);
            self.layout.last_resort(finished.depth);
            self.layout.unbroken.push_str(finished.close);
        }
        if let Some(mut open) = self.open.pop() {
            self.layout.end_operand(open.operand_start);
            self.layout.unbroken.push_str(open.separator);
            self.layout.separate(open.depth, open.operand_start);
            open.operand_start = self.layout.unbroken.len();
            open.operands_left -= 1;
            self.open.push(open);
        }
    }

    /// The items of a folded list line up, however they nest.
    fn start_node(&mut self, name: &'static str, arity: usize, separator: &'static str, close: &'static str) {
        let is_argument = arity == 1 && !name.is_empty();
        let (outer_name, outer_depth) = self.open.last().map_or(("", 0), |outer| (outer.name, outer.depth));
        let depth = outer_depth + usize::from(!is_argument && (name.is_empty() || name != outer_name));
        let operand_start = self.layout.unbroken.len();
        self.open.push(Open {
            name,
            depth,
            operand_start,
            operands_left: arity,
            separator,
            close,
            is_argument,
        });
        self.layout.last_resort(depth);
    }

    fn signed(&mut self, number: String) {
        if number.starts_with('-') && self.brackets_needed() {
            self.leaf(format_args!("({number})"));
        } else {
            self.leaf(number);
        }
    }

    fn constructor(&mut self, name: &'static str, arity: usize) {
        if arity == 0 {
            return self.leaf(name);
        }
        let bracketed = self.brackets_needed();
        let _ = write!(
            self.layout.unbroken,
            "{}{name} {}",
            if bracketed { "(" } else { "" },
            if arity > 1 { "(" } else { "" }
        );
        let close = &"))"[..usize::from(bracketed) + usize::from(arity > 1)];
        self.start_node(name, arity, ", ", close);
    }

    fn group(&mut self, length: usize, [open, separator, close]: [&'static str; 3]) {
        self.layout.unbroken.push_str(open);
        match length {
            0 => self.leaf(close),
            _ => self.start_node("", length, separator, close),
        }
    }
}

impl Sink for ValueWriter {
    fn known(&mut self, con: Con) {
        self.constructor(con.name(), con.operands().len());
    }

    fn unknown(&mut self, name: Name, arity: usize) {
        self.constructor(name.as_str(), arity);
    }

    fn int(&mut self, number: i64) {
        self.signed(number.to_string());
    }

    /// OCaml reads `\xNN` and the usual escapes as Rust writes them.
    fn string(&mut self, text: Name) {
        self.leaf(format_args!("\"{}\"", text.as_bytes().escape_ascii()));
    }

    fn float(&mut self, number: f64) {
        self.signed(format!("{number:?}"));
    }

    fn char(&mut self, byte: u8) {
        self.leaf(format_args!("'{}'", byte.escape_ascii()));
    }

    fn list(&mut self, length: usize) {
        self.group(length, ["[", "; ", "]"]);
    }

    fn tuple(&mut self, length: usize) {
        self.group(length, ["(", ", ", ")"]);
    }
}
