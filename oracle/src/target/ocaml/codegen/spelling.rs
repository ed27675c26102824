//! A program as a value of the student's own types, which may use records, arrays and OCaml's `bool`.

use small21_interp::Program;
use small21_interp::term::{self, Term, TermKind};

use crate::target::{Body, Fields, Grammar, Profile, Shape};

/// Text that the file's toplevel accepts.
pub fn value_for(profile: &Profile, program: &Program) -> String {
    let term = profile.reshaping.lower(program);
    // Only a tree can be laid out, and in this one the file's own forms are unknown constructs.
    let as_written = profile.lifter().program(&term).ok().filter(|_| !profile.reshaping.is_empty());
    let usual = term::to_ocaml(as_written.as_ref().unwrap_or(program), profile.dialect);
    let is_unusual =
        !profile.reshaping.is_empty() && !term::parse_value(&usual).is_ok_and(|read| read == term);
    let mut speller = Speller { grammar: &profile.grammar, is_unusual };
    let own = speller.value(&term, &Shape::Named(0));
    // The usual text is laid out better.
    own.filter(|_| speller.is_unusual).unwrap_or(usual)
}

struct Speller<'g> {
    grammar: &'g Grammar,
    is_unusual: bool,
}

impl Speller<'_> {
    fn value(&mut self, term: &Term, shape: &Shape) -> Option<String> {
        let grammar = self.grammar;
        Some(match (&term.kind, shape) {
            (TermKind::Int(number), _) if *number < 0 => format!("({number})"),
            (TermKind::Int(number), _) => number.to_string(),
            (TermKind::Float(number), _) => format!("({number:?})"),
            (TermKind::Char(byte), _) => format!("'{}'", byte.escape_ascii()),
            (TermKind::String(text), _) => format!("\"{}\"", text.as_bytes().escape_ascii()),
            (TermKind::Con(name, _), Shape::Bool) => self.unusual(name.to_lowercase()),
            (TermKind::Con(name, parts), Shape::Option(inner)) => match parts.first() {
                None => name.to_string(),
                Some(part) => format!("{name} ({})", self.value(part, inner)?),
            },
            (TermKind::List(parts), Shape::List(item)) => {
                format!("[{}]", self.all(parts, std::iter::repeat(&**item))?.join("; "))
            }
            (TermKind::List(parts), Shape::Array(item)) => {
                let items = self.all(parts, std::iter::repeat(&**item))?;
                self.unusual(format!("[|{}|]", items.join("; ")))
            }
            (TermKind::Tuple(parts), Shape::Tuple(shapes)) => {
                format!("({})", self.all(parts, shapes)?.join(", "))
            }
            (_, Shape::Named(number)) => match (&grammar.types.get(*number)?.body, &term.kind) {
                (Body::Record(fields), _) => self.fields(term.parts(), fields)?,
                (_, TermKind::Con(name, parts)) if parts.is_empty() => name.to_string(),
                (_, TermKind::Con(name, parts)) => {
                    format!(
                        "{name} {}",
                        self.fields(parts, &grammar.types[*number].constructor(name)?.fields)?
                    )
                }
                _ => return None,
            },
            _ => return None,
        })
    }

    fn all<'s>(
        &mut self,
        terms: &[Term],
        shapes: impl IntoIterator<Item = &'s Shape>,
    ) -> Option<Vec<String>> {
        terms.iter().zip(shapes).map(|(term, shape)| self.value(term, shape)).collect()
    }

    fn fields(&mut self, terms: &[Term], fields: &Fields) -> Option<String> {
        let values = self.all(terms, &fields.operands)?;
        if fields.labels.is_empty() {
            return Some(format!("({})", values.join(", ")));
        }
        let labelled: Vec<_> =
            fields.labels.iter().zip(values).map(|(label, value)| format!("{label} = {value}")).collect();
        Some(self.unusual(format!("{{ {} }}", labelled.join("; "))))
    }

    fn unusual(&mut self, text: String) -> String {
        self.is_unusual = true;
        text
    }
}
