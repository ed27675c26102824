//! Sets one header of a case file, and leaves every other byte alone: its encoding, its
//! byte-order mark and its line endings.

use std::ops::Range;

use small21_interp::{Case, Encoding, decode};

/// Replaces the lines that have this key, or else adds one below the other headers.
pub fn set(file: &[u8], key: &str, value: &str) -> Vec<u8> {
    let encoding = Encoding::of(file);
    let (text, lines) = (decode(file), lines(encoding, file));
    let line_at = |offset: u32| &lines[text[..offset as usize].matches('\n').count()];
    let headers = Case::headers(&text);
    let wanted = encoding.encode(&format!("// {key}: {value}"));
    let mut changed = file.to_vec();
    for header in headers.iter().rev().filter(|header| header.is(key)) {
        let line = line_at(header.span.start).clone();
        let start =
            find(encoding, file, line.clone(), &format!("//{}", up_to_key(&text[header.span.range()])));
        changed.splice(start.unwrap_or(line.start)..line.end, wanted.clone());
    }
    if !headers.iter().any(|header| header.is(key)) {
        let ending =
            lines.get(1).map_or(encoding.encode("\n"), |second| file[lines[0].end..second.start].to_vec());
        let (position, addition) = match headers.last() {
            Some(last) => (line_at(last.span.start).end, [ending, wanted]),
            None => (lines[0].start, [wanted, ending]),
        };
        changed.splice(position..position, addition.concat());
    }
    changed
}

/// ` Expect` of `// Expect: ok []`.
fn up_to_key(header: &str) -> &str {
    header["//".len()..].split(':').next().unwrap_or_default()
}

fn find(encoding: Encoding, file: &[u8], within: Range<usize>, text: &str) -> Option<usize> {
    let wanted = encoding.encode(text);
    within.step_by(encoding.encode(" ").len()).find(|&position| file[position..].starts_with(&wanted))
}

/// Each line without its ending, and the first without a byte-order mark.
fn lines(encoding: Encoding, file: &[u8]) -> Vec<Range<usize>> {
    let (mark, endings) =
        (encoding.encode("\u{feff}"), ["\r\n", "\n", "\r"].map(|ending| encoding.encode(ending)));
    let unit = endings[1].len();
    let mut start = if file.starts_with(&mark) { mark.len() } else { 0 };
    let (mut lines, mut position) = (Vec::new(), start);
    while position < file.len() {
        if let Some(ending) = endings.iter().find(|ending| file[position..].starts_with(ending)) {
            lines.push(start..position);
            position += ending.len();
            start = position;
        } else {
            position += unit;
        }
    }
    lines.push(start..file.len());
    lines
}
