//! Turns a libFuzzer artifact into text. Its bytes mean nothing once the generator changes.

use std::path::Path;

use anyhow::{Context, Result};
use arbitrary::Unstructured;
use clap::ValueEnum;
use small21_gen::{Generator, Kind};
use small21_interp::machine::DEFAULT_STORE_SIZE;
use small21_interp::{Case, Dialect};

use crate::input::Source;

#[derive(Clone, Copy, ValueEnum)]
#[value(rename_all = "snake_case")]
pub enum FuzzTarget {
    Differential,
    WellTyped,
    IllTyped,
    Parse,
}

pub fn text(artifact: &Path, target: Option<FuzzTarget>, dialect: Option<Dialect>) -> Result<String> {
    let saved_beside = artifact.with_added_extension("s21");
    if saved_beside.is_file() {
        return Ok(Source::read(&saved_beside)?.text);
    }
    let as_text = Source::read(artifact)?;
    let kind = match target.or_else(|| target_by_folder(artifact)) {
        Some(FuzzTarget::Parse) => return Ok(as_text.text),
        None if as_text.case(None).is_ok() => return Ok(as_text.text),
        Some(FuzzTarget::Differential) | None => Kind::Mixed,
        Some(FuzzTarget::WellTyped) => Kind::Well,
        Some(FuzzTarget::IllTyped) => Kind::Ill(None),
    };
    let dialect = dialect.map_or_else(dialect_of_environment, Ok)?;
    let bytes = std::fs::read(artifact).with_context(|| format!("cannot read {}", artifact.display()))?;
    let generated =
        Generator::new(dialect, DEFAULT_STORE_SIZE).generate(kind, &mut Unstructured::new(&bytes));
    Ok(Case::new(generated.program, dialect).to_string())
}

/// cargo-fuzz keeps artifacts in `fuzz/artifacts/TARGET/`.
fn target_by_folder(artifact: &Path) -> Option<FuzzTarget> {
    FuzzTarget::from_str(std::path::absolute(artifact).ok()?.parent()?.file_name()?.to_str()?, false).ok()
}

fn dialect_of_environment() -> Result<Dialect> {
    let named = std::env::var("SMALL21_DIALECT").ok().filter(|name| !name.is_empty());
    named.map_or(Ok(Dialect::default()), |name| name.parse().context("in SMALL21_DIALECT"))
}
