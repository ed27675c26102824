//! Carries comments over from a source to its tidy print.
//!
//! The tree holds no comments. But both texts have the same `;`, `{` and `}` in the same order, and
//! those serve as anchors.

use std::collections::BTreeMap;

use super::lexer::{Token, comment_length, tokenize};
use super::parser::Parsed;
use crate::Dialect;
use crate::typography::is_blank;

/// Gives `tidy`, the print of the programs in `source`, with all of the comments of `source`.
pub fn restore_comments(source: &str, tidy: &str, dialect: Dialect) -> Parsed<String> {
    let (tokens, anchors) = (tokenize(source, dialect)?, anchor_lines(tidy, dialect)?);
    // Slot `2n` is above line `n`, and slot `2n + 1` is the end of that line.
    let mut slots: BTreeMap<usize, Vec<&str>> = BTreeMap::new();
    let (mut anchors_passed, mut first_free) = (0usize, 1);
    for [(token, before), (_, after)] in tokens.array_windows() {
        anchors_passed += usize::from(is_anchor(*token));
        let (line, next_line) = anchors_passed.checked_sub(1).map_or((0, 0), |last| anchors[last]);
        for (comment, starts_line) in comments(&source[before.end as usize..after.start as usize]) {
            let wanted = if is_anchor(*token) && !starts_line { 2 * line + 1 } else { 2 * next_line };
            let slot = wanted.max(first_free);
            first_free = slot + slot % 2;
            slots.entry(slot).or_default().push(comment);
        }
    }
    let leading = source[..tokens[0].1.start as usize].trim_matches(is_blank);
    let mut text = if leading.is_empty() { String::new() } else { format!("{leading}\n") };
    let in_slot = |slot| slots.get(&slot).into_iter().flatten();
    for (number, line) in tidy.split('\n').enumerate() {
        let code = line.trim_start();
        let indent = " ".repeat(line.len() - code.len() + if code.starts_with(['}', ']']) { 2 } else { 0 });
        text.extend(in_slot(2 * number).flat_map(|&comment| [indent.as_str(), comment, "\n"]));
        text.push_str(line);
        text.extend(in_slot(2 * number + 1).flat_map(|&comment| [" ", comment]));
        text.push_str(if text.ends_with('\n') { "" } else { "\n" });
    }
    Ok(text)
}

/// Whether a text that parses has a comment. Only a string could hold a `/` otherwise.
pub fn has_comments(source: &str) -> bool {
    source.contains("//") || source.contains("/*")
}

fn is_anchor(token: Token) -> bool {
    matches!(token, Token::Sign(b';' | b'{' | b'}'))
}

/// For each anchor, its line and that of the token after it.
fn anchor_lines(tidy: &str, dialect: Dialect) -> Parsed<Vec<(usize, usize)>> {
    let mut anchors = Vec::new();
    // Line by line, since the print of a file that is within the size limit may not be.
    for (number, line) in tidy.lines().enumerate() {
        for [(token, _), (next, _)] in tokenize(line, dialect)?.array_windows() {
            anchors.extend(is_anchor(*token).then_some((number, number + usize::from(*next == Token::End))));
        }
    }
    Ok(anchors)
}

/// The comments between two tokens, and whether each comes after a line break.
fn comments(mut gap: &str) -> impl Iterator<Item = (&str, bool)> {
    std::iter::from_fn(move || {
        let rest = gap.trim_start_matches(is_blank);
        let starts_line = gap[..gap.len() - rest.len()].contains('\n');
        let comment;
        (comment, gap) = rest.split_at(comment_length(rest)?);
        Some((comment.trim_end(), starts_line))
    })
}
