//! Keeps what the compiler made, under a hash of all that went into it.
//!
//! An entry is a folder, whose file is named by the hash of its own contents, so damage is noticed.
//! Files appear by renaming, so any number of runs can share the cache. One that cannot be written
//! or run from costs only time.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use rustix::fs::Access;
use sha2::{Digest, Sha256};

use crate::process::{Scratch, scratch_folder};
use crate::target::Unusable;

const SUFFIX: &str = "small21";
const HASH_LETTERS: usize = 64;
const KEPT_ENTRIES: usize = 800;
/// An entry used more recently than this may belong to a run that is still going.
const SAFE_AGE: Duration = Duration::from_secs(3 * 24 * 3600);

/// `SMALL21_CACHE`, else `small21` in the user's cache folder.
pub fn cache_folder() -> Option<PathBuf> {
    let chosen = std::env::var_os("SMALL21_CACHE").filter(|folder| !folder.is_empty());
    std::path::absolute(chosen.map(PathBuf::from).or_else(|| Some(dirs::cache_dir()?.join("small21")))?).ok()
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Caching {
    On,
    /// For what will not be asked for again.
    Off,
}

/// A file that lasts at least as long as this value.
pub struct Artifact {
    pub path: PathBuf,
    _scratch: Option<Scratch>,
}

/// The entry for `inputs`. If there is no sound one, `make` writes it in a scratch folder and gives its path.
pub fn cached(
    caching: Caching,
    inputs: &[&[u8]],
    make: impl FnOnce(&Path) -> Result<PathBuf, Unusable>,
) -> Result<Artifact, Unusable> {
    let entry =
        cache_folder().filter(|_| caching == Caching::On).map(|folder| folder.join(entry_name(inputs)));
    let found = entry.as_deref().and_then(look_up);
    if let Some(path) = found.clone().filter(|path| make_runnable(path)) {
        return Ok(Artifact { path, _scratch: None });
    }
    let scratch = scratch_folder()?;
    let made = match found {
        Some(found) => {
            log::debug!("nothing can be run from the cache, so {} is copied out", found.display());
            let copy = scratch.path().join("copy");
            fs::copy(found, &copy)?;
            make_runnable(&copy);
            copy
        }
        None => make(scratch.path())?,
    };
    let stored = entry.and_then(|entry| {
        store(&made, &entry).inspect_err(|error| log::debug!("cannot write to the cache: {error}")).ok()
    });
    Ok(match stored.filter(|path| make_runnable(path)) {
        Some(path) => Artifact { path, _scratch: None },
        None => Artifact { path: made, _scratch: Some(scratch) },
    })
}

fn entry_name(inputs: &[&[u8]]) -> String {
    let mut hash = Sha256::new();
    for input in inputs {
        hash.update((input.len() as u64).to_le_bytes());
        hash.update(input);
    }
    format!("{:x}.{SUFFIX}", hash.finalize())
}

fn checksum(file: &Path) -> io::Result<String> {
    let mut hash = Sha256::new();
    io::copy(&mut File::open(file)?, &mut hash)?;
    Ok(format!("{:x}", hash.finalize()))
}

fn paths_in(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path())
}

/// A draft that is still being written has a shorter name.
fn is_named_by_hash(path: &Path) -> bool {
    path.file_stem().is_some_and(|hash| hash.len() == HASH_LETTERS)
}

fn remove(path: &Path) {
    let _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
}

/// The entry's file, if it is as it was written. A damaged one is removed.
fn look_up(entry: &Path) -> Option<PathBuf> {
    if entry.symlink_metadata().is_ok_and(|found| !found.is_dir()) {
        remove(entry);
    }
    let sound = paths_in(entry).filter(|file| is_named_by_hash(file)).find(|file| {
        let is_sound = file.is_file() && checksum(file).is_ok_and(|sum| file.ends_with(sum));
        if !is_sound {
            log::debug!("{} is damaged, so it is built again", file.display());
            remove(file);
        }
        is_sound
    })?;
    let _ = File::open(entry).and_then(|folder| folder.set_modified(SystemTime::now()));
    Some(sound)
}

/// False where the file system forbids it, or the file is another user's.
fn make_runnable(file: &Path) -> bool {
    let is_runnable = || rustix::fs::access(file, Access::EXEC_OK).is_ok();
    is_runnable() || (fs::set_permissions(file, Permissions::from_mode(0o755)).is_ok() && is_runnable())
}

fn store(made: &Path, entry: &Path) -> io::Result<PathBuf> {
    let file = entry.join(checksum(made)?);
    fs::create_dir_all(entry)?;
    let draft = tempfile::NamedTempFile::new_in(entry)?.into_temp_path();
    fs::copy(made, &draft)?;
    // Another run may have made it meanwhile, and be about to start it: its sandbox allows only that very file.
    if let Err(refused) = draft.persist_noclobber(&file)
        && !file.exists()
    {
        refused.path.persist(&file)?;
    }
    prune(entry.parent().expect("an entry lies in the cache folder"));
    Ok(file)
}

fn prune(folder: &Path) {
    let is_ours =
        |path: &PathBuf| path.extension().is_some_and(|suffix| suffix == SUFFIX) && is_named_by_hash(path);
    let with_age = |path: PathBuf| Some((path.metadata().ok()?.modified().ok()?.elapsed().ok()?, path));
    let mut entries: Vec<_> = paths_in(folder).filter(is_ours).filter_map(with_age).collect();
    entries.sort();
    entries.iter().skip(KEPT_ENTRIES).filter(|(age, _)| *age > SAFE_AGE).for_each(|(_, path)| remove(path));
}
