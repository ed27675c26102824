//! Prints a program as an OCaml value, to paste into the toplevel.

use std::fmt::Write;

use super::{Con, Sink, lower};
use crate::{Dialect, Name, Program};

/// `Prog ("p", Block (ED, UnL ES))`
pub fn to_ocaml(program: &Program, dialect: Dialect) -> String {
    let mut writer = ValueWriter::default();
    lower(program, dialect, &mut writer);
    writer.text
}

#[derive(Default)]
struct ValueWriter {
    text: String,
    open: Vec<Open>,
}

/// A node whose operands are still coming.
struct Open {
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
        let _ = write!(self.text, "{text}");
        while let Some(finished) = self.open.pop_if(|open| open.operands_left == 1) {
            self.text.push_str(finished.close);
        }
        if let Some(open) = self.open.last_mut() {
            open.operands_left -= 1;
            self.text.push_str(open.separator);
        }
    }

    fn signed(&mut self, number: String) {
        if number.starts_with('-') && self.brackets_needed() {
            self.leaf(format_args!("({number})"));
        } else {
            self.leaf(number);
        }
    }

    fn constructor(&mut self, name: &str, arity: usize) {
        if arity == 0 {
            return self.leaf(name);
        }
        let bracketed = self.brackets_needed();
        let _ = write!(
            self.text,
            "{}{name} {}",
            if bracketed { "(" } else { "" },
            if arity > 1 { "(" } else { "" }
        );
        let close = &"))"[..usize::from(bracketed) + usize::from(arity > 1)];
        self.open.push(Open { operands_left: arity, separator: ", ", close, is_argument: arity == 1 });
    }

    fn group(&mut self, length: usize, [open, separator, close]: [&'static str; 3]) {
        self.text.push_str(open);
        match length {
            0 => self.leaf(close),
            _ => self.open.push(Open { operands_left: length, separator, close, is_argument: false }),
        }
    }
}

/// OCaml reads `\xNN` and the usual escapes as Rust writes them.
fn escaped(bytes: &[u8]) -> impl std::fmt::Display {
    bytes.escape_ascii()
}

impl Sink for ValueWriter {
    fn known(&mut self, con: Con) {
        self.constructor(con.name(), con.operands().len());
    }

    fn foreign(&mut self, name: Name, arity: usize) {
        self.constructor(&name, arity);
    }

    fn int(&mut self, number: i64) {
        self.signed(number.to_string());
    }

    fn string(&mut self, text: Name) {
        self.leaf(format_args!("\"{}\"", escaped(text.as_bytes())));
    }

    fn float(&mut self, number: f64) {
        self.signed(format!("{number:?}"));
    }

    fn char(&mut self, byte: u8) {
        self.leaf(format_args!("'{}'", escaped(&[byte])));
    }

    fn list(&mut self, length: usize) {
        self.group(length, ["[", "; ", "]"]);
    }

    fn tuple(&mut self, length: usize) {
        self.group(length, ["(", ", ", ")"]);
    }
}
