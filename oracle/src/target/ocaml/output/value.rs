//! Prints an exception's arguments. A running program has forgotten the names of its constructors,
//! so the runtime sends bare numbers and blocks, and the file's types give them their names again.

use serde::Deserialize;

use crate::target::{Body, Fields, Shape, TypeDef};

const UNKNOWN: &str = "_";

/// A value as OCaml lays it out in memory.
#[derive(Deserialize)]
#[serde(untagged)]
pub enum Value {
    /// An integer, a character, or a constructor without operands by its place among those.
    Immediate(i64),
    /// A string or a float, already in OCaml's syntax.
    Literal(String),
    /// A constructor with operands, by its place among those. A tuple or a record has the tag 0.
    Block(usize, Vec<Value>),
    /// A function, or a part that did not fit.
    Hidden(()),
}

/// `Name`, `Name 1` or `Name (1, 2)`. An operand without a shape is shown as far as it explains itself.
pub fn show_applied(name: &str, operands: &[Value], shapes: &[Shape], types: &[TypeDef]) -> String {
    let shown = show_all(operands, shapes, types);
    let is_atom = |text: &str| text.starts_with(['"', '(', '[', '{']) || !text.contains([' ', '-']);
    match &shown[..] {
        [] => name.to_owned(),
        [only] if is_atom(only) => format!("{name} {only}"),
        _ => format!("{name} ({})", shown.join(", ")),
    }
}

fn show_all(values: &[Value], shapes: &[Shape], types: &[TypeDef]) -> Vec<String> {
    let shapes = shapes.iter().chain(std::iter::repeat(&Shape::Opaque));
    values
        .iter()
        .zip(shapes)
        .map(|(value, shape)| show(value, shape, types).unwrap_or_else(|| UNKNOWN.to_owned()))
        .collect()
}

fn show(value: &Value, shape: &Shape, types: &[TypeDef]) -> Option<String> {
    let record = |values: &[Value], fields: &Fields| {
        let shown = fields.labels.iter().zip(show_all(values, &fields.operands, types));
        format!(
            "{{{}}}",
            shown.map(|(label, value)| format!("{label} = {value}")).collect::<Vec<_>>().join("; ")
        )
    };
    Some(match (value, shape) {
        (Value::Literal(text), _) => text.clone(),
        (Value::Immediate(number), Shape::Int | Shape::Opaque) => number.to_string(),
        (Value::Immediate(number), Shape::Bool) => (*number != 0).to_string(),
        (Value::Immediate(number), Shape::Char) => {
            format!("'{}'", u8::try_from(*number).ok()?.escape_ascii())
        }
        (Value::Immediate(_), Shape::Tuple(_)) => "()".to_owned(),
        (Value::Immediate(_), Shape::Option(_)) => "None".to_owned(),
        (Value::Block(_, parts), Shape::Option(item)) => {
            show_applied("Some", parts, std::slice::from_ref(item), types)
        }
        (Value::Block(_, parts), Shape::Tuple(shapes)) => {
            format!("({})", show_all(parts, shapes, types).join(", "))
        }
        (Value::Block(_, parts), Shape::Array(item)) => {
            format!("[|{}|]", show_all(parts, &vec![(**item).clone(); parts.len()], types).join("; "))
        }
        (_, Shape::List(item)) => {
            let (mut items, mut rest) = (Vec::new(), value);
            while let Value::Block(_, cell) = rest {
                items.push(show(cell.first()?, item, types).unwrap_or_else(|| UNKNOWN.to_owned()));
                rest = cell.get(1)?;
            }
            items.extend(matches!(rest, Value::Hidden(())).then(|| "...".to_owned()));
            format!("[{}]", items.join("; "))
        }
        (_, Shape::Named(number)) => match (value, &types.get(*number)?.body) {
            (Value::Immediate(place), Body::Variant(all)) => all
                .iter()
                .filter(|each| each.fields.operands.is_empty())
                .nth(usize::try_from(*place).ok()?)?
                .name
                .clone(),
            (Value::Block(tag, parts), Body::Variant(all)) => {
                let constructor = all.iter().filter(|each| !each.fields.operands.is_empty()).nth(*tag)?;
                if constructor.fields.labels.is_empty() {
                    show_applied(&constructor.name, parts, &constructor.fields.operands, types)
                } else {
                    format!("{} {}", constructor.name, record(parts, &constructor.fields))
                }
            }
            (Value::Block(_, parts), Body::Record(fields)) => record(parts, fields),
            _ => return None,
        },
        _ => return None,
    })
}
