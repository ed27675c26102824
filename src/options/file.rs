//! Options that are kept beside a submission: `rossi.small21` for `rossi.ml`.
//!
//! The file is the student's word, and we read it unconfined. So neither it nor a path in it may lead
//! out of her own folder: a message about what it reached would quote that to her.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use small21_oracle::capped;

use super::{Options, Remarks, decode_saved};

const LARGEST_BYTES: usize = 64 << 10;

pub struct OptionsFile {
    /// Less those that name a file which is not hers.
    pub options: Options,
    pub remarks: Remarks,
}

impl OptionsFile {
    pub const EXTENSION: &str = "small21";

    fn new(options: Options, warning: String) -> OptionsFile {
        OptionsFile { options, remarks: Remarks { warnings: vec![warning], doubts: Vec::new() } }
    }

    /// Nothing, if there is no file at `path`.
    pub fn read(path: &Path, interpreter: &Path, own_folder: &Path) -> Result<Option<OptionsFile>> {
        if path == interpreter || !(path.is_file() || path.is_symlink()) {
            return Ok(None);
        }
        let name = path.strip_prefix(own_folder).unwrap_or(path).display();
        if OptionsFile::resolve_within(own_folder, path).is_none() {
            let warning = format!("{name} was not read: it is a link that leads out of the submission");
            return Ok(Some(OptionsFile::new(Options::default(), warning)));
        }
        let read = || {
            let options = Options::parse(&decode_saved(&capped::read_file(path, LARGEST_BYTES)?))?;
            // With a copy of her own file as its solution, any feature would be verified.
            ensure!(options.solution.is_none(), "give --solution on the command line, or in the roster");
            let warning = format!("options were read from {name}{}", checks_added_by(&options));
            let mut file = OptionsFile::new(options, warning);
            file.confine(path.parent().unwrap_or(own_folder), own_folder)?;
            let baseline = file.options.baseline.as_ref().and_then(|baseline| baseline.canonicalize().ok());
            ensure!(baseline != Some(interpreter.canonicalize()?), "a file cannot be its own baseline");
            Ok(file)
        };
        read().map(Some).with_context(|| format!("in {name}"))
    }

    /// The regular file that `path` leads to, through any `..` and links, if that is inside `folder`.
    pub fn resolve_within(folder: &Path, path: &Path) -> Option<PathBuf> {
        let folder = Path::new(".").join(folder).canonicalize().ok()?;
        path.canonicalize().ok().filter(|real| real.starts_with(folder) && real.is_file())
    }

    /// Makes the paths start from `start`, and drops those that are not hers. A file that is absent
    /// and one that is elsewhere get the same words, so that she cannot probe for files either.
    fn confine(&mut self, start: &Path, own_folder: &Path) -> Result<()> {
        for (option, path, extension, remarks) in [
            ("--baseline", &mut self.options.baseline, "ml", &mut self.remarks.warnings),
            ("--laws", &mut self.options.laws, "laws", &mut self.remarks.doubts),
        ] {
            let Some(typed) = path.take() else { continue };
            let Some(real) = OptionsFile::resolve_within(own_folder, &start.join(&typed)) else {
                remarks.push(format!(
                    "`{option} {}` was not used: an options file may name only the submission's own files",
                    typed.display()
                ));
                continue;
            };
            let is_that_kind = real.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
            ensure!(is_that_kind, "{typed:?} is not a .{extension} file");
            *path = Some(start.join(typed));
        }
        Ok(())
    }
}

/// The options that are used on her word alone. Her excuses are shown as claims.
fn checks_added_by(options: &Options) -> String {
    let dialect = options.dialect.map(|dialect| format!(", with --dialect {dialect}"));
    let laws = options.laws.as_ref().map(|laws| format!(", with --laws {}", laws.display()));
    dialect.into_iter().chain(laws).collect()
}
