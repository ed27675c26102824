//! Writes into a folder that may also hold the user's files.
//!
//! A manifest lists the digest of each file that we wrote. Only a regular file that still has its
//! digest is ours to replace or remove, and no path is followed through a symbolic link.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use sha2::{Digest, Sha256};

use super::atomic;

/// The folder of our own records, inside a results folder.
pub const RECORDS: &str = ".small21";
const MANIFEST: &str = "manifest.json";

/// A file has two digests while it is being replaced, since a kill may leave either content.
type Manifest = BTreeMap<String, Vec<String>>;

/// The next set of our files. Paths are relative to the folder, with `/` between their parts.
pub struct Update {
    root: PathBuf,
    manifest: Manifest,
    files: BTreeMap<String, Vec<u8>>,
}

/// Makes the folder and its folder of records, and gives the latter.
pub fn make_records(root: &Path) -> Result<PathBuf> {
    let records = root.join(RECORDS);
    ensure!(is_folder_or_absent(&records), "{} is in the way: move it", records.display());
    fs::create_dir_all(&records)
        .with_context(|| format!("cannot make the folder {} (choose another with --out)", root.display()))?;
    Ok(records)
}

impl Update {
    /// Only the run that has locked the folder may go on to change it.
    pub fn begin(root: &Path) -> Update {
        // Without a readable manifest nothing counts as ours, which errs on the safe side.
        let manifest = fs::read(root.join(RECORDS).join(MANIFEST)).ok();
        let manifest = manifest.and_then(|json| serde_json::from_slice(&json).ok()).unwrap_or_default();
        Update { root: root.into(), manifest, files: BTreeMap::new() }
    }

    /// The files that are as we wrote them.
    pub fn ours(&self) -> impl Iterator<Item = &str> {
        self.manifest.keys().map(String::as_str).filter(|path| self.is_ours(path))
    }

    /// Removes the half-written files of a run that was killed.
    pub fn clear_drafts(&self) {
        let folders = self.manifest.keys().filter_map(|path| Some(path.rsplit_once('/')?.0));
        let folders: BTreeSet<_> =
            folders.chain(["", RECORDS]).filter(|folder| self.may_enter(folder)).collect();
        folders.into_iter().for_each(|folder| atomic::clear_drafts(&self.root.join(folder)));
    }

    /// Whether writing to this path would destroy nothing of the user's.
    pub fn may_write(&self, path: &str) -> bool {
        let absent = fs::symlink_metadata(self.root.join(path))
            .is_err_and(|error| error.kind() == ErrorKind::NotFound);
        self.stays_inside(path) && absent || self.is_ours(path)
    }

    /// Whether files can be put in this folder without following a link or replacing a file.
    pub fn may_enter(&self, folder: &str) -> bool {
        let folder = Path::new(folder);
        folder.components().all(|part| matches!(part, Component::Normal(_)))
            && folder
                .ancestors()
                .all(|step| step.as_os_str().is_empty() || is_folder_or_absent(&self.root.join(step)))
    }

    /// Adds a file, under a numbered name if the user has one at `wanted`, and gives its path.
    pub fn add(&mut self, wanted: &str, content: impl Into<Vec<u8>>) -> Result<String> {
        ensure!(self.stays_inside(wanted), "{} leads out of the folder", self.root.join(wanted).display());
        let (stem, extension) = wanted.rsplit_once('.').unwrap_or((wanted, ""));
        let others = (2..100).map(|number| format!("{stem}.{number}.{extension}"));
        let path = std::iter::once(wanted.to_owned()).chain(others).find(|path| self.may_write(path));
        let path = path.with_context(|| format!("cannot write {}", self.root.join(wanted).display()))?;
        self.files.insert(path.clone(), content.into());
        Ok(path)
    }

    /// Writes the added files, and leaves the others.
    pub fn commit(mut self) -> Result<()> {
        self.write()?;
        self.save()
    }

    /// Writes the added files, and removes those of ours that were not added.
    pub fn commit_and_prune(mut self) -> Result<()> {
        self.write()?;
        self.ours()
            .filter(|path| !self.files.contains_key(*path))
            .try_for_each(|stale| self.remove(stale))?;
        self.manifest.retain(|path, _| self.files.contains_key(path));
        self.save()
    }

    fn write(&mut self) -> Result<()> {
        for (path, content) in &self.files {
            self.manifest.entry(path.clone()).or_default().push(digest(content));
        }
        self.save()?;
        for (path, content) in &self.files {
            let file = self.root.join(path);
            if fs::read(&file).ok().as_ref() != Some(content) {
                atomic::replace(&file, content)?;
            }
            self.manifest.insert(path.clone(), vec![digest(content)]);
        }
        Ok(())
    }

    fn stays_inside(&self, path: &str) -> bool {
        let (folder, name) = path.rsplit_once('/').unwrap_or(("", path));
        !path.starts_with('/') && !matches!(name, "" | "." | "..") && self.may_enter(folder)
    }

    pub fn is_ours(&self, path: &str) -> bool {
        let file = self.root.join(path);
        self.manifest.get(path).is_some_and(|digests| {
            self.stays_inside(path)
                && fs::symlink_metadata(&file).is_ok_and(|found| found.is_file())
                && fs::read(&file).is_ok_and(|content| digests.contains(&digest(&content)))
        })
    }

    fn remove(&self, path: &str) -> Result<()> {
        let file = self.root.join(path);
        fs::remove_file(&file).with_context(|| format!("cannot remove {}", file.display()))?;
        for folder in file.ancestors().skip(1).take(path.matches('/').count()) {
            // This fails, as it should, on a folder that still holds something.
            fs::remove_dir(folder).ok();
        }
        Ok(())
    }

    fn save(&self) -> Result<()> {
        atomic::replace(&self.root.join(RECORDS).join(MANIFEST), &serde_json::to_vec_pretty(&self.manifest)?)
    }
}

fn is_folder_or_absent(path: &Path) -> bool {
    fs::symlink_metadata(path).map_or(true, |found| found.is_dir())
}

pub fn digest(content: &[u8]) -> String {
    format!("{:x}", Sha256::digest(content))
}
