//! Text that was pasted from a PDF or a word processor.

/// The text as it was typed, before its dashes, quotes and spaces were typeset.
pub fn as_typed(text: &str) -> String {
    let typed = text.chars().filter(|&c| !is_invisible(c)).map(|c| match c {
        '\u{2010}'..='\u{2014}' | '\u{2212}' => '-',
        '‘' | '’' => '\'',
        '“' | '”' => '"',
        _ if c.is_whitespace() && !c.is_ascii() => ' ',
        _ => c,
    });
    typed.collect()
}

/// No-break and zero-width spaces count too.
pub(crate) fn is_blank(c: char) -> bool {
    c.is_whitespace() || is_invisible(c)
}

fn is_invisible(c: char) -> bool {
    matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}')
}
