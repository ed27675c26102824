//! Writes that a reader sees whole or not at all, even if the writer is killed.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result};
use tempfile::NamedTempFile;

/// Writes a file, in place of any that is there. A symbolic link is replaced, not followed.
pub fn replace(path: &Path, content: &[u8]) -> Result<()> {
    let write = || -> io::Result<()> {
        let draft = draft(path, content)?;
        if let Some(old) = fs::symlink_metadata(path).ok().filter(fs::Metadata::is_file) {
            draft.as_file().set_permissions(old.permissions())?;
        }
        draft.persist(path)?;
        Ok(())
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// Writes a new file, and fails if anything has its name.
pub fn create(path: &Path, content: &[u8]) -> Result<()> {
    let written = draft(path, content).and_then(|draft| Ok(draft.persist_noclobber(path)?));
    written.map(drop).with_context(|| format!("cannot write {}", path.display()))
}

fn draft(path: &Path, content: &[u8]) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // Made as any other file is, since a temporary file would be readable by its owner alone.
    let mut draft =
        tempfile::Builder::new().prefix(".small21-").make_in(folder, |path| fs::File::create_new(path))?;
    draft.write_all(content)?;
    Ok(draft)
}
