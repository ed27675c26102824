//! Reads the last state from what an interpreter printed.
//!
//! Students respace the trace and leave debugging prints in it, so this looks for the few marks
//! that survive, and accepts any bytes between them.

use memchr::{memchr, memchr_iter, memrchr_iter};
use small21_interp::{Cell, Name};

use crate::target::FrameEntry;

/// Unknown values are interned for good, so a long one is cut.
const LONGEST_VALUE: usize = 200;

/// How many lines of debugging output may stand between two cells.
const MOST_STRAY_LINES: usize = 16;

pub struct State<'a> {
    pub cells: Vec<Cell>,
    /// All that was printed before the store.
    before: &'a [u8],
}

impl<'a> State<'a> {
    pub fn last(printed: &'a [u8]) -> Option<State<'a>> {
        let (start, cells) = under_heading(printed).or_else(|| without_heading(printed))?;
        Some(State { cells, before: &printed[..start] })
    }

    /// Where its store starts in what was printed.
    pub fn start(&self) -> usize {
        self.before.len()
    }

    /// How many states were printed.
    pub fn count(printed: &'a [u8]) -> usize {
        std::iter::successors(State::last(printed), |state| State::last(state.before)).count()
    }

    fn stack(&self) -> Option<&'a [u8]> {
        headings(b"Stack", self.before).next().map(|(_, rest)| rest)
    }

    /// `None` if the stack is not shown as frames, as in Small20.
    pub fn frames(&self) -> Option<usize> {
        let stack = self.stack()?;
        Some(memchr_iter(b'{', stack).filter(|&brace| starts_frame(&stack[brace + 1..])).count())
            .filter(|&count| count > 0)
    }

    /// From the top frame down, and from the newest.
    pub fn bindings(&self) -> Vec<FrameEntry> {
        let stack = self.stack().unwrap_or_default();
        memchr_iter(b'/', stack).filter_map(|slash| binding(&stack[..slash], &stack[slash + 1..])).collect()
    }
}

/// Each `Word:` that stands as a word, from the last: where it starts, and what follows it.
fn headings<'a>(word: &'static [u8; 5], text: &'a [u8]) -> impl Iterator<Item = (usize, &'a [u8])> {
    let starts = memrchr_iter(word[0], text).filter(|&start| !text[..start].last().is_some_and(is_word));
    starts.filter_map(move |start| Some((start, after(after(&text[start..], word)?, b":")?)))
}

fn under_heading(printed: &[u8]) -> Option<(usize, Vec<Cell>)> {
    let mut end = printed.len();
    headings(b"Store", printed).find_map(|(start, rest)| {
        // What follows a later heading has been searched already.
        let section = &rest[..rest.len().saturating_sub(printed.len() - std::mem::replace(&mut end, start))];
        memchr_iter(b'[', section)
            .find_map(|bracket| store(&section[bracket + 1..]))
            .map(|cells| (start, cells))
    })
}

/// An empty store has nothing to tell it from other brackets, so it is the last resort.
fn without_heading(printed: &[u8]) -> Option<(usize, Vec<Cell>)> {
    let brackets = || memrchr_iter(b'[', printed);
    let start = (brackets().find(|&bracket| label(&printed[bracket + 1..]).is_some()))
        .or_else(|| brackets().find(|&bracket| after(&printed[bracket + 1..], b"]").is_some()))?;
    Some((start, store(&printed[start + 1..])?))
}

/// The cells that follow an opening bracket.
fn store(mut text: &[u8]) -> Option<Vec<Cell>> {
    let (mut cells, mut stray_lines) = (Vec::new(), 0);
    loop {
        let Some((location, rest)) = label(text) else {
            if after(text, b"]").is_some() {
                return Some(cells);
            }
            stray_lines += 1;
            text = after_line(text).filter(|_| stray_lines <= MOST_STRAY_LINES).map(after_separator)?;
            continue;
        };
        if cells.is_empty() {
            cells.reserve((text.len() / 7).min(1024));
        }
        stray_lines = 0;
        let (cell, rest) = usual_value(rest).or_else(|| other_value(rest))?;
        // A cell under the wrong name must not pass for the right one.
        cells.push(if location == cells.len() {
            cell
        } else {
            other(&format!("{cell} (shown as L{location})"))
        });
        text = after_separator(rest);
    }
}

/// `L7<-`
fn label(text: &[u8]) -> Option<(usize, &[u8])> {
    let (location, rest) = number(after(text, b"L")?)?;
    Some((location as usize, after(rest, b"<-")?))
}

