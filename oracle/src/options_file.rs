//! Options that are kept beside a submission: `rossi.small21` for `rossi.ml`.
//!
//! One option stands on each line, as on the command line. Paths start from the file's folder.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Error, Result, bail, ensure};
use small21_interp::{Dialect, as_typed, decode};

use crate::compare::Excuse;
use crate::learn::Invariant;

const EXTENSION: &str = "small21";
const LARGEST_BYTES: u64 = 64 << 10;

/// What is known about one submission beyond its text.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    pub dialect: Option<Dialect>,
    pub baseline: Option<PathBuf>,
    pub laws: Option<PathBuf>,
    pub excuses: Vec<Excuse>,
    pub skip_invariants: Vec<Invariant>,
}

impl Options {
    pub fn path_for(submission: &Path) -> PathBuf {
        submission.with_extension(EXTENSION)
    }

    /// Nothing, if the submission has no such file.
    pub fn beside(submission: &Path) -> Result<Option<Options>> {
        let path = Options::path_for(submission);
        if !path.is_file() || path == submission {
            return Ok(None);
        }
        let read = || {
            let mut bytes = Vec::new();
            std::fs::File::open(&path)?.take(LARGEST_BYTES + 1).read_to_end(&mut bytes)?;
            ensure!(
                bytes.len() as u64 <= LARGEST_BYTES,
                "it is larger than the limit of {} KiB",
                LARGEST_BYTES >> 10
            );
            let options = Options::parse(&decode(&bytes), path.parent().unwrap_or(Path::new("")))?;
            let baseline = options.baseline.as_ref().and_then(|baseline| baseline.canonicalize().ok());
            ensure!(baseline != Some(submission.canonicalize()?), "a file cannot be its own baseline");
            Ok(options)
        };
        read().map(Some).with_context(|| format!("in {}", path.display()))
    }

    pub fn parse(text: &str, folder: &Path) -> Result<Options> {
        let mut options = Options::default();
        for (line, number) in text.lines().map(without_comment).zip(1..) {
            if !line.is_empty() {
                options.read_line(line, folder).with_context(|| format!("line {number}"))?;
            }
        }
        Ok(options)
    }

    fn read_line(&mut self, line: &str, folder: &Path) -> Result<()> {
        let is_separator = |c: char| c.is_whitespace() || c == '=' || c == ':';
        let (name, value) = line.split_once(is_separator).unwrap_or((line, ""));
        let name = as_typed(name).trim_start_matches('-').to_lowercase();
        // A file's name may really have a typographic dash or apostrophe.
        let path = unquoted(value.trim_start_matches(is_separator));
        let value = &as_typed(path);
        ensure!(!value.is_empty(), "`{}` needs a value", name.escape_debug());
        let has_another = value.split(" --").skip(1).any(|rest| rest.starts_with(char::is_alphabetic));
        ensure!(!has_another, "put each option on a line of its own");
        let value = unquoted(value);
        match name.as_str() {
            "dialect" => self.dialect = Some(value.parse()?),
            "baseline" => self.baseline = Some(path_in(folder, path, "ml")?),
            "laws" => self.laws = Some(path_in(folder, path, "laws")?),
            "allow" => self.excuses.push(Excuse::allow(value).map_err(Error::msg)?),
            "changed" => self.excuses.push(Excuse::changed(value).map_err(Error::msg)?),
            "skip-invariant" => self.skip_invariants.push(Invariant::named(value).map_err(Error::msg)?),
            _ => bail!(
                "`{}` is not an option here: use --dialect, --baseline, --laws, --allow, --changed or --skip-invariant",
                name.escape_debug()
            ),
        }
        Ok(())
    }

    /// These options, and those of `other` that they do not overrule.
    pub fn over(self, other: Options) -> Options {
        Options {
            dialect: self.dialect.or(other.dialect),
            baseline: self.baseline.or(other.baseline),
            laws: self.laws.or(other.laws),
            excuses: [self.excuses, other.excuses].concat(),
            skip_invariants: [self.skip_invariants, other.skip_invariants].concat(),
        }
    }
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

/// The file may come from a student, who must not make us read, and quote, just any file.
fn path_in(folder: &Path, name: &str, extension: &str) -> Result<PathBuf> {
    let path = folder.join(name);
    let real = path.canonicalize().unwrap_or_else(|_| path.clone());
    let is_that_kind = real.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
    ensure!(is_that_kind, "{name:?} is not a .{extension} file");
    Ok(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Options> {
        Options::parse(text, Path::new("class"))
    }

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
            assert_eq!(parse(line).unwrap().excuses, wanted, "{line}");
        }
    }

    #[test]
    fn a_path_keeps_its_own_signs() {
        let laws = parse("--laws \"D’Angelo \u{2013} #2.laws\" # mine").unwrap().laws;
        assert_eq!(laws, Some("class/D’Angelo \u{2013} #2.laws".into()));
    }

    #[test]
    fn two_options_on_a_line_are_refused() {
        let refusal = parse("\n--changed or --changed if").unwrap_err();
        assert_eq!(format!("{refusal:#}"), "line 2: put each option on a line of its own");
    }
}
