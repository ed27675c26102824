//! Finds corpus cases, and the traces beside them.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use small21_interp::limits::TRACE_BYTES;
use walkdir::{DirEntry, WalkDir};

use crate::input::read_text;

/// The `.s21` files under a folder, by name. Hidden files belong to editors and archivers, and are left out.
pub fn under(folder: &Path) -> impl Iterator<Item = Result<PathBuf>> {
    let is_hidden =
        |entry: &DirEntry| entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".");
    let entries = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
    entries.filter_entry(move |entry| !is_hidden(entry)).filter_map(move |entry| match entry {
        Ok(entry) => (entry.file_type().is_file() && is_case(entry.path())).then(|| Ok(entry.into_path())),
        Err(error) if error.loop_ancestor().is_some() => None,
        Err(error) if error.path().is_some_and(|path| !is_case(path) && !path.exists()) => None,
        Err(error) => Some(Err(anyhow!("{error}"))),
    })
}

/// The cases that a path on the command line stands for. A folder without any gives an error.
pub fn named_by(path: &Path) -> Vec<Result<PathBuf>> {
    if !path.is_dir() {
        return vec![Ok(path.into())];
    }
    let cases: Vec<_> = under(path).collect();
    if cases.is_empty() { vec![Err(anyhow!("there is no .s21 case in {}", path.display()))] } else { cases }
}

pub fn is_case(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("s21"))
}

pub fn trace_beside(case: &Path) -> Result<Option<String>> {
    let trace = ["trace", "TRACE"]
        .into_iter()
        .map(|extension| case.with_extension(extension))
        .find(|file| file.is_file());
    trace.map(|file| read_text(&file, TRACE_BYTES)).transpose()
}
