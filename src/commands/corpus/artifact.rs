//! Turns a libFuzzer artifact into text. Its bytes mean nothing once the generator changes.

use std::path::Path;

use anyhow::{Context, Result, bail};
use clap::ValueEnum;
use small21_gen::fuzz_input::{Decoder, Recipe};
use small21_interp::Dialect;
use small21_interp::machine::DEFAULT_STORE_SIZE;

use crate::input::Source;

#[derive(Clone, Copy, ValueEnum)]
#[value(rename_all = "snake_case")]
pub enum FuzzTarget {
    Differential,
    WellTyped,
    IllTyped,
    Soundness,
    Parse,
    OcamlValue,
    #[value(hide = true, aliases = ["laws", "options_file"])]
    TargetOutput,
}

pub fn text(artifact: &Path, target: Option<FuzzTarget>, dialect: Option<Dialect>) -> Result<String> {
    let saved_beside = artifact.with_added_extension("s21");
    if saved_beside.is_file() {
        return Ok(Source::read(&saved_beside)?.text);
    }
    let as_text = Source::read(artifact)?;
    let dialect = if dialect.is_some() { dialect } else { dialect_of_environment()? };
    let (recipe, dialect) = match target.or_else(|| target_by_folder(artifact)) {
        Some(FuzzTarget::TargetOutput) => {
            bail!("{} is from a fuzz target that reads no programs", as_text.name)
        }
        Some(FuzzTarget::Parse | FuzzTarget::OcamlValue) => return Ok(as_text.text),
        _ if as_text.case(None).is_ok() => return Ok(as_text.text),
        None => bail!("{} is not a case; if it is a libFuzzer artifact, give --fuzz-target", as_text.name),
        Some(FuzzTarget::Differential) => (Recipe::Mixed, Some(dialect.unwrap_or_default())),
        Some(FuzzTarget::WellTyped) => (Recipe::WellTyped, dialect),
        Some(FuzzTarget::IllTyped) => (Recipe::IllTyped, dialect),
        Some(FuzzTarget::Soundness) => (Recipe::Mutated, dialect),
    };
    let bytes = std::fs::read(artifact).with_context(|| format!("cannot read {}", artifact.display()))?;
    Ok(Decoder::new(recipe, dialect, DEFAULT_STORE_SIZE).decode(&bytes).to_case().to_string())
}

/// cargo-fuzz keeps artifacts in `fuzz/artifacts/TARGET/`.
fn target_by_folder(artifact: &Path) -> Option<FuzzTarget> {
    FuzzTarget::from_str(std::path::absolute(artifact).ok()?.parent()?.file_name()?.to_str()?, false).ok()
}

fn dialect_of_environment() -> Result<Option<Dialect>> {
    let named = std::env::var("SMALL21_DIALECT").ok().filter(|name| !name.is_empty());
    named.map(|name| name.parse().context("in SMALL21_DIALECT")).transpose()
}
