//! A file's top-level items as OCaml's own parser and type checker see them.
//! `ocaml/driver/reader.ml` writes what these types read.

use serde::Deserialize;

use super::text::Span;
use crate::target::{Shape, TypeDef};

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reading {
    Outline(Outline),
    /// The text must be changed and read again.
    Rewrites(Vec<Rewrite>),
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Rewrite {
    /// `#use`, or with a module's name `#mod_use`. `folders` are those of earlier `#directory` and `#cd`.
    Use {
        span: Span,
        name: String,
        folders: Vec<String>,
        module: Option<String>,
    },
    Text {
        span: Span,
        text: String,
    },
}

#[derive(Deserialize)]
pub struct Outline {
    pub items: Vec<Item>,
    /// Every type that some program value, entry point or exception reaches.
    pub types: Vec<TypeDef>,
    pub strings: Vec<String>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Item {
    pub span: Span,
    /// Why the toplevel would refuse it.
    pub problem: Option<Problem>,
    /// A type, an exception, a module or an `open`.
    pub is_declaration: bool,
    pub values: Vec<Value>,
    /// Names that a compiled module may define only once.
    pub unique_names: Vec<String>,
    pub uses: Vec<String>,
    pub builds: Vec<String>,
    pub mutates: Vec<String>,
    /// Loading it may allocate mutable state.
    pub computes: bool,
    /// It has code that changes some mutable value.
    pub is_imperative: bool,
    pub branches: Vec<BranchSite>,
    /// Expressions whose exceptions are of interest even if a handler takes them.
    pub watched: Vec<Span>,
    pub exceptions: Vec<ExceptionDef>,
    pub switches: Vec<Switch>,
    pub programs: Vec<InlineProgram>,
}

impl Item {
    pub fn module_name(&self) -> Option<&str> {
        match &self.unique_names[..] {
            [name] if self.values.is_empty() => {
                name.strip_prefix("module ").filter(|name| !name.contains(' '))
            }
            _ => None,
        }
    }
}

/// An arm, a side of an `if`, or the body of a function.
#[derive(Deserialize)]
pub struct BranchSite {
    /// The top-level definition that it stands in.
    pub function: String,
    /// Where its pattern or its parameters start, or else its body.
    pub start: usize,
    pub body: Span,
    /// The condition, if this is the `then` of an `if` that has no `else`.
    pub lone_condition: Option<Span>,
}

#[derive(Deserialize)]
pub struct ExceptionDef {
    pub name: String,
    pub operands: Vec<Shape>,
}

#[derive(Deserialize)]
pub struct Problem {
    pub offset: usize,
    pub message: String,
}

#[derive(Deserialize)]
pub struct Value {
    pub name: String,
    pub role: ValueRole,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "snake_case")]
pub enum ValueRole {
    Int,
    Program(Shape),
    TakesProgram { program: Shape, gives_string: bool },
    Other,
}

/// A top-level flag that is set to a literal, such as `tracer`.
#[derive(Deserialize)]
pub struct Switch {
    pub name: String,
    /// `true` or `false`, with a capital if it is the file's own `bool`.
    pub word: String,
    pub span: Span,
}

impl Switch {
    pub fn is_on(&self) -> bool {
        self.word.eq_ignore_ascii_case("true")
    }
}

/// A program written inside a larger phrase.
#[derive(Deserialize)]
pub struct InlineProgram {
    /// The local `let`s that it needs, outermost first.
    pub definitions: Vec<Span>,
    pub span: Span,
    pub uses: Vec<String>,
    pub role: ValueRole,
}
