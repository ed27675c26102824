//! A file's tree types, with aliases expanded and type parameters filled in.

mod recognise;

use serde::Deserialize;
use small21_interp::term::Sort;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Grammar {
    /// The program type first, then every type that it reaches.
    pub types: Vec<TypeDef>,
    /// Which of them play the course's roles. The others are the student's auxiliary types.
    pub sorts: Vec<(Sort, usize)>,
}

/// The type of an operand.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Shape {
    Int,
    String,
    Float,
    Char,
    /// OCaml's own, with the constructors `true` and `false`.
    Bool,
    List(Box<Shape>),
    /// Given as a list.
    Array(Box<Shape>),
    /// With the constructors `None` and `Some`.
    Option(Box<Shape>),
    /// `unit` is the empty tuple.
    Tuple(Vec<Shape>),
    /// An index into [`Grammar::types`].
    Named(usize),
    /// A function, or a type whose values cannot be written down.
    Opaque,
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
pub struct TypeDef {
    pub name: String,
    pub body: Body,
    pub(crate) parameters: usize,
    /// The offset in the file, unless the type comes from the standard library.
    pub(crate) declared_at: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Body {
    Variant(Vec<Constructor>),
    /// Given as a tuple, with its fields in order.
    Record(Fields),
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
pub struct Constructor {
    pub name: String,
    /// `C of (a * b)` has two operands, like `C of a * b`.
    #[serde(flatten)]
    pub fields: Fields,
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
pub struct Fields {
    pub operands: Vec<Shape>,
    /// One for each operand of a record, otherwise none.
    pub labels: Vec<String>,
}

impl TypeDef {
    pub fn constructors(&self) -> &[Constructor] {
        match &self.body {
            Body::Variant(constructors) => constructors,
            Body::Record(_) => &[],
        }
    }

    pub fn constructor(&self, name: &str) -> Option<&Constructor> {
        self.constructors().iter().find(|constructor| constructor.name == name)
    }

    fn fields_mut(&mut self) -> Vec<&mut Fields> {
        match &mut self.body {
            Body::Variant(constructors) => constructors.iter_mut().map(|each| &mut each.fields).collect(),
            Body::Record(fields) => vec![fields],
        }
    }
}

impl Grammar {
    /// The part of `all` that the type numbered `root` reaches, numbered anew.
    pub(crate) fn reached_from(root: usize, all: &[TypeDef]) -> Grammar {
        let (mut order, mut types) = (vec![root], Vec::new());
        while let Some(&next) = order.get(types.len()) {
            let mut definition = all[next].clone();
            for fields in definition.fields_mut() {
                if let ([Shape::Tuple(parts)], []) = (&fields.operands[..], &fields.labels[..])
                    && parts.len() > 1
                {
                    fields.operands = parts.clone();
                }
                fields.operands.iter_mut().for_each(|operand| operand.renumber(&mut order));
            }
            types.push(definition);
        }
        Grammar { types, sorts: Vec::new() }
    }

    pub fn type_of(&self, sort: Sort) -> Option<&TypeDef> {
        self.sorts.iter().find(|(other, _)| *other == sort).map(|&(_, number)| &self.types[number])
    }

    /// The role that a shape plays in the course's trees, if any. A list has none.
    pub fn sort_of(&self, shape: &Shape) -> Option<Sort> {
        match shape {
            Shape::Int => Some(Sort::Num),
            Shape::String => Some(Sort::Ide),
            Shape::Named(number) => {
                self.sorts.iter().find(|(_, other)| other == number).map(|&(sort, _)| sort)
            }
            _ => None,
        }
    }

    /// A shape as OCaml would write it.
    pub fn describe(&self, shape: &Shape) -> String {
        match shape {
            Shape::Int => "int".to_owned(),
            Shape::String => "string".to_owned(),
            Shape::Float => "float".to_owned(),
            Shape::Char => "char".to_owned(),
            Shape::Bool => "bool".to_owned(),
            Shape::List(item) => format!("{} list", self.describe(item)),
            Shape::Array(item) => format!("{} array", self.describe(item)),
            Shape::Option(item) => format!("{} option", self.describe(item)),
            Shape::Tuple(parts) if parts.is_empty() => "unit".to_owned(),
            Shape::Tuple(parts) => {
                format!("({})", parts.iter().map(|part| self.describe(part)).collect::<Vec<_>>().join(" * "))
            }
            Shape::Named(number) => self.types[*number].name.clone(),
            Shape::Opaque => "_".to_owned(),
        }
    }
}

impl Shape {
    /// Replaces each type's number by its place in `order`, which grows as new ones are met.
    fn renumber(&mut self, order: &mut Vec<usize>) {
        match self {
            Shape::List(item) | Shape::Array(item) | Shape::Option(item) => item.renumber(order),
            Shape::Tuple(parts) => parts.iter_mut().for_each(|part| part.renumber(order)),
            Shape::Named(number) => {
                let known = order.iter().position(|other| other == number);
                *number = known.unwrap_or_else(|| {
                    order.push(*number);
                    order.len() - 1
                });
            }
            _ => {}
        }
    }
}
