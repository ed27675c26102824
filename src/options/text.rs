//! Options as people type them into a file, put in the form that `clap` reads.

use std::error::Error;

use anyhow::{Context, Result, anyhow, bail, ensure};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use clap::{Arg, Args, Command, FromArgMatches, ValueHint};
use small21_interp::as_typed;

use super::Options;

/// The text of a file that holds options. Excel saves a roster in Windows' code page unless told otherwise, and
/// the accent in a name or a path matters. The hint says that an Italian's is the likeliest.
pub fn decode_saved(bytes: &[u8]) -> String {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let (text, ..) = detector.guess(Some(b"it"), Utf8Detection::Allow).decode(bytes);
    text.replace("\r\n", "\n").replace('\r', "\n")
}

impl Options {
    /// Reads one option from each line. Paths stay as they were typed.
    pub fn parse(text: &str) -> Result<Options> {
        Options::from_lines(text.lines().zip(1..))
    }

    /// Reads a spreadsheet's cell, which stands on `line` of its file. Its options may share a line.
    pub fn parse_cell(cell: &str, line: usize) -> Result<Options> {
        // A spreadsheet puts `=` before text that starts with a dash, unless `'` is typed there.
        let lines = cell.trim_start_matches(['=', '\'']).lines().map(without_comment);
        let options =
            lines.flat_map(split_before_dashes).map(|option| option.trim().trim_end_matches([',', ';']));
        Options::from_lines(options.map(|option| (option, line)))
    }

    fn from_lines<'t>(lines: impl Iterator<Item = (&'t str, usize)>) -> Result<Options> {
        let (mut command, mut words) = (definitions(), Vec::new());
        for (line, number) in lines.map(|(line, number)| (without_comment(line), number)) {
            if !line.is_empty() {
                words.push(word(&mut command, line).with_context(|| format!("line {number}"))?);
            }
        }
        Ok(Options::from_arg_matches(&command.try_get_matches_from(words)?)?)
    }
}

/// Cuts before each word that starts as an option does, outside double quotes.
fn split_before_dashes(line: &str) -> Vec<&str> {
    let (mut cuts, mut is_quoted, mut offset) = (vec![0], false, 0);
    for word in line.split_inclusive(char::is_whitespace) {
        let typed = as_typed(word);
        if !is_quoted
            && typed.starts_with('-')
            && typed.trim_start_matches('-').starts_with(char::is_alphabetic)
        {
            cuts.push(offset);
        }
        is_quoted ^= typed.matches('"').count() % 2 == 1;
        offset += word.len();
    }
    cuts.push(line.len());
    cuts.windows(2).map(|cut| &line[cut[0]..cut[1]]).collect()
}

/// Of two values for an option that takes one, the later holds.
fn definitions() -> Command {
    let command = Command::new("options").no_binary_name(true).disable_help_flag(true);
    Options::augment_args(command.args_override_self(true))
}

/// One option as `--name=value`, once `clap` has accepted it. The dashes may be missing or typeset,
/// the name may be in any case, and `=` or `:` may follow it.
fn word(command: &mut Command, line: &str) -> Result<String> {
    let is_separator = |c: char| c.is_whitespace() || c == '=' || c == ':';
    let (name, value) = line.split_once(is_separator).unwrap_or((line, ""));
    let name = as_typed(name).trim_start_matches('-').to_lowercase();
    let Some(definition) = command.get_arguments().find(|option| option.get_long() == Some(&name)) else {
        let names: Vec<_> = command.get_arguments().filter_map(Arg::get_long).collect();
        bail!("`{}` is not an option here: use one of --{}", name.escape_debug(), names.join(", --"));
    };
    let verbatim = unquoted(value.trim_start_matches(is_separator));
    let typed = as_typed(verbatim);
    ensure!(!typed.is_empty(), "`{name}` needs a value");
    let has_another = typed.split(" --").skip(1).any(|rest| rest.starts_with(char::is_alphabetic));
    ensure!(!has_another, "put each option on a line of its own");
    // A file's name may really have a typographic dash or apostrophe.
    let value = if definition.get_value_hint() == ValueHint::AnyPath { verbatim } else { unquoted(&typed) };
    let word = format!("--{name}={value}");
    command.try_get_matches_from_mut([&word]).map_err(|refusal| {
        // The rest of clap's message is advice for a command line.
        anyhow!(refusal.source().map_or_else(|| refusal.kind().to_string(), ToString::to_string))
    })?;
    Ok(word)
}

