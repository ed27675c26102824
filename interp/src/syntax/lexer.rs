//! From text to tokens.

use super::{SyntaxError, advice};
use crate::limits;
use crate::tree::Span;
use crate::typography::is_blank;
use crate::{Dialect, Extension};

/// A token's text stays in the source, under its span.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Name,
    Reserved,
    Digits,
    /// A sign of one character.
    Sign(u8),
    Equals,
    Text,
    End,
}

const CORE_WORDS: &[&str] =
    &["Program", "const", "int", "bool", "void", "if", "else", "goto", "return", "or", "true", "false"];

fn is_reserved(word: &str, dialect: Dialect) -> bool {
    match word {
        "For" | "for" | "from" | "to" | "do" => dialect.has(Extension::For),
        "new" => dialect.has(Extension::Pointers),
        "nat" | "cast" => dialect.has(Extension::Nat),
        "final" | "var" | "array" => dialect.is_small20(),
        _ => CORE_WORDS.contains(&word),
    }
}

fn continues_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// Whether `word` can be written as a name in this dialect.
pub fn is_name(word: &str, dialect: Dialect) -> bool {
    word.starts_with(|c: char| !c.is_ascii_digit())
        && word.chars().all(continues_name)
        && !is_reserved(word, dialect)
}

pub(crate) fn refuse_unreadable_file(source: &str) -> Result<(), SyntaxError> {
    if source.len() > limits::FILE_BYTES {
        let message = format!("the file is larger than the limit of {} MiB", limits::FILE_BYTES >> 20);
        return Err(SyntaxError::new(Span::default(), message));
    }
    // Otherwise the character before the first zero byte would get the blame.
    match source.bytes().take(2).position(|byte| byte == 0) {
        Some(at) => {
            Err(SyntaxError::new(Span { start: at as u32, end: at as u32 + 1 }, advice::for_character('\0')))
        }
        None => Ok(()),
    }
}

pub(super) fn tokenize(source: &str, dialect: Dialect) -> Result<Vec<(Token, Span)>, SyntaxError> {
    refuse_unreadable_file(source)?;
    let mut tokens = Vec::with_capacity(source.len().min(4096) / 2);
    let mut rest = source;
    loop {
        rest = rest.trim_start_matches(is_blank);
        let start = (source.len() - rest.len()) as u32;
        let span = |length: usize| Span { start, end: start + length as u32 };
        let (token, length) =
            scan(rest, dialect).map_err(|(length, message)| SyntaxError::new(span(length), message))?;
        rest = &rest[length..];
        tokens.extend(token.map(|token| (token, span(length))));
        if token == Some(Token::End) {
            return Ok(tokens);
        }
        if tokens.len() > limits::TOKENS {
            let message =
                format!("the program is longer than the limit of {} words and signs", limits::TOKENS);
            return Err(SyntaxError::new(span(length), message));
        }
    }
}

/// The first token of `text` and its length. A comment is no token.
fn scan(text: &str, dialect: Dialect) -> Result<(Option<Token>, usize), (usize, String)> {
    let run =
        |belongs: fn(char) -> bool| text.bytes().position(|it| !belongs(it.into())).unwrap_or(text.len());
    let Some(first) = text.chars().next() else { return Ok((Some(Token::End), 0)) };
    let (token, length) = match first {
        '0'..='9' => (Token::Digits, run(|c| c.is_ascii_digit())),
        _ if continues_name(first) => {
            let length = run(continues_name);
            (if is_reserved(&text[..length], dialect) { Token::Reserved } else { Token::Name }, length)
        }
        '(' | ')' | '{' | '}' | '[' | ']' | ';' | ',' | '@' => (Token::Sign(first as u8), 1),
        '/' if text.starts_with("//") || text.starts_with("/*") => {
            let length = comment_length(text)
                .ok_or_else(|| (2, "this comment is never closed with `*/`".to_owned()))?;
            return Ok((None, length));
        }
        _ if let Some((sign, instead)) = advice::for_sign(text) => {
            return Err((sign.len(), format!("there is no `{sign}`: {instead}")));
        }
        '=' if text.starts_with("==") => (Token::Equals, 2),
        '"' => {
            (Token::Text, quoted_length(text).ok_or_else(|| (1, "this string is never closed".to_owned()))?)
        }
        '\u{2212}' => (Token::Sign(b'-'), first.len_utf8()),
        ':' | '=' | '<' | '>' | '+' | '-' | '*' | '&' | '#' => (Token::Sign(first as u8), 1),
        _ => return Err((first.len_utf8(), advice::for_character(first))),
    };
    Ok((Some(token), length))
}

fn quoted_length(text: &str) -> Option<usize> {
    let mut escaped = true;
    let closing = text.bytes().position(|byte| {
        let closes = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    });
    closing.map(|position| position + 1)
}

/// The length of the comment that starts `text`, if one does and it is closed.
pub(crate) fn comment_length(text: &str) -> Option<usize> {
    match text.strip_prefix("/*") {
        Some(inside) => inside.find("*/").map(|length| length + 4),
        None => text.starts_with("//").then(|| text.find(['\n', '\r']).unwrap_or(text.len())),
    }
}
