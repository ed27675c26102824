//! Keeps what the compiler made, under a hash of all that went into it.
//!
//! Entries appear by renaming, so any number of runs can share the folder. A folder that cannot be
//! written costs only time.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use sha2::{Digest, Sha256};

use crate::process::{Scratch, scratch_folder};
use crate::target::Unusable;

const SUFFIX: &str = "small21";
const KEPT_ENTRIES: usize = 400;
/// An entry used more recently than this may belong to a run that is still going.
const SAFE_AGE: Duration = Duration::from_secs(3 * 24 * 3600);

/// `SMALL21_CACHE`, else `small21` in the user's cache folder.
pub fn cache_folder() -> Option<PathBuf> {
    let chosen = std::env::var_os("SMALL21_CACHE").filter(|folder| !folder.is_empty());
    std::path::absolute(chosen.map(PathBuf::from).or_else(|| Some(dirs::cache_dir()?.join("small21")))?).ok()
}

/// A file that lasts at least as long as this value.
pub struct Artifact {
    pub path: PathBuf,
    _scratch: Option<Scratch>,
}

/// The entry for `inputs`. If there is none, `make` writes it in a scratch folder and gives its path.
pub fn cached(
    inputs: &[&[u8]],
    make: impl FnOnce(&Path) -> Result<PathBuf, Unusable>,
) -> Result<Artifact, Unusable> {
    let entry = cache_folder().map(|folder| folder.join(file_name(inputs)));
    if let Some(path) = entry.clone().filter(|path| revisit(path)) {
        return Ok(Artifact { path, _scratch: None });
    }
    let scratch = scratch_folder()?;
    let made = make(scratch.path())?;
    Ok(match entry.filter(|entry| store(&made, entry).is_ok()) {
        Some(path) => Artifact { path, _scratch: None },
        None => Artifact { path: made, _scratch: Some(scratch) },
    })
}

fn file_name(inputs: &[&[u8]]) -> String {
    let mut hash = Sha256::new();
    for input in inputs {
        hash.update((input.len() as u64).to_le_bytes());
        hash.update(input);
    }
    format!("{:x}.{SUFFIX}", hash.finalize())
}

/// Whether the entry exists. A power cut can leave an empty one.
fn revisit(entry: &Path) -> bool {
    let Ok(file) = File::open(entry) else { return false };
    let _ = file.set_modified(SystemTime::now());
    file.metadata().is_ok_and(|metadata| metadata.len() > 0)
}

fn store(made: &Path, entry: &Path) -> io::Result<()> {
    let folder = entry.parent().expect("an entry lies in the cache folder");
    fs::create_dir_all(folder)?;
    let draft = tempfile::NamedTempFile::new_in(folder)?.into_temp_path();
    fs::copy(made, &draft)?;
    // Another run may have made it meanwhile, and be about to start it: its sandbox allows only that very file.
    if let Err(refused) = draft.persist_noclobber(entry)
        && !revisit(entry)
    {
        refused.path.persist(entry)?;
    }
    prune(folder);
    Ok(())
}

fn prune(folder: &Path) {
    let paths = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let is_ours = |path: &PathBuf| {
        path.extension().is_some_and(|suffix| suffix == SUFFIX)
            && path.file_stem().is_some_and(|hash| hash.len() == 64)
    };
    let with_age = |path: PathBuf| Some((path.metadata().ok()?.modified().ok()?.elapsed().ok()?, path));
    let mut entries: Vec<_> = paths.filter(is_ours).filter_map(with_age).collect();
    entries.sort();
    for (_, path) in entries.iter().skip(KEPT_ENTRIES).filter(|(age, _)| *age > SAFE_AGE) {
        let _ = fs::remove_file(path);
    }
}
