//! Typings in words: `Pick(bool, int, int): int`.

use small21_interp::tree::{BaseType, Operand, Type};

use super::{Access, Context, Fill, Holder, OperandForm, Position, Slot, Typing, Use, ValueKind, Vocabulary};

impl Vocabulary {
    pub fn describe(&self, typing: &Typing) -> String {
        let construct = &typing.construct;
        let describer = Describer { vocabulary: self, typing };
        let node = match construct.position {
            Position::Command => describer.joined(&construct.operands, "", &[]),
            _ => describer.applied(&construct.head, &construct.operands, &[]),
        };
        let last = || self.fill(typing, typing.fills.len() - 1);
        let text = match typing.context {
            Context::Plain if construct.position == Position::Type => format!("a variable of type {node}"),
            Context::Plain => node,
            Context::Array(_) => format!("an array of type {node}"),
            Context::Gives(meaning) => format!("{node}: {}", self.meaning(meaning)),
            Context::Compared => format!("{node}, compared with itself"),
            Context::Formal(kind, access) => {
                let access = match access {
                    Some(Access::Read) => " (read only)",
                    Some(Access::Write) => " (write only)",
                    Some(Access::Both) | None => "",
                };
                format!("{node} {} formal{access}, given {}", self.noun(kind), last())
            }
            Context::Held(kind, holder) => {
                let holder = match holder {
                    Holder::Variable => "initialiser",
                    Holder::Constant => "constant",
                    Holder::Assignment => "assignment",
                    Holder::Element => "array element",
                    Holder::Comparison => "comparison",
                    Holder::ValueFormal => "value formal",
                    Holder::RefFormal => "ref formal",
                    Holder::Result => "result",
                };
                format!("{} {holder}, given {}", self.noun(kind), last())
            }
        };
        match (&typing.within, &typing.exit) {
            (Some(host), _) => format!("{text}, inside {}", host.construct.name),
            (_, Some(exit)) => format!("{text}, left by {}", exit.construct.name),
            _ => text,
        }
    }

    fn noun(&self, kind: ValueKind) -> String {
        let noun = match kind {
            ValueKind::Nameless => "value of an internal type",
            ValueKind::Int => "int",
            ValueKind::Bool => "bool",
            ValueKind::Ints | ValueKind::OneInt => "int array",
            ValueKind::Grid => "array of int arrays",
            ValueKind::Bools => "bool array",
            ValueKind::Function => "function",
            ValueKind::Procedure => "procedure",
            ValueKind::New(specimen) => {
                let specimen = &self.specimens[specimen];
                return specimen.ty.as_ref().map_or_else(|| specimen.kind.to_string(), type_name);
            }
        };
        noun.to_owned()
    }

    fn meaning(&self, Use(access, kind): Use) -> String {
        let is_cell = access != Access::Read && kind.array().is_none();
        format!("{}{}", self.noun(kind), if is_cell { " place" } else { "" })
    }

    fn fill(&self, typing: &Typing, slot: usize) -> String {
        match (typing.fills[slot], &typing.construct.slots[slot]) {
            (Fill::Value(kind), _) => self.noun(kind),
            (Fill::Place(kind @ (ValueKind::Int | ValueKind::Bool | ValueKind::New(_))), _) => {
                format!("{} place", self.noun(kind))
            }
            (Fill::Place(kind), _) => self.noun(kind),
            (Fill::StillPlace, _) => "int place".to_owned(),
            (Fill::Literal, _) => "int literal".to_owned(),
            (Fill::Missing, _) => "EE".to_owned(),
            (Fill::Name(kind), _) => format!("{} name", self.noun(kind)),
            (Fill::Fresh(_), Slot::Decls) => "exported dcl".to_owned(),
            (Fill::Fresh(Some(meaning)), _) => format!("new name for {}", self.meaning(meaning)),
            (Fill::Fresh(None), _) => "any string".to_owned(),
            (Fill::Member(_), _) => "member name".to_owned(),
            (Fill::Word, _) => "string from the tests".to_owned(),
            (Fill::Label, _) => "label".to_owned(),
            (Fill::Type(kind), _) => format!("type {}", self.noun(kind)),
            (Fill::Void, _) => "type void".to_owned(),
            (Fill::Number(tag), Slot::Tag(tags)) => tags[tag].to_string(),
            (Fill::Number(count), Slot::Formals) => format!("{count} formal"),
            (Fill::Number(count), _) => format!("{count} argument"),
            (Fill::Any, Slot::Decls) => "dcl".to_owned(),
            (Fill::Any, Slot::Body) => "body".to_owned(),
            (Fill::Any, _) => "stm".to_owned(),
        }
    }
}

/// A new type is told from its kin by the types among its operands.
fn type_name(ty: &Type) -> String {
    let BaseType::Unknown(unknown) = &ty.base else { return format!("{:?}", ty.base).to_lowercase() };
    let parts = unknown
        .operands
        .iter()
        .filter_map(|operand| if let Operand::Type(part) = operand { Some(type_name(part)) } else { None });
    let parts = parts.collect::<Vec<_>>().join(", ");
    if parts.is_empty() { unknown.name.to_string() } else { format!("{}({parts})", unknown.name) }
}

struct Describer<'d> {
    vocabulary: &'d Vocabulary,
    typing: &'d Typing,
}

impl Describer<'_> {
    /// `open` holds the choices that are being described, since a type may hold itself.
    fn applied(&self, name: &str, operands: &[OperandForm], open: &[usize]) -> String {
        if operands.is_empty() {
            name.to_owned()
        } else {
            format!("{name}({})", self.joined(operands, ", ", open))
        }
    }

    fn joined(&self, forms: &[OperandForm], separator: &str, open: &[usize]) -> String {
        forms.iter().map(|form| self.form(form, open)).collect::<Vec<_>>().join(separator)
    }

    fn form(&self, form: &OperandForm, open: &[usize]) -> String {
        match form {
            OperandForm::Slot(slot) => self.vocabulary.fill(self.typing, *slot),
            OperandForm::Fixed(_) => "as in the tests".to_owned(),
            OperandForm::Int => "num".to_owned(),
            OperandForm::Float => "float".to_owned(),
            OperandForm::Char => "char".to_owned(),
            OperandForm::List(item) => format!("[{}]", self.form(item, open)),
            OperandForm::Tuple(parts) => format!("({})", self.joined(parts, ", ", open)),
            OperandForm::Data(name, parts) => self.applied(name, parts, open),
            OperandForm::Choice(choice) if open.contains(choice) || open.len() > 2 => "…".to_owned(),
            OperandForm::Choice(choice) => {
                self.joined(&self.typing.construct.choices[*choice], " | ", &[open, &[*choice]].concat())
            }
        }
    }
}
