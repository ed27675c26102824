//! Text as editors save it.

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

/// Reads UTF-8, or UTF-16 that starts with a byte-order mark. Any other byte becomes U+FFFD, which is
/// harmless in a comment. The result has no mark, and its lines end in `\n`.
pub fn decode(bytes: &[u8]) -> String {
    let (text, ..) = UTF_8.decode(bytes);
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// How to write text into a file so that [`decode`] reads it back. `encoding_rs` does not write UTF-16.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
}

impl Encoding {
    pub fn of(file: &[u8]) -> Encoding {
        match encoding_rs::Encoding::for_bom(file) {
            Some((marked, _)) if marked == UTF_16LE => Encoding::Utf16Le,
            Some((marked, _)) if marked == UTF_16BE => Encoding::Utf16Be,
            _ => Encoding::Utf8,
        }
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Encoding::Utf8 => text.into(),
            Encoding::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        }
    }
}
