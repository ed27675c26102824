//! Gives a results folder to one run at a time.

use std::fs::{File, TryLockError};
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use small21_oracle::process;

use crate::report::diagnostic::Level;

const RETRY_INTERVAL: Duration = Duration::from_millis(50);

/// Waits until no other run holds `file`. It is ours until the result is dropped or we are killed.
pub fn take(file: &Path, folder: &Path) -> Result<File> {
    ensure!(!file.is_symlink(), "{} is in the way: move it", file.display());
    // NFS locks only a file that is open for writing.
    let lock = File::options().append(true).create(true).open(file);
    let lock = lock.with_context(|| {
        format!("cannot write in {} (choose another folder with --out)", folder.display())
    })?;
    // Any other error means a file system without locks, where a run on its own is still safe.
    let is_held = || matches!(lock.try_lock(), Err(TryLockError::WouldBlock));
    if is_held() {
        let folder = folder.display();
        Level::Note.show(format_args!(
            "waiting for another run to finish with {folder}; --out chooses another folder"
        ));
        while is_held() {
            ensure!(!process::is_interrupted(), "interrupted while waiting for {folder}");
            std::thread::sleep(RETRY_INTERVAL);
        }
    }
    Ok(lock)
}
