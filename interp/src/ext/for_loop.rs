//! `For i from e1 to e2 do s` (A. Marchetti, 2021).
//!
//! The core refuses `return` under a loop's frames, and `Place::LoopIndex` wherever it needs a cell.

use crate::check::scopes::Exit;
use crate::check::types::{self, Quoted};
use crate::check::{At, Checker};
use crate::machine::stack::{Head, Meaning};
use crate::machine::value::Value;
use crate::machine::{Flow, Machine, Observer, Rule, Step, Stop, Ty, fault, require};
use crate::syntax::Token;
use crate::syntax::parser::{Parsed, Parser};
use crate::syntax::printer::Printer;
use crate::tree::{Expr, ForLoop, Name, Node, Span, Stmt, StmtKind, Walk};
use crate::{Change, Error, Extension};

impl Parser<'_> {
    /// Where the extension is off `for` is a name, so it takes a second word to tell.
    pub(crate) fn at_for_loop(&self) -> bool {
        let c_style = self.peek(1) == Token::Sign(b'(') && (self.at_type_word(2) || self.text(3) == "=");
        matches!(self.text(0), "For" | "for")
            && (self.peek(0) == Token::Reserved || self.peek(1) == Token::Name || c_style)
    }

    pub(crate) fn for_loop(&mut self) -> Parsed<StmtKind> {
        self.require(Extension::For, "the loop `For i from a to b do s`")?;
        self.advance();
        if self.at(b'(') {
            return Err(self.error("a loop is written `For i from a to b do s`"));
        }
        let index = self.name()?;
        self.expect_word("from")?;
        let start = self.expr()?;
        self.expect_word("to")?;
        let end = self.expr()?;
        self.expect_word("do")?;
        Ok(StmtKind::For(Box::new(ForLoop { index, start, end, body: self.stmt()? })))
    }
}

impl Printer {
    pub(crate) fn for_loop(&mut self, for_loop: &ForLoop) {
        self.put("For ").put(&for_loop.index).put(" from ").expr(&for_loop.start);
        self.put(" to ").expr(&for_loop.end);
        self.put(" do ").stmt(&for_loop.body);
    }
}

impl<'p, O: Observer> Machine<'p, '_, O> {
    /// The end is excluded, and the index's cell keeps its last value.
    pub(crate) fn for_loop(&mut self, for_loop: &'p ForLoop, at: Span) -> Step<Flow<'p>> {
        if !self.dialect.is_changed_by(Change::UnshadowedIndex) || !redeclares_index(for_loop) {
            return self.run_loop(for_loop, at);
        }
        // The refusal may come at the loop's start or at the declaration, so only an error is certain.
        match self.run_loop(for_loop, at) {
            Ok(_) => Err(Stop::Unspecified(at)),
            Err(Stop::Fault(_)) => Err(fault(Error::Refused, at)),
            Err(stop) => Err(stop),
        }
    }

    fn run_loop(&mut self, for_loop: &'p ForLoop, at: Span) -> Step<Flow<'p>> {
        self.uses(Rule::For);
        let start = self.loop_bound(&for_loop.start, Error::ForStartType, at)?;
        let end = self.loop_bound(&for_loop.end, Error::ForEndType, at)?;
        self.uses_if(start >= end, Rule::EmptyLoop);
        self.push_frame(Head::Loop, self.stack.top_position())?;
        let loc = self.allocate(1, Some(for_loop.index), at)?;
        self.write(loc, Value::int(start));
        self.stack.bind(for_loop.index, Meaning::LoopIndex(loc));
        let mut flow = Flow::Next;
        for index in start..end {
            flow = self.exec(&for_loop.body)?;
            if !matches!(flow, Flow::Next) {
                break;
            }
            self.write(loc, Value::int(index + 1));
        }
        self.stack.pop();
        Ok(flow)
    }

    /// Under [`Change::UnshadowedIndex`], a block of a loop's body may not declare the loop's index.
    #[cold]
    pub(crate) fn refuse_shadowing(&mut self, names: &[Name], at: Span) -> Step {
        let is_index = |name: &Name| matches!(self.stack.lookup(*name), Some((Meaning::LoopIndex(_), _)));
        let shadows = names.iter().any(is_index) && matches!(self.stack.top().head, Head::LoopBlock);
        require(!shadows, Error::Refused, at)
    }

    fn loop_bound(&mut self, bound: &'p Expr, error: Error, at: Span) -> Step<i64> {
        let value = self.eval(bound)?;
        require(value.ty.fits(Ty::INT), error, at)?;
        self.uses_if(value.ty == Ty::NAT, Rule::NatWidening);
        Ok(value.bits)
    }

    pub(crate) fn read_index(&mut self, loc: usize, at: Span) -> Step<Value> {
        self.uses_if(self.dialect.has(Extension::Nat), Rule::IndexIsInt);
        self.read(loc, Ty::INT, at)
    }
}

fn redeclares_index(for_loop: &ForLoop) -> bool {
    for_loop.body.any_node(|node| match node {
        Node::Decl(decl) => decl.names().contains(&for_loop.index),
        Node::Formal(formal) => formal.name == for_loop.index,
        Node::Stmt(Stmt { kind: StmtKind::For(inner), .. }) => inner.index == for_loop.index,
        _ => false,
    })
}

impl<'p> Checker<'p> {
    pub(crate) fn for_loop(&mut self, for_loop: &'p ForLoop, at: At<'p>) {
        for (bound, error, which) in
            [(&for_loop.start, Error::ForStartType, "start"), (&for_loop.end, Error::ForEndType, "end")]
        {
            let found = self.expr(bound);
            self.expect(found, Ty::is_number, error, at, format_args!("a loop's {which} must be int"));
        }
        self.scopes.push(Exit::Loop);
        self.bind(for_loop.index, types::Meaning::LoopIndex, at);
        self.stmt(&for_loop.body);
        self.leave_frame();
    }

    pub(crate) fn return_in_loop(&mut self, at: At<'p>) {
        self.fail(Error::ReturnInFor, at, format_args!("`return` cannot leave a loop"));
    }

    /// The extension's author forbids this in words, though no rule does.
    pub(crate) fn warn_of_shadowed_index(&mut self, name: Name, at: At<'p>) {
        if let Some((types::Meaning::LoopIndex, _)) = self.scopes.peek_from(self.scopes.top_position(), name)
        {
            self.warn(at, format_args!("{} shadows the index of a loop around it", Quoted(name)));
        }
    }
}
