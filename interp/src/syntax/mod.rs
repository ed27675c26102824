//! Small21 and Small20 as text.

pub(crate) mod advice;
mod comments;
mod decl;
mod expr;
mod lexer;
pub(crate) mod parser;
pub(crate) mod printer;
mod stmt;
mod unknown;

pub use comments::{has_comments, restore_comments};
pub(crate) use expr::{out_of_range, precedence};
pub(crate) use lexer::comment_length;
pub use lexer::is_name;
pub(crate) use lexer::{Token, refuse_unreadable_file};
pub use parser::parse;

use crate::limits;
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

    /// `found` is the token's text, which is empty at the end of the input.
    pub(crate) fn expected(span: Span, what: &str, found: &str) -> SyntaxError {
        let found = match found {
            "" => "the end of the text".to_owned(),
            _ => format!("`{}`", found.chars().take(40).collect::<String>().escape_debug()),
        };
        SyntaxError::new(span, format!("expected {what}, found {found}"))
    }

    pub(crate) fn too_deep(span: Span) -> SyntaxError {
        SyntaxError::new(span, format!("the nesting is deeper than the limit of {} levels", limits::NESTING))
    }

    /// Refuses one more item, at `span`, where there are `length` already.
    pub(crate) fn require_room(length: usize, span: Span) -> Result<(), SyntaxError> {
        let limit = limits::LIST_ITEMS;
        let too_long = || {
            SyntaxError::new(span, format!("there are more statements or items than the limit of {limit}"))
        };
        if length < limit { Ok(()) } else { Err(too_long()) }
    }

    pub(crate) fn chain_too_long(span: Span) -> SyntaxError {
        let limit = limits::OPERATOR_CHAIN;
        SyntaxError::new(span, format!("the chain is longer than the limit of {limit} operators"))
    }
}

/// The line and column, both from 1, at which a span starts. Columns count characters.
pub fn line_and_column(source: &str, span: Span) -> (usize, usize) {
    let before = &source[..source.floor_char_boundary(span.start as usize)];
    let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
    (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1)
}
