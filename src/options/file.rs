//! Options that are kept beside a submission: `rossi.small21` for `rossi.ml`.
//!
//! The file is the student's word, and we read it unconfined. So neither it nor a path in it may lead
//! out of her own folder: a message about what it reached would quote that to her.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use small21_interp::decode;
use small21_oracle::summary::TargetReport;

use super::Options;

const LARGEST_BYTES: u64 = 64 << 10;

#[derive(Debug, Default)]
pub struct OptionsFile {
    /// Less those that name a file which is not hers.
    pub options: Options,
    warnings: Vec<String>,
    /// The checks that she asked for, and that cannot be made.
    doubts: Vec<String>,
}

impl OptionsFile {
    pub const EXTENSION: &str = "small21";

    /// The options of an interpreter that has its folder to itself. Nothing, if it has no such file.
    pub fn beside(interpreter: &Path) -> Result<Option<OptionsFile>> {
        let folder = interpreter.parent().unwrap_or(Path::new(""));
        OptionsFile::read(&interpreter.with_extension(Self::EXTENSION), interpreter, folder)
    }

    /// Nothing, if there is no file at `path`.
    pub fn read(path: &Path, interpreter: &Path, own_folder: &Path) -> Result<Option<OptionsFile>> {
        if path == interpreter || !(path.is_file() || path.is_symlink()) {
            return Ok(None);
        }
        let name = path.strip_prefix(own_folder).unwrap_or(path).display();
        if OptionsFile::resolve_within(own_folder, path).is_none() {
            let warning = format!("{name} was not read: it is a link that leads out of the submission");
            return Ok(Some(OptionsFile { warnings: vec![warning], ..OptionsFile::default() }));
        }
        let read = || {
            let options = Options::parse(&text_of(path)?)?;
            let warnings = vec![format!("options were read from {name}{}", checks_added_by(&options))];
            let mut file = OptionsFile { options, warnings, doubts: Vec::new() };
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

    /// Tells a report's reader that this file was read, and what was left out of it.
    pub fn describe(&self, report: &mut TargetReport) {
        for (said, ours) in [(&mut report.warnings, &self.warnings), (&mut report.run.doubts, &self.doubts)] {
            said.retain(|text| !ours.contains(text));
            said.extend_from_slice(ours);
        }
        if !self.doubts.is_empty() {
            report.decide();
        }
    }

    /// Makes the paths start from `start`, and drops those that are not hers. A file that is absent
    /// and one that is elsewhere get the same words, so that she cannot probe for files either.
    fn confine(&mut self, start: &Path, own_folder: &Path) -> Result<()> {
        for (option, path, extension, remarks) in [
            ("--baseline", &mut self.options.baseline, "ml", &mut self.warnings),
            ("--laws", &mut self.options.laws, "laws", &mut self.doubts),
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

fn text_of(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(LARGEST_BYTES + 1).read_to_end(&mut bytes)?;
    ensure!(
        bytes.len() as u64 <= LARGEST_BYTES,
        "it is larger than the limit of {} KiB",
        LARGEST_BYTES >> 10
    );
    Ok(decode(&bytes))
}

/// The options that are used on her word alone. Her excuses are shown as claims.
fn checks_added_by(options: &Options) -> String {
    let dialect = options.dialect.map(|dialect| format!(", with --dialect {dialect}"));
    let laws = options.laws.as_ref().map(|laws| format!(", with --laws {}", laws.display()));
    dialect.into_iter().chain(laws).collect()
}
