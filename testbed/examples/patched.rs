//! Prints the OCaml file that a patch makes: `cargo run --example patched -- FILE.patch`.

use anyhow::{Context, Result};
use small21_testbed::Patch;

fn main() -> Result<()> {
    let path = std::env::args().nth(1).context("name a .patch file")?;
    let text = std::fs::read_to_string(&path).with_context(|| format!("cannot read {path}"))?;
    print!("{}", Patch::parse(&path, &text)?.source()?);
    Ok(())
}
