//! Options that are kept beside a submission: `rossi.small21` for `rossi.ml`.
//!
//! One option stands on each line, as on the command line. Paths start from the file's folder.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use small21_interp::{Dialect, decode};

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
        for (line, number) in text.lines().map(str::trim).zip(1..) {
            if !(line.is_empty() || line.starts_with('#') || line.starts_with("//")) {
                options.read_line(line, folder).with_context(|| format!("line {number}"))?;
            }
        }
        Ok(options)
    }

    fn read_line(&mut self, line: &str, folder: &Path) -> Result<()> {
        let line = line.trim_start_matches(['-', '\u{2013}', '\u{2212}']);
        let (name, value) = line.split_once(|c: char| c.is_whitespace() || c == '=').unwrap_or((line, ""));
        let value = value.trim().trim_matches(['"', '\'']);
        ensure!(!value.is_empty(), "`{}` needs a value", name.escape_debug());
        match name.to_lowercase().as_str() {
            "dialect" => self.dialect = Some(value.parse()?),
            "baseline" => self.baseline = Some(path_in(folder, value, "ml")?),
            "laws" => self.laws = Some(path_in(folder, value, "laws")?),
            "allow" => self.excuses.push(Excuse::allow(value).map_err(|cause| anyhow!(cause))?),
            "changed" => self.excuses.push(Excuse::changed(value).map_err(|cause| anyhow!(cause))?),
            "skip-invariant" => {
                self.skip_invariants.push(Invariant::named(value).map_err(|cause| anyhow!(cause))?)
            }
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

/// The file may come from a student, who must not make us read, and quote, just any file.
fn path_in(folder: &Path, name: &str, extension: &str) -> Result<PathBuf> {
    let path = folder.join(name);
    let real = path.canonicalize().unwrap_or_else(|_| path.clone());
    let is_that_kind = real.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
    ensure!(is_that_kind, "{name:?} is not a .{extension} file");
    Ok(path)
}
