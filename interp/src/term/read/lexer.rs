//! The tokens of OCaml values.

use crate::Name;
use crate::syntax::parser::Parsed;
use crate::syntax::{SyntaxError, advice, out_of_range};
use crate::tree::{INT_MAX, INT_MIN, Span};
use crate::typography::is_blank;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'s> {
    /// A word that starts with a capital.
    Constructor(&'s str),
    Word(&'s str),
    Hole(&'s str),
    Sign(&'s str),
    Int(i64),
    Float(f64),
    String(Name),
    Char(u8),
    End,
}

/// A cursor that holds one token.
pub(super) struct Lexer<'s> {
    source: &'s str,
    pub token: Token<'s>,
    pub span: Span,
    /// Where the token before this one ended.
    pub previous_end: u32,
    pub saw_comment: bool,
}

impl<'s> Lexer<'s> {
    pub fn new(source: &'s str, start: usize) -> Parsed<Self> {
        let span = Span { start: start as u32, end: start as u32 };
        let mut lexer = Lexer { source, token: Token::End, span, previous_end: 0, saw_comment: false };
        lexer.advance().map(|()| lexer)
    }

    pub fn advance(&mut self) -> Parsed<()> {
        self.previous_end = self.span.end;
        let mut rest = &self.source[self.span.end as usize..];
        loop {
            rest = rest.trim_start_matches(is_blank);
            let start = (self.source.len() - rest.len()) as u32;
            self.span = Span { start, end: start + rest.chars().next().map_or(0, char::len_utf8) as u32 };
            if rest.starts_with("(*") {
                rest = after_comment(rest)
                    .ok_or_else(|| self.error("this comment is never closed with `*)`"))?;
            } else if rest.starts_with("//") {
                rest = rest.trim_start_matches(|c| c != '\n');
            } else {
                let (token, length) = self.scan(rest)?;
                (self.token, self.span.end) = (token, start + length as u32);
                return Ok(());
            }
            self.saw_comment = true;
        }
    }

    pub fn eat(&mut self, token: Token<'_>) -> Parsed<bool> {
        let found = self.token == token;
        if found { self.advance().map(|()| true) } else { Ok(false) }
    }

    pub fn expect(&mut self, sign: &str) -> Parsed<()> {
        if self.eat(Token::Sign(sign))? { Ok(()) } else { Err(self.expected(&format!("`{sign}`"))) }
    }

    pub fn error(&self, message: impl Into<String>) -> SyntaxError {
        SyntaxError::new(self.span, message)
    }

    pub fn expected(&self, what: &str) -> SyntaxError {
        SyntaxError::expected(self.span, what, &self.source[self.span.range()])
    }

    fn scan(&self, text: &'s str) -> Parsed<(Token<'s>, usize)> {
        let Some(first) = text.chars().next() else { return Ok((Token::End, 0)) };
        let word = |token: fn(&'s str) -> Token<'s>| {
            let length = text.len() - text[1..].trim_start_matches(continues_word).len();
            Ok((token(&text[..length]), length))
        };
        match first {
            'A'..='Z' => word(Token::Constructor),
            'a'..='z' | '_' => word(Token::Word),
            '$' => word(Token::Hole),
            '0'..='9' | '-' | '\u{2212}' => self.number(text),
            '"' => {
                let (bytes, length) =
                    string(text).ok_or_else(|| self.error("this string is never closed"))?;
                // Two names that differ only in such bytes would become one.
                if text[..length].contains(char::REPLACEMENT_CHARACTER) {
                    return Err(self.error(advice::for_character(char::REPLACEMENT_CHARACTER)));
                }
                Ok((Token::String(String::from_utf8_lossy(&bytes).as_ref().into()), length))
            }
            '\'' => character(text).ok_or_else(|| self.error("a character is written `'a'`")),
            _ if [";;", "==", "::"].iter().any(|sign| text.starts_with(sign)) => {
                Ok((Token::Sign(&text[..2]), 2))
            }
            _ if first.is_ascii_punctuation() => Ok((Token::Sign(&text[..1]), 1)),
            _ => Err(self.error(advice::for_character(first))),
        }
    }

    fn number(&self, text: &str) -> Parsed<(Token<'s>, usize)> {
        let unsigned = text.strip_prefix(['-', '\u{2212}']).map_or(text, str::trim_start);
        let sign = if unsigned.len() < text.len() { "-" } else { "" };
        if !unsigned.starts_with(|c: char| c.is_ascii_digit()) {
            return Err(self.error("`-` stands only before digits"));
        }
        let mut previous = ' ';
        let rest = unsigned.trim_start_matches(|c: char| {
            let after_exponent = matches!(std::mem::replace(&mut previous, c), 'e' | 'E');
            continues_word(c) || c == '.' || (after_exponent && matches!(c, '+' | '-'))
        });
        let length = text.len() - rest.len();
        let span = Span { end: self.span.start + length as u32, ..self.span };
        let digits = unsigned[..unsigned.len() - rest.len()].replace('_', "").to_ascii_lowercase();
        let (radix, digits) = match digits.split_at_checked(2) {
            Some(("0x", digits)) => (16, digits),
            Some(("0o", digits)) => (8, digits),
            Some(("0b", digits)) => (2, digits),
            _ => (10, digits.as_str()),
        };
        let signed = format!("{sign}{digits}");
        let token = if !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix)) {
            let number = i64::from_str_radix(&signed, radix).ok();
            Token::Int(
                number.filter(|number| (INT_MIN..=INT_MAX).contains(number)).ok_or(out_of_range(span))?,
            )
        } else {
            let number = signed.parse().ok().filter(|number: &f64| radix == 10 && number.is_finite());
            Token::Float(number.ok_or_else(|| SyntaxError::new(span, "this is not a number"))?)
        };
        Ok((token, length))
    }
}

fn continues_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '\''
}

