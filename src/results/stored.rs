//! Reads summaries that this or an earlier release wrote.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use small21_oracle::summary::{FORMAT, Summary};

pub const SUMMARY: &str = "summary.json";

/// The summary of a results folder. Any other path is taken for a summary itself.
pub fn summary_file(path: &Path) -> PathBuf {
    if path.is_dir() { path.join(SUMMARY) } else { path.into() }
}

pub fn read(path: &Path) -> Result<Summary> {
    let file = summary_file(path);
    let json = fs::read_to_string(&file).with_context(|| format!("cannot read {}", file.display()))?;
    let json = json.trim_start_matches('\u{feff}');
    let not_a_summary = || format!("{} is not a summary of small21", file.display());

    // The number is read alone first, since the rest of a newer format may have any shape.
    #[derive(serde::Deserialize)]
    struct Version {
        format: u64,
    }
    let Version { format } = serde_json::from_str(json).with_context(not_a_summary)?;
    ensure!(
        format <= FORMAT.into(),
        "{} has format {format}, and this release reads formats up to {FORMAT}: update small21",
        file.display()
    );
    serde_json::from_str(json).with_context(not_a_summary)
}
