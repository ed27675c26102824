//! The arguments that libFuzzer was started with.

use std::collections::BTreeMap;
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
        // libFuzzer reads every folder that it is given, and writes only in the first.
        let seeds = self.seed_folder()?.filter(|seeds| self.paths().all(|path| path != seeds));
        if (added.is_empty() && seeds.is_none()) || !self.is_fuzzing() {
            return Ok(());
        }
        seeds.iter().try_for_each(fs::create_dir_all).context("cannot make a folder for the seeds")?;
        let mut again = Command::new(std::env::current_exe()?);
        Err(again.args(added).args(&self.0).args(seeds).exec()).context("cannot restart")
    }

    /// Beside the binary: seeds that were added to the corpus would undo `cargo fuzz cmin`.
    /// Each dialect has its own. There is none without a corpus, since it would be taken for one.
    fn seed_folder(&self) -> Result<Option<PathBuf>> {
        let dialect = std::env::var("SMALL21_DIALECT").unwrap_or_default();
        let folder = std::env::current_exe()?.with_extension("seeds").join(Sha1::from(dialect).hexdigest());
        Ok(self.paths().next().map(|_| folder))
    }

    /// Makes the folder of seeds hold these and no others.
    pub fn add_seeds(&self, seeds: &[Vec<u8>]) -> Result<()> {
        let Some(folder) = self.seed_folder()? else { return Ok(()) };
        let files: BTreeMap<_, _> =
            seeds.iter().map(|seed| (folder.join(Sha1::from(seed).hexdigest()), seed)).collect();
        let held = folder.read_dir()?.flatten().map(|entry| entry.path());
        // With `-jobs`, another process may be doing the same, and reading what is there.
        held.filter(|file| !files.contains_key(file)).for_each(|outdated| drop(fs::remove_file(outdated)));
        let mut missing = files.iter().filter(|(file, seed)| fs::read(file).ok().as_ref() != Some(seed));
        missing
            .try_for_each(|(file, seed)| fs::write(file, seed))
            .with_context(|| format!("cannot write in {}", folder.display()))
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
