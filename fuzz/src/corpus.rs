//! The checkout's files, as material for seeds.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use small21_interp::{Case, decode};
use walkdir::WalkDir;

/// The contents of each file with this extension, under a folder of the checkout.
pub fn files(folder: &str, extension: &str) -> Result<Vec<Vec<u8>>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(folder);
    let mut contents = Vec::new();
    for entry in WalkDir::new(&folder).sort_by_file_name() {
        let path = entry?.into_path();
        if path.extension().is_some_and(|own| own == extension) {
            contents.push(std::fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?);
        }
    }
    ensure!(!contents.is_empty(), "there is no .{extension} file in {}", folder.display());
    Ok(contents)
}

pub fn cases() -> Result<Vec<Case>> {
    let parse = |file: &Vec<u8>| Case::parse(&decode(file)).context("see `small21 replay corpus`");
    files("corpus", "s21")?.iter().map(parse).collect()
}
