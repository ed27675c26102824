//! Breaks a value that was written on one line over several.

const WIDTH: usize = 100;
/// Deeper levels are not indented further, so that the text grows in step with the value.
const DEEPEST_INDENT: usize = 20;

/// A place where a line may break.
pub(super) struct Gap {
    pub at: usize,
    pub depth: usize,
    /// The line breaks here if it already broke after this position, inside the operand before.
    pub since: usize,
    /// It also breaks if the text up to this position, the operand after, would not fit.
    pub until: usize,
}

pub(super) fn break_lines(line: &str, gaps: &[Gap]) -> String {
    let mut text = String::with_capacity(line.len());
    let (mut start, mut indent) = (0, 0);
    for gap in gaps {
        let next_indent = 2 * gap.depth.min(DEEPEST_INDENT);
        let overflows = indent + gap.until - start > WIDTH && indent + gap.at - start > next_indent;
        if overflows || start > gap.since {
            text.push_str(line[start..gap.at].trim_end());
            text.push('\n');
            text.extend(std::iter::repeat_n(' ', next_indent));
            (start, indent) = (gap.at, next_indent);
        }
    }
    text + &line[start..]
}
