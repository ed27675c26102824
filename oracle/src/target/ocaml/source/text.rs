//! A file's bytes, made fit for OCaml without moving any line.

use std::io;
use std::ops::Range;
use std::path::Path;

use small21_interp::{Encoding, decode};

use crate::capped;
use crate::target::{SourceLine, Unusable};

/// Some fifty times a real submission.
const LARGEST_MB: u64 = 4;

pub fn read_file(path: &Path) -> Result<Vec<u8>, Unusable> {
    let read = || {
        // Opening a named pipe would wait for ever.
        if !path.metadata()?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        capped::read_file(path, (LARGEST_MB << 20) as usize)
    };
    read().map_err(Unusable::Unreadable)
}

/// OCaml reads bytes, so UTF-8 and Latin-1 both stay as they are.
#[derive(Default)]
pub struct Source {
    bytes: Vec<u8>,
    newlines: Vec<usize>,
}

impl Source {
    pub fn new(raw: &[u8]) -> Result<Source, Unusable> {
        if raw.len() as u64 > LARGEST_MB << 20 {
            return Err(Unusable::TooLarge(LARGEST_MB));
        }
        let narrow =
            if Encoding::of(raw) == Encoding::Utf8 { raw.to_vec() } else { decode(raw).into_bytes() };
        let bytes = with_unix_newlines(narrow.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&narrow));
        Ok(Source { newlines: memchr::memchr_iter(b'\n', &bytes).collect(), bytes })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn text(&self, span: Range<usize>) -> &[u8] {
        self.bytes.get(span).unwrap_or_default()
    }

    /// Counted from 1.
    pub fn line(&self, offset: usize) -> usize {
        self.newlines.partition_point(|&newline| newline < offset) + 1
    }

    /// Where a line of this text comes from.
    pub fn origin(&self, line: usize) -> SourceLine {
        SourceLine::in_main_file(line)
    }

    /// The line of the one place where this text stands.
    pub fn only_line_with(&self, text: &str) -> Option<usize> {
        let mut offsets = memchr::memmem::find_iter(&self.bytes, text);
        let first = offsets.next()?;
        offsets.next().is_none().then(|| self.line(first))
    }

    /// The text of a line, counted from 1.
    pub fn line_text(&self, line: usize) -> Option<String> {
        self.bytes.split(|&byte| byte == b'\n').nth(line.checked_sub(1)?).map(decode)
    }
}

/// A carriage return ends a line by itself only in a file that has no line feed.
fn with_unix_newlines(bytes: &[u8]) -> Vec<u8> {
    if bytes.contains(&b'\n') {
        return bytes.iter().copied().filter(|&byte| byte != b'\r').collect();
    }
    bytes.iter().map(|&byte| if byte == b'\r' { b'\n' } else { byte }).collect()
}
