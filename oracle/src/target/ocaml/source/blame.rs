//! Says which phrase OCaml refuses, and why.

use super::file::{File, Items};
use super::outline::Item;
use crate::target::ocaml::toolchain::cause;
use crate::target::{SourceLine, Unusable, Warning};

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
        let cause = match culprit.and_then(|item| self.problem(item)) {
            Some((line, message)) => Unusable::DoesNotCompile { line, message },
            None => Unusable::NoEntryPoint,
        };
        match self.unfollowed.first() {
            Some(unfollowed) => {
                Unusable::Incomplete { unfollowed: unfollowed.clone(), cause: Box::new(cause) }
            }
            None => cause,
        }
    }

    /// An error of the compiler, at the student's own lines.
    pub fn locate(&self, error: Unusable) -> Unusable {
        let Unusable::DoesNotCompile { line, message } = error else { return error };
        Unusable::DoesNotCompile {
            line: self.source.origin(line.number),
            message: self.source.translate(&message),
        }
    }

    pub fn warnings(&self) -> Vec<Warning> {
        let skipped = self.problems().map(|(line, message)| Warning {
            line,
            message: format!("skipped a phrase that does not compile: {message}"),
        });
        self.unfollowed.iter().cloned().chain(skipped).collect()
    }

    /// Where and why OCaml refuses each phrase that it does.
    pub fn problems(&self) -> impl Iterator<Item = (SourceLine, String)> {
        self.outline.items.iter().filter_map(|item| self.problem(item))
    }

    fn problem(&self, item: &Item) -> Option<(SourceLine, String)> {
        let problem = item.problem.as_ref()?;
        let (line, mut message) =
            (self.source.origin_at(problem.offset), self.source.translate(&cause(&problem.message)));
        if let Some(sign) = self.source.line_text(line).and_then(|text| pasted_sign(&text))
            && ["Syntax error", "Illegal character"].iter().any(|start| message.starts_with(start))
        {
            let name = if sign.is_whitespace() { "a special space".to_owned() } else { format!("`{sign}`") };
            message += &format!(" (the line has {name}, U+{:04X}: retype it)", u32::from(sign));
        }
        Some((line, message))
    }
}

/// A space, dash or quote from outside ASCII, as text copied from a PDF has. OCaml names only a byte of it.
fn pasted_sign(line: &str) -> Option<char> {
    line.chars().find(|sign| !sign.is_ascii() && !sign.is_alphanumeric())
}
