//! Temporary folders for children. Those that a killed run left are cleared by the next.
//!
//! Each holds a file that its run keeps locked. The system drops the lock however the run ends, so a
//! folder whose lock can be taken belongs to no one.

use std::collections::BTreeMap;
use std::fs::{self, File, Permissions, TryLockError};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::sync::Once;

use rustix::process::Pid;

const PREFIX: &str = "small21-scratch-";
const RANDOM_LETTERS: usize = 10;
const MOST_BYTES: u64 = 128 << 20;
const MOST_FILES: usize = 1000;

/// An empty folder, which is removed with this value.
pub struct Scratch {
    /// Beside the lock, so that a child cannot reach that.
    work: PathBuf,
    _lock: File,
}

impl Scratch {
    pub fn path(&self) -> &Path {
        &self.work
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        remove(self.work.parent().expect("it lies in a temporary folder"));
    }
}

pub fn scratch_folder() -> io::Result<Scratch> {
    static CLEARED: Once = Once::new();
    CLEARED.call_once(clear_abandoned);
    loop {
        let mut builder = tempfile::Builder::new();
        builder.prefix(PREFIX).rand_bytes(RANDOM_LETTERS).permissions(Permissions::from_mode(0o700));
        let folder = builder.tempdir()?;
        match claim(folder.path()) {
            // A run that was starting took it for abandoned, in the moment before we locked it.
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::WouldBlock) => {}
            claimed => return claimed.inspect(|_| drop(folder.keep())),
        }
    }
}

fn claim(folder: &Path) -> io::Result<Scratch> {
    let lock = lock_file(folder)?;
    // On a file system without locks, no other run can take it either.
    if let Err(held @ TryLockError::WouldBlock) = lock.try_lock() {
        return Err(held.into());
    }
    let work = folder.join("work");
    fs::create_dir(&work)?;
    Ok(Scratch { work, _lock: lock })
}

fn lock_file(folder: &Path) -> io::Result<File> {
    File::options().append(true).create(true).open(folder.join("lock"))
}

/// Whether a child has written more than it may. Files that it has removed but holds open count too.
pub(super) fn is_overfull(folder: &Path, child: Pid) -> bool {
    let open = fs::read_dir(format!("/proc/{child}/fd")).into_iter().flatten().flatten();
    let open = open.filter_map(|entry| entry.path().metadata().ok());
    let removed = open.filter(|file| file.is_file() && file.nlink() == 0);
    let mut sizes: BTreeMap<_, _> = removed.map(|file| (file.ino(), file.len())).collect();
    let (mut folders, mut names) = (vec![folder.to_owned()], 0);
    while let Some(folder) = folders.pop() {
        let entries = match folder.read_dir() {
            Ok(entries) => entries,
            // A folder that was made unreadable could hide anything.
            Err(error)
                if matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::InvalidFilename) =>
            {
                return true;
            }
            Err(_) => continue,
        };
        for entry in entries.flatten() {
            names += 1;
            if names > MOST_FILES {
                return true;
            }
            let Ok(file) = entry.metadata() else { continue };
            sizes.insert(file.ino(), file.len());
            folders.extend(file.is_dir().then(|| entry.path()));
        }
    }
    sizes.values().sum::<u64>() > MOST_BYTES
}

fn clear_abandoned() {
    let user = rustix::process::geteuid().as_raw();
    for entry in std::env::temp_dir().read_dir().into_iter().flatten().flatten() {
        let name = entry.file_name();
        let letters = name.to_str().and_then(|name| name.strip_prefix(PREFIX)).map(str::len);
        if letters == Some(RANDOM_LETTERS)
            && entry.metadata().is_ok_and(|found| found.is_dir() && found.uid() == user)
            && holds_only_our_parts(&entry.path())
            && let Ok(lock) = lock_file(&entry.path())
            && lock.try_lock().is_ok()
        {
            remove(&entry.path());
        }
    }
}

fn holds_only_our_parts(folder: &Path) -> bool {
    let is_ours = |part: fs::DirEntry| matches!(part.file_name().to_str(), Some("lock" | "work"));
    folder.read_dir().is_ok_and(|parts| parts.flatten().all(is_ours))
}

fn remove(folder: &Path) {
    let work = folder.join("work");
    if fs::remove_dir_all(&work).is_err() {
        open_up(&work);
    }
    let _ = fs::remove_dir_all(folder);
}

/// A child can make a folder that even its owner may not list.
fn open_up(folder: &Path) {
    let _ = fs::set_permissions(folder, Permissions::from_mode(0o700));
    let entries = folder.read_dir().into_iter().flatten().flatten();
    entries
        .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()))
        .for_each(|inner| open_up(&inner.path()));
}
