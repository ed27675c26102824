//! The arguments that libFuzzer was started with.

use std::ffi::OsString;
use std::fs;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use sha1_smol::Sha1;

pub struct Invocation(Vec<OsString>);

impl Invocation {
    pub fn current() -> Invocation {
        Invocation(std::env::args_os().skip(1).collect())
    }

    fn flag(&self, name: &str) -> Option<&str> {
        let mut flags = self.0.iter().rev().filter_map(|argument| argument.to_str()?.strip_prefix('-'));
        flags.find_map(|flag| flag.strip_prefix(name)?.strip_prefix('='))
    }

    fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().filter(|argument| !argument.as_encoded_bytes().starts_with(b"-")).map(Path::new)
    }

    /// Rather than running given files again, or merging corpora.
    pub fn is_fuzzing(&self) -> bool {
        self.paths().all(Path::is_dir) && self.flag("merge").is_none()
    }

    /// Neither cargo-fuzz nor libfuzzer-sys lets a target choose flags, so the process starts itself again.
    pub fn restart_with_defaults(&self, flags: &[(&str, &str)], dictionary: Option<&str>) -> Result<()> {
        let dictionary = dictionary.map(|name| format!("{}/dictionaries/{name}", env!("CARGO_MANIFEST_DIR")));
        let defaults = flags.iter().copied().chain(dictionary.as_deref().map(|file| ("dict", file)));
        let unset = defaults.filter(|(name, _)| self.flag(name).is_none());
        let added: Vec<_> = unset.map(|(name, value)| format!("-{name}={value}")).collect();
        if added.is_empty() || !self.is_fuzzing() {
            return Ok(());
        }
        Err(Command::new(std::env::current_exe()?).args(added).args(&self.0).exec()).context("cannot restart")
    }

    /// They go where libFuzzer keeps its own finds, which is `fuzz/corpus/TARGET` under cargo-fuzz.
    pub fn add_seeds(&self, seeds: &[Vec<u8>]) -> Result<()> {
        let Some(folder) = self.paths().next() else { return Ok(()) };
        let mut written = seeds.iter().map(|seed| fs::write(folder.join(Sha1::from(seed).hexdigest()), seed));
        written.try_for_each(|result| result).with_context(|| format!("cannot write in {}", folder.display()))
    }

    /// What libFuzzer exits with after a failure.
    pub fn failure_status(&self) -> i32 {
        self.flag("error_exitcode").and_then(|status| status.parse().ok()).unwrap_or(77)
    }

    /// Where libFuzzer saves this input when it fails.
    pub fn artifact(&self, input: &[u8]) -> PathBuf {
        let prefix = self.flag("artifact_prefix").unwrap_or_default();
        let usual = || format!("{prefix}crash-{}", Sha1::from(input).hexdigest()).into();
        self.flag("exact_artifact_path").map_or_else(usual, PathBuf::from)
    }
}
