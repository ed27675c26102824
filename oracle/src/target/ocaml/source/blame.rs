//! Says which phrase OCaml refuses, and why.

use super::file::{File, Items};
use super::outline::Item;
use crate::target::ocaml::toolchain::cause;
use crate::target::{Unusable, Warning};

impl File {
    /// The first needed item that does not compile. If it lacks a name, an earlier failure that
    /// mentions the name is the real cause.
    pub fn root_cause(&self, needs: &Items) -> Option<&Item> {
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

    pub fn refusal(&self, culprit: Option<&Item>) -> Unusable {
        match culprit.and_then(|item| self.warning(item)) {
            Some(Warning { line, message }) => Unusable::DoesNotCompile { line, message },
            None => Unusable::NoEntryPoint,
        }
    }

    pub fn warning(&self, item: &Item) -> Option<Warning> {
        let problem = item.problem.as_ref()?;
        let (line, mut message) = (self.source.line(problem.offset), cause(&problem.message));
        if let Some(sign) = self.source.line_text(line).and_then(|text| pasted_sign(&text))
            && ["Syntax error", "Illegal character"].iter().any(|start| message.starts_with(start))
        {
            let name = if sign.is_whitespace() { "a special space".to_owned() } else { format!("`{sign}`") };
            message += &format!(" (the line has {name}, U+{:04X}: retype it)", u32::from(sign));
        }
        Some(Warning { line: self.source.origin(line), message })
    }
}

/// A space, dash or quote from outside ASCII, as text copied from a PDF has. OCaml names only a byte of it.
fn pasted_sign(line: &str) -> Option<char> {
    line.chars().find(|sign| !sign.is_ascii() && !sign.is_alphanumeric())
}
