//! Small21 and Small20 as text.

mod advice;
mod decl;
mod expr;
mod foreign;
mod lexer;
pub(crate) mod parser;
pub(crate) mod printer;
mod stmt;

pub(crate) use lexer::Token;
pub use lexer::is_name;
pub use parser::parse;

use crate::tree::Span;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct SyntaxError {
    pub message: String,
    pub span: Span,
}

impl SyntaxError {
    pub fn new(span: Span, message: impl Into<String>) -> SyntaxError {
        SyntaxError { message: message.into(), span }
    }
}

/// The line and column, both from 1, at which a span starts. Columns count characters.
pub fn line_and_column(source: &str, span: Span) -> (usize, usize) {
    let before = &source[..source.floor_char_boundary(span.start as usize)];
    let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
    (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1)
}