/// Comments nest.
fn after_comment(text: &str) -> Option<&str> {
    let (mut at, mut open) = (2, 1);
    while open > 0 {
        (at, open) = match &text.as_bytes()[at..] {
            [] => return None,
            [b'(', b'*', ..] => (at + 2, open + 1),
            [b'*', b')', ..] => (at + 2, open - 1),
            _ => (at + 1, open),
        };
    }
    Some(&text[at..])
}

/// The bytes of the string that starts `text`, and its length as written.
fn string(text: &str) -> Option<(Vec<u8>, usize)> {
    let (mut bytes, mut rest) = (Vec::new(), &text.as_bytes()[1..]);
    loop {
        rest = match rest {
            [b'"', after @ ..] => return Some((bytes, text.len() - after.len())),
            [b'\\', b'\n', after @ ..] => after.trim_ascii_start(),
            _ => {
                let (byte, after) = unescape(rest)?;
                bytes.push(byte);
                after
            }
        };
    }
}

fn character(text: &str) -> Option<(Token<'static>, usize)> {
    let (byte, after) = unescape(&text.as_bytes()[1..])?;
    after.strip_prefix(b"'").map(|after| (Token::Char(byte), text.len() - after.len()))
}

/// The first byte and what follows it. As in OCaml, an unknown escape keeps its backslash.
fn unescape(text: &[u8]) -> Option<(u8, &[u8])> {
    let coded = |start: usize, end: usize, radix| {
        let byte = u8::from_str_radix(str::from_utf8(text.get(start..end)?).ok()?, radix).ok()?;
        Some((byte, &text[end..]))
    };
    let escape = match text {
        [b'\\', b'n', after @ ..] => Some((b'\n', after)),
        [b'\\', b'r', after @ ..] => Some((b'\r', after)),
        [b'\\', b't', after @ ..] => Some((b'\t', after)),
        [b'\\', b'b', after @ ..] => Some((8, after)),
        [b'\\', plain @ (b'\\' | b'"' | b'\'' | b' '), after @ ..] => Some((*plain, after)),
        [b'\\', b'x', ..] => coded(2, 4, 16),
        [b'\\', b'o', ..] => coded(2, 5, 8),
        [b'\\', b'0'..=b'9', ..] => coded(1, 4, 10),
        _ => None,
    };
    escape.or_else(|| text.split_first().map(|(byte, after)| (*byte, after)))
}
