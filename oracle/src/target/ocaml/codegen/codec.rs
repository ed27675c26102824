//! Generates the OCaml that reads and writes values of a file's own tree types.
//!
//! Each value is annotated with its type, which is how OCaml finds a constructor that is out of
//! scope or that two types share. `ocaml/driver/small21_wire.ml` has the parts.

use super::wire::Tags;
use crate::target::{Body, Fields, Grammar, Shape};

pub struct Codec<'a> {
    pub grammar: &'a Grammar,
    pub tags: &'a Tags,
    /// The path of each of the grammar's types.
    pub paths: Vec<String>,
}

impl Codec<'_> {
    /// Defines `read_N` for the grammar's type `N`.
    pub fn decoder(&self) -> String {
        self.functions("Read", |number, body| {
            let code = match body {
                Body::Record(fields) => {
                    format!("Read.tuple {}; {}", fields.operands.len(), self.read_fields("", fields))
                }
                Body::Variant(constructors) => self.read_variant(constructors.iter().map(|constructor| {
                    let fields = &constructor.fields;
                    (
                        constructor.name.as_str(),
                        fields.operands.len(),
                        self.read_fields(&constructor.name, fields),
                    )
                })),
            };
            format!("read_{number} () : {} = {code}", self.annotation(number))
        })
    }

    /// Defines `write_N` for the grammar's type `N`.
    pub fn encoder(&self) -> String {
        self.functions("Write", |number, body| {
            let cases: String = match body {
                Body::Record(fields) => {
                    self.write_case("", fields, &format!("Write.tuple {}", fields.operands.len()))
                }
                Body::Variant(constructors) => (constructors.iter())
                    .map(|each| {
                        self.write_case(
                            &each.name,
                            &each.fields,
                            &self.write_tag(&each.name, each.fields.operands.len()),
                        )
                    })
                    .collect(),
            };
            let cases = if cases.is_empty() { "_ -> Write.refuse ()" } else { &cases };
            format!("write_{number} (value : {}) = match value with {cases}", self.annotation(number))
        })
    }

    fn functions(&self, module: &str, define: impl Fn(usize, &Body) -> String) -> String {
        let types = self.grammar.types.iter().enumerate();
        let definitions: Vec<_> =
            types.map(|(number, definition)| define(number, &definition.body)).collect();
        format!("module {module} = Small21_wire.{module}\nlet rec {}\n", definitions.join("\nand "))
    }

    fn annotation(&self, number: usize) -> String {
        match self.grammar.types[number].parameters {
            0 => self.paths[number].clone(),
            count => format!("({}) {}", vec!["_"; count].join(", "), self.paths[number]),
        }
    }

    fn read_variant<'n>(&self, cases: impl IntoIterator<Item = (&'n str, usize, String)>) -> String {
        let case = |(name, arity, code)| format!("\n  | {} -> {code}", self.tags.of(name, arity));
        format!(
            "(match Read.tag () with{}\n  | _ -> Read.refuse ())",
            cases.into_iter().map(case).collect::<String>()
        )
    }

    /// Each operand gets a `let`, because OCaml does not promise an order of evaluation.
    fn read_fields(&self, constructor: &str, fields: &Fields) -> String {
        let read = |(index, shape)| format!("let x{index} = {} () in ", self.reader(shape));
        fields.operands.iter().enumerate().map(read).collect::<String>() + &pattern(constructor, fields)
    }

    fn reader(&self, shape: &Shape) -> String {
        let delayed = |code: String| format!("(fun () -> {code})");
        match shape {
            Shape::Int | Shape::String | Shape::Float | Shape::Char => {
                format!("Read.{}", self.grammar.describe(shape))
            }
            Shape::List(item) => format!("(Read.list {})", self.reader(item)),
            Shape::Array(item) => format!("(Read.array {})", self.reader(item)),
            Shape::Bool => {
                delayed(self.read_variant(Tags::TRUTHS.map(|name| (name, 0, name.to_lowercase()))))
            }
            Shape::Option(item) => {
                let some = format!("Some ({} ())", self.reader(item));
                delayed(self.read_variant([("None", 0, "None".to_owned()), ("Some", 1, some)]))
            }
            Shape::Tuple(parts) => {
                delayed(format!("Read.tuple {}; {}", parts.len(), self.read_fields("", &tuple(parts))))
            }
            Shape::Named(number) => format!("read_{number}"),
            Shape::Opaque => "Read.refuse".to_owned(),
        }
    }

    fn write_tag(&self, name: &str, arity: usize) -> String {
        format!("Write.tag {}", self.tags.of(name, arity))
    }

    fn write_case(&self, constructor: &str, fields: &Fields, head: &str) -> String {
        let write = |(index, shape)| format!("; {} x{index}", self.writer(shape));
        let operands: String = fields.operands.iter().enumerate().map(write).collect();
        format!("\n  | {} -> {head}{operands}", pattern(constructor, fields))
    }

    fn writer(&self, shape: &Shape) -> String {
        match shape {
            Shape::Int | Shape::String | Shape::Float | Shape::Char => {
                format!("Write.{}", self.grammar.describe(shape))
            }
            Shape::List(item) => format!("(Write.list {})", self.writer(item)),
            Shape::Array(item) => format!("(Write.array {})", self.writer(item)),
            Shape::Bool => {
                let names =
                    if self.grammar.uses_builtin_bool() { ["True", "False"] } else { ["true", "false"] };
                let [yes, no] = names.map(|name| self.write_tag(name, 0));
                format!("(fun truth -> if truth then {yes} else {no})")
            }
            Shape::Option(item) => {
                let (none, some) = (self.write_tag("None", 0), self.write_tag("Some", 1));
                format!("(function None -> {none} | Some x -> {some}; {} x)", self.writer(item))
            }
            Shape::Tuple(parts) => {
                format!(
                    "(function {})",
                    self.write_case("", &tuple(parts), &format!("Write.tuple {}", parts.len()))
                )
            }
            Shape::Named(number) => format!("write_{number}"),
            Shape::Opaque => "Write.refuse".to_owned(),
        }
    }
}

fn tuple(parts: &[Shape]) -> Fields {
    Fields { operands: parts.to_vec(), labels: Vec::new() }
}

/// A constructor, tuple or record over `x0, x1, …`. It serves as an expression too.
fn pattern(constructor: &str, fields: &Fields) -> String {
    let variables = (0..fields.operands.len()).map(|index| format!("x{index}"));
    if !fields.labels.is_empty() {
        let labelled: Vec<_> =
            fields.labels.iter().zip(variables).map(|(label, x)| format!("{label} = {x}")).collect();
        return format!("{constructor} {{ {} }}", labelled.join("; "));
    }
    let constructor = if constructor == "::" { "(::)" } else { constructor };
    if fields.operands.is_empty() && !constructor.is_empty() {
        return constructor.to_owned();
    }
    format!("{constructor} ({})", variables.collect::<Vec<_>>().join(", "))
}
