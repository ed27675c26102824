//! Parses one value. What is still open waits in a vector, so depth costs no native stack.

use std::collections::HashMap;

use super::lexer::{Lexer, Token};
use crate::limits;
use crate::syntax::parser::Parsed;
use crate::syntax::{SyntaxError, refuse_unreadable_file};
use crate::term::{HoleSort, Term, TermKind};
use crate::tree::{Name, Span};

/// The course's functions that take a program. Applying one just gives its argument here.
pub(super) const ENTRY_POINTS: [&str; 3] = ["progSem", "printProg", "run"];

pub(super) struct Parser<'s> {
    pub lexer: Lexer<'s>,
    /// The sorts of the holes so far, where holes are allowed.
    pub holes: Option<HashMap<&'s str, HoleSort>>,
    pub named: HashMap<&'s str, Term>,
    open: Vec<Open<'s>>,
    nodes: usize,
}

enum Open<'s> {
    /// A constructor before its argument.
    Constructor(Name, u32),
    /// The items before the last `;`, and the fields before the last `,`.
    Brackets { close: &'static str, start: u32, items: Vec<Term>, fields: Vec<Term> },
    /// The items before the last `::`.
    Cons(Vec<Term>),
    /// `let name =`, which an `in` will end.
    Let(&'s str),
}

/// A long name counts as several parts, since it is scanned and printed at each use.
fn weight(node: &Term) -> usize {
    match node.kind {
        TermKind::Con(text, _) | TermKind::String(text) => 1 + text.len() / 16,
        _ => 1,
    }
}

impl<'s> Parser<'s> {
    pub fn new(source: &'s str, start: usize) -> Parsed<Self> {
        refuse_unreadable_file(source)?;
        let lexer = Lexer::new(source, start)?;
        Ok(Parser { lexer, holes: None, named: HashMap::new(), open: Vec::new(), nodes: 0 })
    }

    pub fn term(&mut self) -> Parsed<Term> {
        loop {
            self.count(1)?;
            let mut finished = self.begin()?;
            while let Some(term) = finished {
                // A constructor takes its argument first: `N 1 :: []` is a list of one `N`.
                let is_argument = matches!(self.open.last(), Some(Open::Constructor(..)));
                if !is_argument && self.lexer.eat(Token::Sign("::"))? {
                    self.wait_for_tail(term)?;
                    break;
                }
                let Some(open) = self.open.pop() else { return Ok(term) };
                finished = self.give(open, term)?;
            }
        }
    }

    /// `name =` or `name : type =`, after a `let`.
    pub fn binder(&mut self) -> Parsed<&'s str> {
        let token = self.lexer.token;
        let name = match token {
            Token::Word(name) => self.lexer.advance().map(|()| name)?,
            _ if self.lexer.eat(Token::Sign("("))? => self.lexer.expect(")").map(|()| "_")?,
            _ => return Err(self.lexer.expected("a name")),
        };
        self.skip_annotation()?;
        self.lexer.expect("=").map(|()| name)
    }

    fn skip_annotation(&mut self) -> Parsed<()> {
        if self.lexer.eat(Token::Sign(":"))? {
            while matches!(self.lexer.token, Token::Word(_)) {
                self.lexer.advance()?;
            }
        }
        Ok(())
    }

    /// Names can double a value at each `let`, so the file's size is no bound.
    fn count(&mut self, nodes: usize) -> Parsed<()> {
        self.nodes += nodes;
        if self.nodes > limits::TOKENS {
            let limit = limits::TOKENS;
            return Err(self.lexer.error(format!("the value is larger than the limit of {limit} parts")));
        }
        Ok(())
    }

    /// Reads a leaf, or opens something larger.
    fn begin(&mut self) -> Parsed<Option<Term>> {
        let (token, span) = (self.lexer.token, self.lexer.span);
        if !self.at_argument() && !matches!(token, Token::Word(word) if word != "in" && word != "and") {
            return Err(self.lexer.expected("a value"));
        }
        self.lexer.advance()?;
        let start = span.start;
        let brackets = |close| Open::Brackets { close, start, items: Vec::new(), fields: Vec::new() };
        let kind = match token {
            Token::Constructor(name) if self.at_argument() => {
                return Ok(self.wait(Open::Constructor(name.into(), start)));
            }
            Token::Sign("{") => {
                let advice = "only a file's types give the order of a record's fields: write them as a tuple, in that order";
                return Err(SyntaxError::new(span, advice));
            }
            Token::Sign("(") if self.lexer.eat(Token::Sign(")"))? => TermKind::Tuple(Vec::new()),
            Token::Sign("[") if self.lexer.eat(Token::Sign("]"))? => TermKind::List(Vec::new()),
            Token::Sign(sign) => return Ok(self.wait(brackets(if sign == "(" { ")" } else { "]" }))),
            Token::Word("let") => return self.binder().map(|name| self.wait(Open::Let(name))),
            Token::Word(name) if ENTRY_POINTS.contains(&name) && self.at_argument() => return Ok(None),
            Token::Constructor(name) | Token::Word(name @ ("true" | "false")) => {
                TermKind::Con(name.into(), Vec::new())
            }
            Token::Word(name) => return self.named_part(name, span).map(Some),
            Token::Hole(name) => TermKind::Hole(name.into(), self.hole_sort(name, span)?),
            Token::Int(number) => TermKind::Int(number),
            Token::Float(number) => TermKind::Float(number),
            Token::String(text) => TermKind::String(text),
            Token::Char(byte) => TermKind::Char(byte),
            Token::End => unreachable!("the end was refused above"),
        };
        Ok(Some(self.node(kind, start)))
    }

    fn wait(&mut self, open: Open<'s>) -> Option<Term> {
        self.open.push(open);
        None
    }

    fn wait_for_tail(&mut self, item: Term) -> Parsed<()> {
        if let Some(Open::Cons(items)) = self.open.last_mut() {
            SyntaxError::require_room(items.len(), item.span)?;
            items.push(item);
        } else {
            self.open.push(Open::Cons(vec![item]));
        }
        Ok(())
    }

    fn prepend(&mut self, mut items: Vec<Term>, mut tail: Term) -> Parsed<Term> {
        if !matches!(tail.kind, TermKind::List(_)) {
            return Err(SyntaxError::new(
                tail.span,
                "what follows the last `::` must be a list, such as `[]`",
            ));
        }
        // Moving the tail is work, which brackets around each tail would repeat.
        self.count(tail.parts().len())?;
        items.append(&mut tail.take_parts());
        SyntaxError::require_room(items.len() - 1, tail.span)?;
        let start = items[0].span.start;
        Ok(self.node(TermKind::List(items), start))
    }

    fn node(&self, kind: TermKind, start: u32) -> Term {
        Term { kind, span: Span { start, end: self.lexer.previous_end } }
    }

    fn at_argument(&self) -> bool {
        match self.lexer.token {
            Token::Sign(sign) => matches!(sign, "(" | "[" | "{"),
            Token::Word(word) => !matches!(word, "let" | "in" | "and") && !ENTRY_POINTS.contains(&word),
            token => token != Token::End,
        }
    }

    fn named_part(&mut self, name: &str, span: Span) -> Parsed<Term> {
        let Some(term) = self.named.get(name) else {
            return Err(SyntaxError::new(span, "no `let` before this point defines this name"));
        };
        self.count(term.nodes().map(weight).sum())?;
        Ok(self.named[name].clone())
    }

    fn hole_sort(&mut self, name: &'s str, span: Span) -> Parsed<HoleSort> {
        const SORTS: &str = "`int`, `bool`, `stm`, `dcl`, `place` or `name`";
        let error = |message: String| SyntaxError::new(span, message);
        let holes = self.holes.as_mut().ok_or_else(|| error("a hole stands only in a laws file".into()))?;
        if !self.lexer.eat(Token::Sign(":"))? {
            let unsorted = || error(format!("a hole's first use gives its sort after a colon: {SORTS}"));
            return holes.get(name).copied().ok_or_else(unsorted);
        }
        let (Token::Word(word) | Token::Constructor(word)) = self.lexer.token else {
            return Err(self.lexer.expected(SORTS));
        };
        let sort = word.parse().map_err(|_| self.lexer.expected(SORTS))?;
        match holes.insert(name, sort) {
            Some(earlier) if earlier != sort => {
                Err(error(format!("this hole already has the sort `{earlier}`")))
            }
            _ => self.lexer.advance().map(|()| sort),
        }
    }

    /// Hands a finished term to what was waiting for it, which may be finished in turn.
    fn give(&mut self, open: Open<'s>, mut term: Term) -> Parsed<Option<Term>> {
        match open {
            Open::Constructor(name, start) => {
                let several = matches!(&term.kind, TermKind::Tuple(fields) if !fields.is_empty());
                let operands = if several { term.take_parts() } else { vec![term] };
                Ok(Some(self.node(TermKind::Con(name, operands), start)))
            }
            Open::Cons(items) => self.prepend(items, term).map(Some),
            Open::Let(name) => {
                self.named.insert(name, term);
                if self.lexer.eat(Token::Word("and"))? {
                    return self.binder().map(|name| self.wait(Open::Let(name)));
                }
                if self.lexer.eat(Token::Word("in"))? { Ok(None) } else { Err(self.lexer.expected("`in`")) }
            }
            Open::Brackets { close, start, mut items, mut fields } => {
                SyntaxError::require_room(items.len() + fields.len(), term.span)?;
                self.skip_annotation()?;
                if self.lexer.eat(Token::Sign(","))? {
                    fields.reserve_exact(if fields.is_empty() { 2 } else { 0 });
                    fields.push(term);
                    return Ok(self.wait(Open::Brackets { close, start, items, fields }));
                }
                if let Some(first) = fields.first().map(|field| field.span.start) {
                    fields.push(term);
                    term = self.node(TermKind::Tuple(fields), first);
                }
                if close == ")" {
                    return self.lexer.expect(close).map(|()| Some(term));
                }
                items.push(term);
                if self.lexer.eat(Token::Sign(";"))? && self.lexer.token != Token::Sign(close) {
                    return Ok(self.wait(Open::Brackets { close, start, items, fields: Vec::new() }));
                }
                self.lexer.expect(close).map(|()| Some(self.node(TermKind::List(items), start)))
            }
        }
    }
}
