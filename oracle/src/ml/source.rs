//! A file's bytes, made fit for OCaml without moving any line.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;

use crate::engine::Unusable;

/// Some fifty times a real submission.
const LARGEST_MB: u64 = 4;

pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>, Unusable> {
    let read = || {
        // Opening a named pipe would wait for ever.
        if !path.metadata()?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        let mut bytes = Vec::new();
        File::open(path)?.take((LARGEST_MB << 20) + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    };
    read().map_err(Unusable::Unreadable)
}

/// OCaml reads bytes, so UTF-8 and Latin-1 both stay as they are.
pub(super) struct Source {
    bytes: Vec<u8>,
    newlines: Vec<usize>,
}

impl Source {
    pub fn new(raw: &[u8]) -> Result<Source, Unusable> {
        if raw.len() as u64 > LARGEST_MB << 20 {
            return Err(Unusable::TooLarge(LARGEST_MB));
        }
        let narrow = match raw {
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => from_utf16(raw, u16::from_le_bytes),
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => from_utf16(raw, u16::from_be_bytes),
            _ => raw.to_vec(),
        };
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

    /// A space, dash or quote from outside ASCII, as text copied from a PDF has. OCaml names only a byte of it.
    pub fn pasted_sign(&self, line: usize) -> Option<char> {
        let text = small21_interp::decode(self.bytes.split(|&byte| byte == b'\n').nth(line - 1)?);
        text.chars().find(|sign| !sign.is_ascii() && !sign.is_alphanumeric())
    }
}

fn from_utf16(raw: &[u8], unit: fn([u8; 2]) -> u16) -> Vec<u8> {
    let units: Vec<_> = raw.as_chunks().0.iter().copied().map(unit).collect();
    String::from_utf16_lossy(&units).into_bytes()
}

/// A carriage return ends a line by itself only in a file that has no line feed.
fn with_unix_newlines(bytes: &[u8]) -> Vec<u8> {
    if bytes.contains(&b'\n') {
        return bytes.iter().copied().filter(|&byte| byte != b'\r').collect();
    }
    bytes.iter().map(|&byte| if byte == b'\r' { b'\n' } else { byte }).collect()
}