/// A comment starts with `#` or `//`, first on its line or after a space. `laws #2.laws` has none.
fn without_comment(line: &str) -> &str {
    let line = line.trim();
    if line.starts_with('#') || line.starts_with("//") {
        return "";
    }
    let is_comment = |rest: &str| match rest.strip_prefix('#') {
        Some(remark) => !remark.starts_with(|c: char| c.is_ascii_digit()),
        None => rest.starts_with("//"),
    };
    let mut spaces = line.match_indices(char::is_whitespace);
    spaces.find(|(at, space)| is_comment(&line[at + space.len()..])).map_or(line, |(at, _)| &line[..at])
}

fn unquoted(value: &str) -> &str {
    value.trim_matches(|c: char| c.is_whitespace() || "\"'‘’“”".contains(c))
}

#[cfg(test)]
mod tests {
    use small21_oracle::check::Excuse;

    use super::*;

    #[test]
    fn an_option_is_read_however_it_is_typed() {
        let wanted = [Excuse::allow("assign-mismatch=E19").unwrap()];
        for line in [
            "--allow assign-mismatch=E19",
            "--allow=assign-mismatch=E19  # as in the notes",
            "--ALLOW\tassign-mismatch=E19\t// as in the notes",
            "allow = assign-mismatch=E19",
            "allow: 'assign-mismatch=E19'",
            "#1\n\u{2014}allow\u{a0}“assign\u{2212}mismatch=E19”",
        ] {
            assert_eq!(Options::parse(line).unwrap().allow, wanted, "{line}");
        }
    }

    #[test]
    fn a_value_may_look_like_an_option() {
        let changed = ["minus", "equal"].map(|name| Excuse::changed(name).unwrap());
        assert_eq!(Options::parse("--changed -\n--changed '=='").unwrap().changed, changed);
    }

    #[test]
    fn a_path_keeps_its_own_signs() {
        let laws = Options::parse("--laws \"D’Angelo \u{2013} #2.laws\" # mine").unwrap().laws;
        assert_eq!(laws, Some("D’Angelo \u{2013} #2.laws".into()));
    }

    #[test]
    fn a_file_may_be_saved_as_windows_does() {
        assert_eq!(decode_saved(b"\x96laws perch\xe9.laws\r\n"), "\u{2013}laws perché.laws\n");
        assert_eq!(decode_saved(b"student;options\rNiccol\xf2 B;"), "student;options\nNiccolò B;");
        for bytes in ["è".as_bytes(), "\u{feff}è".as_bytes(), b"\xff\xfe\xe8\0"] {
            assert_eq!(decode_saved(bytes), "è");
        }
    }

    #[test]
    fn the_later_of_two_values_holds() {
        let options = Options::parse("laws a.laws\nlaws my own.laws\ndialect small20").unwrap();
        assert_eq!(options.laws, Some("my own.laws".into()));
    }

    #[test]
    fn a_mistake_gets_its_line_and_its_cause() {
        for (text, cause) in [
            ("\n--changed or --changed if", "line 2: put each option on a line of its own"),
            ("--laws", "line 1: `laws` needs a value"),
            ("--allow E19", "line 1: write NAME=CODE"),
            (
                "--trust-options-file",
                "line 1: `trust-options-file` is not an option here: use one of --dialect",
            ),
        ] {
            let refusal = format!("{:#}", Options::parse(text).unwrap_err());
            assert!(refusal.starts_with(cause), "{refusal}");
        }
    }
}
