//! What to write instead, for habits from C and characters from a PDF.

const NO_AND: &str = "nest two `if`s, or write `((a == false) or (b == false)) == false`";
const NO_LOOP: &str = "loop with a label, `if` and `goto`, as in `again: i = i + 1; if (i < 9) goto again;`";

/// Signs that no valid program holds.
const SIGNS: &[(&str, &str)] = &[
    ("||", "write `or`"),
    ("!=", "write `(a == b) == false`"),
    ("<>", "write `(a == b) == false`"),
    ("<=", "write `a < b or (a == b)`"),
    (">=", "write `a > b or (a == b)`"),
    ("++", "write `x = x + 1;`"),
    ("+=", "write `x = x + e;`"),
    ("-=", "write `x = x - e;`"),
    (":=", "assign with `=`"),
    ("!", "write `e == false`"),
    ("?", "assign in two `if`s"),
    ("#include", "a file holds only `Program name { … }`"),
    ("/", "arithmetic is `+` and `-`"),
    ("%", "arithmetic is `+` and `-`"),
];

pub(super) fn for_sign(text: &str) -> Option<(&'static str, &'static str)> {
    SIGNS.iter().copied().find(|(sign, _)| text.starts_with(sign))
}

/// For a word or sign that may be fine elsewhere, but at which parsing has failed.
pub(super) fn for_failure_at(text: &str) -> Option<String> {
    let word = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').next().unwrap_or_default();
    let (habit, instead) = match word {
        "else" => (word, "write a second `if` with the opposite condition"),
        "while" | "do" => (word, NO_LOOP),
        "and" => (word, NO_AND),
        "not" => (word, "write `e == false`"),
        "break" | "continue" => (word, "jump to a label with `goto`"),
        "printf" => (word, "the result of a program is its store, so assign to a variable"),
        "switch" => (word, "write one `if` for each case"),
        "float" | "double" | "char" | "long" | "string" => (word, "the types are `int` and `bool`"),
        _ if text.starts_with("&&") => ("&&", NO_AND),
        _ if text.starts_with("--") => ("--", "write `x = x - 1;`"),
        _ => return None,
    };
    Some(format!("there is no `{habit}`: {instead}"))
}

pub(crate) fn for_character(character: char) -> String {
    let (name, instead) = match character {
        '\0' => ("a zero byte, as in UTF-16 without a byte-order mark", ": save the file as UTF-8"),
        char::REPLACEMENT_CHARACTER => ("a byte that is not UTF-8", ": save the file as UTF-8"),
        '\u{2010}'..='\u{2012}' => ("a typographic hyphen", ": write `-`"),
        '\u{2013}' => ("an en dash", ": write `-`"),
        '\u{2014}' => ("an em dash", ": write `-`"),
        '\u{2217}' => ("an asterisk operator", ": write `*`"),
        '\u{2018}'..='\u{201f}' => ("a curly quote", ": a string takes straight quotes, `\"`"),
        '\u{2260}' => ("a not-equal sign", ": write `(a == b) == false`"),
        '\u{2264}' => ("a less-or-equal sign", ": write `a < b or (a == b)`"),
        '\u{2265}' => ("a greater-or-equal sign", ": write `a > b or (a == b)`"),
        '\u{fb00}'..='\u{fb06}' => ("a ligature", ": type its letters one by one"),
        '\u{ad}' => ("a soft hyphen", ": delete it"),
        _ if character.is_alphabetic() => ("a letter outside ASCII", ": names use A to Z, digits and `_`"),
        _ => ("a character that the language does not use", ""),
    };
    format!("`{}` (U+{:04X}) is {name}{instead}", character.escape_debug(), u32::from(character))
}
