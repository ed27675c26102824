//! Makes text that came from a student safe to show, and short enough to read.

/// Whether a terminal, a browser or an XML reader would act on this character rather than show it.
pub fn is_active(c: char) -> bool {
    let reorders =
        matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    c.is_control() || reorders || matches!(c, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}')
}

/// The text on one line, with every active character spelled out.
pub fn line(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\t' => safe.push(' '),
            _ if is_active(c) => safe.extend(c.escape_default()),
            _ => safe.push(c),
        }
    }
    safe
}

/// As [`line`], but line breaks stay.
pub fn block(text: &str) -> String {
    text.trim_end().lines().map(line).collect::<Vec<_>>().join("\n")
}

/// At most `width` characters from the start, and a mark if there were more.
pub fn clip(text: &str, width: usize) -> String {
    window(text, 0, width)
}

/// Two texts, cut to `width` characters around the first place where they differ.
pub fn contrast(left: &str, right: &str, width: usize) -> (String, String) {
    let focus = shared_start(left, right);
    (window(left, focus, width), window(right, focus, width))
}

/// How many characters two texts share before they differ.
pub fn shared_start(left: &str, right: &str) -> usize {
    left.chars().zip(right.chars()).take_while(|(left, right)| left == right).count()
}

/// At most `width` characters, among them the one at `focus`.
pub fn window(text: &str, focus: usize, width: usize) -> String {
    let length = text.chars().count();
    let start = focus.saturating_sub(width / 2).min(length.saturating_sub(width));
    let mark = |cut| if cut { "…" } else { "" };
    let kept: String = text.chars().skip(start).take(width).collect();
    format!("{}{kept}{}", mark(start > 0), mark(start + width < length))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_and_reordering_marks_are_spelled_out() {
        assert_eq!(line("a\x1b[2J\u{9b}\u{202e}\r\nè"), r"a\u{1b}[2J\u{9b}\u{202e}\r\nè");
        assert_eq!(block("one\r\ntwo\x07\n"), "one\ntwo\\u{7}");
    }

    #[test]
    fn long_texts_are_cut_around_their_difference() {
        let padded = |middle| format!("{0}{middle}{0}", "é".repeat(50));
        assert_eq!(contrast(&padded(1), &padded(2), 5), ("…éé1éé…".into(), "…éé2éé…".into()));
        assert_eq!(contrast("ok [1]", "ok [2]", 6), ("ok [1]".into(), "ok [2]".into()));
    }
}
