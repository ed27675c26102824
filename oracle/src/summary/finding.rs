//! One fault, shown by one small program.

use serde::{Deserialize, Serialize};

use super::key::Key;
use super::location::{Fix, Suspect};
use crate::check::DifferenceKind;
use crate::target::{SourceLine, Target};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Finding {
    pub kind: DifferenceKind,
    /// The reduced case, with only the headers that its meaning depends on.
    pub program: String,
    /// Its one or two programs as the student would write them, where `program` needs our own notation.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub readable: Vec<String>,
    pub expected: String,
    pub actual: String,
    /// The lowest failing case's number, plus one.
    pub first_seen: u64,
    pub count: u64,
    /// It is a fault of the course's own file, or the baseline shows it too.
    pub inherited: bool,
    /// Why a note is not a failure.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// One plain sentence on what differs.
    pub sentence: String,
    /// The rule of the language that applies.
    pub rule: Option<String>,
    /// The option that would excuse it, such as `--changed or`.
    pub excuse: Option<String>,
    /// A phrase that reproduces it in the student's toplevel.
    pub ocaml: Option<String>,
    /// The whole corpus case, with its `expect` or `property` line.
    pub case: String,
    pub divergence: Option<Divergence>,
    pub traces: Option<Traces>,
    pub raised: Option<Raise>,
    /// At most three stretches of the file, from the likeliest.
    pub suspects: Vec<Suspect>,
    /// Only if it was tested.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fix: Option<Fix>,
    /// Where the case was saved, from the results folder.
    pub file: Option<String>,
    /// The command that replays it.
    pub replay: Option<String>,
    /// The command that starts a toplevel in which its OCaml phrase can be typed.
    pub toplevel: Option<String>,
    /// Findings that share one of these are the same fault. They join the findings of shards.
    pub keys: Vec<Key>,
    /// Tells which larger findings are this fault again.
    pub footprint: Option<Footprint>,
}

/// What seems to be wrong, from the least far-reaching.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Cause {
    /// One check, which shows only where that check should fail.
    #[default]
    Check,
    /// It has shown only in programs that fail, with an error that could have come from afar.
    Unclear,
    /// A step, which can lead to any outcome.
    Step,
}

/// What the smallest program of a fault is made of, by the names of rules.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Footprint {
    /// The particular rules without which the fault does not show.
    pub needs: Vec<String>,
    /// Those are only what any small program is made of.
    pub is_plain: bool,
    pub uses: Vec<String>,
    /// For a check: what it needs beyond the simplest program with that error.
    pub context: Vec<String>,
    pub size: usize,
    /// The name of the error on the Rust side.
    pub expects: Option<String>,
    /// The code that the target gave.
    pub gives: Option<String>,
    pub cause: Cause,
}

/// The first step at which the two traces part.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Divergence {
    /// The position of that state in [`Traces`], from 0.
    pub step: usize,
    /// The statement or declaration that was running.
    pub statement: Option<String>,
    /// Lines that start with `-` (expected), `+` (actual) or a space.
    pub diff: String,
}

/// The states of both sides, in step with each other. The last entry of each is its outcome.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Traces {
    pub expected: Vec<String>,
    pub actual: Vec<String>,
}

/// The exception that ended the student's interpreter.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Raise {
    pub exception: String,
    /// The line of the student's file, and its text.
    pub line: Option<usize>,
    pub source: Option<String>,
    /// The file that has the line, if it is one that the student's file loads with `#use`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
}

impl Raise {
    pub fn new(exception: String, at: Option<SourceLine>, target: &Target) -> Raise {
        Raise {
            exception,
            line: at.map(|line| line.number),
            source: at.and_then(|line| target.source_line(line)),
            file: at.and_then(|line| line.file).map(|file| file.to_string()),
        }
    }

    pub fn place(&self) -> Option<SourceLine> {
        Some(SourceLine { file: self.file.as_deref().map(Into::into), number: self.line? })
    }
}
