//! A program as a value of the course's types.

use small21_interp::term::{self, Con, Sink, Term, TermKind};
use small21_interp::tree::Span;
use small21_interp::{Dialect, Name, Program};

use super::template::node;

/// Unknown constructors are marked: they are the file's own already, even under a name of the course's.
pub(super) fn course_term(program: &Program, dialect: Dialect) -> Term {
    let mut builder = TermBuilder::default();
    term::lower(program, dialect, &mut builder);
    builder.whole.expect("a program is one value")
}

#[derive(Default)]
struct TermBuilder {
    /// The nodes whose parts are still coming, each with the number that it needs.
    open: Vec<(Term, usize)>,
    whole: Option<Term>,
}

impl TermBuilder {
    fn add(&mut self, term: impl Into<Term>, arity: usize) {
        self.open.push((term.into(), arity));
        while let Some((done, _)) = self.open.pop_if(|(term, arity)| term.parts().len() == *arity) {
            match self.open.last_mut().map(|(outer, _)| &mut outer.kind) {
                Some(TermKind::Con(_, parts) | TermKind::List(parts) | TermKind::Tuple(parts)) => {
                    parts.push(done)
                }
                _ => self.whole = Some(done),
            }
        }
    }
}

impl Sink for TermBuilder {
    fn known(&mut self, con: Con) {
        let arity = con.operands().len();
        self.add(node(con, Vec::with_capacity(arity)), arity);
    }

    fn unknown(&mut self, name: Name, arity: usize) {
        self.add(Term { kind: TermKind::Con(name, Vec::new()), span: Span::MARK }, arity);
    }

    fn int(&mut self, number: i64) {
        self.add(TermKind::Int(number), 0);
    }

    fn string(&mut self, text: Name) {
        self.add(TermKind::String(text), 0);
    }

    fn float(&mut self, number: f64) {
        self.add(TermKind::Float(number), 0);
    }

    fn char(&mut self, byte: u8) {
        self.add(TermKind::Char(byte), 0);
    }

    fn list(&mut self, length: usize) {
        self.add(TermKind::List(Vec::new()), length);
    }

    fn tuple(&mut self, length: usize) {
        self.add(TermKind::Tuple(Vec::new()), length);
    }
}
