//! Reads OCaml values from text.

mod lexer;
mod parser;

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use self::lexer::{Lexer, Token};
use self::parser::{ENTRY_POINTS, Parser};
use super::{Term, TermKind};
use crate::syntax::SyntaxError;
use crate::syntax::parser::Parsed;

/// Whether a program file holds OCaml rather than Small21 text.
pub fn is_ocaml(source: &str) -> bool {
    Lexer::new(source, 0).map_or(source.trim_start().starts_with("(*"), |lexer| match lexer.token {
        Token::Word(word) => word == "let" || ENTRY_POINTS.contains(&word),
        Token::Constructor("Prog") | Token::Sign("(" | ";;") => true,
        Token::Sign("#") => source.contains(";;"),
        _ => source.trim_start().starts_with("(*"),
    })
}

/// Whether an OCaml text has a comment.
pub fn has_comments(source: &str) -> bool {
    let Ok(mut lexer) = Lexer::new(source, 0) else { return false };
    while lexer.token != Token::End && !lexer.saw_comment && lexer.advance().is_ok() {}
    lexer.saw_comment
}

/// Reads a text that holds exactly one value.
pub fn parse_value(source: &str) -> Parsed<Term> {
    let mut parser = Parser::new(source, 0)?;
    let term = parser.term()?;
    finish(&mut parser).map(|()| term)
}

/// Reads `left == right`, with holes, from one stretch of `source`. Spans count from the start of
/// `source`, and every use of a hole gets the sort of its first use.
pub fn parse_equation(source: &str, stretch: Range<usize>) -> Parsed<[Term; 2]> {
    let mut parser = Parser::new(&source[..stretch.end], stretch.start)?;
    parser.holes = Some(HashMap::new());
    let left = parser.term()?;
    parser.lexer.expect("==")?;
    let right = parser.term()?;
    finish(&mut parser).map(|()| [left, right])
}

fn finish(parser: &mut Parser<'_>) -> Parsed<()> {
    parser.lexer.eat(Token::Sign(";;"))?;
    if parser.lexer.token == Token::End {
        Ok(())
    } else {
        Err(parser.lexer.expected("nothing after the value"))
    }
}

/// Finds the `Prog (…)` among toplevel phrases: `let`s that name it or its parts, and calls that run it.
pub fn parse_phrases(source: &str) -> Parsed<Term> {
    let mut parser = Parser::new(source, 0)?;
    // By position, since a program that is named and then run twice is still one program.
    let (mut used, mut named) = (BTreeMap::new(), BTreeMap::new());
    while parser.lexer.token != Token::End {
        match parser.lexer.token {
            Token::Sign(";;" | ";") | Token::Word("in") => parser.lexer.advance()?,
            Token::Sign("#") => skip_prompt_or_directive(&mut parser.lexer)?,
            Token::Word("let" | "and") => {
                parser.lexer.advance()?;
                let (name, term) = (parser.binder()?, parser.term()?);
                if is_program(&term) {
                    if name == "_" { &mut used } else { &mut named }.insert(term.span.start, term.clone());
                }
                parser.named.insert(name, term);
            }
            _ => {
                let term = parser.term()?;
                if !is_program(&term) {
                    return Err(SyntaxError::new(term.span, "expected a program, `Prog (…)`"));
                }
                used.insert(term.span.start, term);
            }
        }
    }
    let mut programs = if used.is_empty() { named } else { used }.into_values();
    match (programs.next(), programs.next()) {
        (Some(program), None) => Ok(program),
        (_, Some(second)) => Err(SyntaxError::new(
            second.span,
            "this is a second program: keep one in the file, or give only one to `progSem`",
        )),
        _ => Err(parser.lexer.expected("a program, `Prog (…)`")),
    }
}

fn is_program(term: &Term) -> bool {
    matches!(term.kind, TermKind::Con(name, _) if name == "Prog")
}

fn skip_prompt_or_directive(lexer: &mut Lexer<'_>) -> Parsed<()> {
    lexer.advance()?;
    if matches!(lexer.token, Token::Word(word) if word != "let" && !ENTRY_POINTS.contains(&word)) {
        while !matches!(lexer.token, Token::Sign(";;") | Token::End) {
            lexer.advance()?;
        }
    }
    Ok(())
}
