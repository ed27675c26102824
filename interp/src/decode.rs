//! Text as editors save it.

use std::borrow::Cow;

/// How many bytes are looked at to recognise UTF-16 that has no byte-order mark.
const SAMPLE_BYTES: usize = 1024;

/// The bytes 0x80 to 0x9F. They are controls in Latin-1, but Windows saves its punctuation there.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}', '\u{90}',
    '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// UTF-8, Latin-1 or a mix of them, which all write ASCII alike.
    Bytes,
    Utf16Le,
    Utf16Be,
}

impl Encoding {
    /// Source code is mostly ASCII, so in UTF-16 every other byte is zero.
    pub fn of(bytes: &[u8]) -> Encoding {
        let pairs = bytes[..bytes.len().min(SAMPLE_BYTES)].as_chunks::<2>().0;
        let mostly_zero = |side: usize| {
            pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count() * 2 > pairs.len()
        };
        match pairs.first() {
            Some([0xff, 0xfe]) => Encoding::Utf16Le,
            Some([0xfe, 0xff]) => Encoding::Utf16Be,
            _ if mostly_zero(1) => Encoding::Utf16Le,
            _ if mostly_zero(0) => Encoding::Utf16Be,
            _ => Encoding::Bytes,
        }
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Encoding::Bytes => text.into(),
            Encoding::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        }
    }
}

/// Reads UTF-8, UTF-16 or Latin-1. The result has no byte-order mark, and its lines end in `\n`.
pub fn decode(bytes: &[u8]) -> String {
    let text = match Encoding::of(bytes) {
        Encoding::Bytes => str::from_utf8(bytes).map_or_else(|_| utf8_or_latin1(bytes).into(), Cow::Borrowed),
        Encoding::Utf16Le => utf16(bytes, u16::from_le_bytes).into(),
        Encoding::Utf16Be => utf16(bytes, u16::from_be_bytes).into(),
    };
    let text = text.trim_start_matches('\u{feff}');
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(unit).collect();
    String::from_utf16_lossy(&units)
}

/// Decides byte by byte, since a file that went through two editors has both.
fn utf8_or_latin1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| match byte {
            0x80..=0x9f => WINDOWS_1252[usize::from(byte - 0x80)],
            _ => char::from(byte),
        }));
    }
    text
}