fn usual_value(text: &[u8]) -> Option<(Cell, &[u8])> {
    let text = text.trim_ascii_start();
    let word = |word: &[u8], cell| {
        text.split_at_checked(word.len())
            .filter(|(head, _)| head.eq_ignore_ascii_case(word))
            .map(|(_, rest)| (cell, rest))
    };
    let (cell, rest) = match text.first()? {
        b'-' => number(&text[1..]).map(|(value, rest)| (Cell::Int(-value), rest)),
        b'0'..=b'9' => number(text).map(|(value, rest)| (Cell::Int(value), rest)),
        b'L' => number(&text[1..]).map(|(value, rest)| (Cell::Addr(value as usize), rest)),
        b'U' | b'u' => word(b"Undef", Cell::Undef),
        b'T' | b't' => word(b"true", Cell::Bool(true)),
        _ => word(b"false", Cell::Bool(false)),
    }?;
    let ends = matches!(rest.trim_ascii_start().first()?, b',' | b';' | b']' | b'L');
    // A debugging line may come between a value and its comma.
    let is_interrupted = || {
        let next = after_line(rest).and_then(|next| after(next, b","));
        rest[0] != b'.' && next.and_then(label).is_some()
    };
    (ends || is_interrupted()).then_some((cell, rest))
}

/// Runs to the next cell's label, or to the bracket that closes the store.
fn other_value(text: &[u8]) -> Option<(Cell, &[u8])> {
    let next_label = memchr_iter(b'<', text).find_map(|arrow| {
        let near = arrow.saturating_sub(LONGEST_VALUE);
        let start = near + memchr::memrchr(b'L', &text[near..arrow])?;
        label(&text[start..]).map(|_| start)
    });
    let limit = next_label.unwrap_or(text.len());
    // Brackets inside a string need not match, so the closing one also ends its line.
    let ends_line = |&bracket: &usize| {
        text[bracket + 1..].iter().find(|byte| !b" \t\r".contains(byte)).is_none_or(|&byte| byte == b'\n')
    };
    let balanced = outermost(&text[..limit], b']').filter(ends_line);
    let closing = balanced.or_else(|| memchr_iter(b']', &text[..limit]).find(ends_line));
    let end = closing.or(next_label).or_else(|| outermost(text, b']'))?;
    let value = String::from_utf8_lossy(&text[..end]);
    Some((other(value.trim().trim_end_matches([',', ';']).trim_end()), &text[end..]))
}

fn other(text: &str) -> Cell {
    Cell::Other(Name::from(&text[..text.floor_char_boundary(LONGEST_VALUE)].replace(char::is_control, " ")))
}

/// `head,link,[`
fn starts_frame(text: &[u8]) -> bool {
    let frame = || {
        let comma = memchr(b',', &text[..text.len().min(LONGEST_VALUE)])?;
        let link = text[comma + 1..].trim_ascii_start();
        let (_, rest) = number(link.strip_prefix(b"-").unwrap_or(link))?;
        after(after(rest, b",")?, b"[")
    };
    frame().is_some()
}

/// `name/(type,value)`, given what stands on each side of the slash.
fn binding(before: &[u8], rest: &[u8]) -> Option<FrameEntry> {
    // A feature may bind names of its own, such as `f.x`, which must not pass for the program's `x`.
    let is_separator = |byte: &u8| byte.is_ascii_whitespace() || b"[]{}(),;|>".contains(byte);
    let name = before.trim_ascii_end().rsplit(is_separator).next().filter(|name| !name.is_empty())?;
    let inside = after(rest, b"(")?;
    let inside = &inside[..outermost(&inside[..inside.len().min(10 * LONGEST_VALUE)], b')')?];
    let comma = outermost(inside, b',')?;
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes.trim_ascii()).into_owned();
    Some(FrameEntry { name: text(name), ty: text(&inside[..comma]), value: text(&inside[comma + 1..]) })
}

/// The first `wanted` that no bracket encloses.
fn outermost(text: &[u8], wanted: u8) -> Option<usize> {
    let mut depth = 0_usize;
    text.iter().position(|&byte| {
        let found = byte == wanted && depth == 0;
        match byte {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        found
    })
}

#[inline]
fn number(text: &[u8]) -> Option<(i64, &[u8])> {
    let (mut value, mut length) = (0_i64, 0);
    while let Some(digit @ b'0'..=b'9') = text.get(length) {
        value = value.checked_mul(10)?.checked_add(i64::from(digit - b'0'))?;
        length += 1;
    }
    (length > 0).then(|| (value, &text[length..]))
}

#[inline]
fn after<'a, const N: usize>(text: &'a [u8], mark: &[u8; N]) -> Option<&'a [u8]> {
    // Arrays are compared in line, where slices would cost a call for each mark.
    text.trim_ascii_start().split_first_chunk().filter(|(head, _)| *head == mark).map(|(_, rest)| rest)
}

fn after_line(text: &[u8]) -> Option<&[u8]> {
    memchr(b'\n', &text[..text.len().min(LONGEST_VALUE)]).map(|newline| &text[newline + 1..])
}

fn after_separator(text: &[u8]) -> &[u8] {
    after(text, b",").or_else(|| after(text, b";")).unwrap_or(text)
}

fn is_word(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'_'
}
