//! The parser's cursor, and whole programs. Types are never checked here.

use super::lexer::{Token, tokenize};
use super::{SyntaxError, advice};
use crate::limits::{self, deeper};
use crate::tree::{Command, Name, Program, Span};
use crate::{Dialect, Extension};

pub(crate) type Parsed<T> = Result<T, SyntaxError>;

/// Reads a text that holds exactly one program.
pub fn parse(source: &str, dialect: Dialect) -> Parsed<Program> {
    parse_all(source, dialect, false).map(|(program, _)| program)
}

/// Reads a program, and the second one that the case of a broken property may hold.
pub(crate) fn parse_all(
    source: &str,
    dialect: Dialect,
    allow_twin: bool,
) -> Parsed<(Program, Option<Program>)> {
    let mut parser = Parser::new(source, dialect)?;
    let program = parser.program()?;
    let twin = (allow_twin && parser.at_word("Program")).then(|| parser.program()).transpose()?;
    parser.finish()?;
    Ok((program, twin))
}

pub(crate) struct Parser<'s> {
    source: &'s str,
    tokens: Vec<(Token, Span)>,
    position: usize,
    depth: usize,
    statements: usize,
    pub dialect: Dialect,
}

impl<'s> Parser<'s> {
    fn new(source: &'s str, dialect: Dialect) -> Parsed<Self> {
        Ok(Parser {
            source,
            tokens: tokenize(source, dialect)?,
            position: 0,
            depth: 0,
            statements: 0,
            dialect,
        })
    }

    fn program(&mut self) -> Parsed<Program> {
        self.expect_word("Program")?;
        let name = self.name()?;
        if self.eat(b'(') {
            self.expect(b')')?;
        }
        self.expect(b'{')?;
        let (decls, commands) = if self.dialect.is_small20() {
            (Vec::new(), self.until(b'}', |parser| parser.small20_item().map(Command::from))?)
        } else {
            (self.decls()?, self.until(b'}', Self::command)?)
        };
        Ok(Program { name, decls: decls.into(), commands: commands.into() })
    }

    fn finish(&self) -> Parsed<()> {
        match self.peek(0) {
            Token::End => Ok(()),
            _ => Err(self.expected("nothing after the program's closing `}`")),
        }
    }

    fn ahead(&self, distance: usize) -> (Token, Span) {
        self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    pub fn peek(&self, distance: usize) -> Token {
        self.ahead(distance).0
    }

    pub fn text(&self, distance: usize) -> &'s str {
        &self.source[self.ahead(distance).1.range()]
    }

    pub fn span(&self) -> Span {
        self.ahead(0).1
    }

    /// From `start` to the last token that was taken.
    pub fn span_from(&self, start: Span) -> Span {
        Span { start: start.start, end: self.tokens[self.position.saturating_sub(1)].1.end }
    }

    pub fn touches_next(&self) -> bool {
        self.span().end == self.ahead(1).1.start
    }

    pub fn advance(&mut self) -> &'s str {
        let text = self.text(0);
        self.position = (self.position + 1).min(self.tokens.len() - 1);
        text
    }

    pub fn at(&self, sign: u8) -> bool {
        self.peek(0) == Token::Sign(sign)
    }

    /// True only where the dialect reserves the word.
    pub fn at_word(&self, word: &str) -> bool {
        self.peek(0) == Token::Reserved && self.text(0) == word
    }

    pub fn eat(&mut self, sign: u8) -> bool {
        self.at(sign).then(|| self.advance()).is_some()
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.at_word(word).then(|| self.advance()).is_some()
    }

    pub fn expect(&mut self, sign: u8) -> Parsed<()> {
        if self.eat(sign) { Ok(()) } else { Err(self.expected(&format!("`{}`", char::from(sign)))) }
    }

    pub fn expect_word(&mut self, word: &str) -> Parsed<()> {
        if self.eat_word(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    pub fn name(&mut self) -> Parsed<Name> {
        match self.peek(0) {
            Token::Name => Ok(self.advance().into()),
            Token::Reserved => {
                Err(self.error(format!("`{}` is reserved, and cannot be a name", self.text(0))))
            }
            _ => Err(self.expected("a name")),
        }
    }

    /// Statements or commands up to and including `close`.
    pub fn until<T>(&mut self, close: u8, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while self.peek(0) != Token::End && !self.at(close) {
            SyntaxError::require_room(self.statements, self.span())?;
            self.statements += 1;
            // Most blocks are short, and a statement is large.
            items.reserve_exact(usize::from(items.len() < 2));
            items.push(item(self)?);
        }
        self.expect(close)?;
        Ok(items)
    }

    /// Items separated by commas, up to and including `close`.
    pub fn separated<T>(&mut self, close: u8, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            if !items.is_empty() && !self.eat(b',') {
                return Err(self.expected(&format!("`{}`", char::from(close))));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Reads something that may hold its own kind.
    pub fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth > limits::NESTING {
            return Err(self.too_deep());
        }
        self.depth += 1;
        let result = deeper(|| inner(self));
        self.depth -= 1;
        result
    }

    pub fn too_deep(&self) -> SyntaxError {
        SyntaxError::too_deep(self.span())
    }

    pub fn error(&self, message: impl Into<String>) -> SyntaxError {
        SyntaxError::new(self.span(), message)
    }

    pub fn expected(&self, what: &str) -> SyntaxError {
        self.habit().unwrap_or_else(|| SyntaxError::expected(self.span(), what, self.text(0)))
    }

    /// Advice, if the text here is a habit from another language.
    pub fn habit(&self) -> Option<SyntaxError> {
        advice::for_failure_at(&self.source[self.span().start as usize..]).map(|advice| self.error(advice))
    }

    /// Refuses `construct`, which starts here, unless its extension is on.
    pub fn require(&self, extension: Extension, construct: &str) -> Parsed<()> {
        if self.dialect.has(extension) {
            return Ok(());
        }
        let dialect = self.dialect.with(extension).or(Dialect::SMALL21.with(extension)).unwrap_or_default();
        Err(self.error(format!("{construct} needs the {extension} extension: use `--dialect {dialect}`")))
    }
}
