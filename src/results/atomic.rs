//! Writes that a reader sees whole or not at all, even if the writer is killed.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result};
use tempfile::NamedTempFile;

const DRAFT_PREFIX: &str = ".small21-";
const DRAFT_SUFFIX: &str = ".draft";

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
    let mut draft = tempfile::Builder::new()
        .prefix(DRAFT_PREFIX)
        .suffix(DRAFT_SUFFIX)
        .make_in(folder, |path| fs::File::create_new(path))?;
    draft.write_all(content)?;
    Ok(draft)
}

/// Removes what writers that were killed left in a folder. No one may be writing there.
pub fn clear_drafts(folder: &Path) {
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        let is_draft = |name: &str| name.starts_with(DRAFT_PREFIX) && name.ends_with(DRAFT_SUFFIX);
        if entry.file_name().to_str().is_some_and(is_draft) {
            fs::remove_file(entry.path()).ok();
        }
    }
}
