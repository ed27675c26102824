use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use small21_interp::Dialect;
use small21_oracle::binding::cases_from_tests;
use small21_oracle::target::{OpenOptions, Spec, Target};

use super::add::{Entry, add_all};
use crate::status::Status;

/// Save the test programs of an OCaml file as cases that expect what it gives today
#[derive(clap::Args)]
#[command(after_help = "Read each `expect` line before you keep it: it is only what the file does now.\n\n\
    Example:\n  small21 corpus from-tests rossi.ml --to cases")]
pub struct Args {
    /// The interpreter, with its tests
    #[arg(value_name = "FILE.ml")]
    file: PathBuf,
    /// The corpus folder
    #[arg(long, value_name = "DIR")]
    to: PathBuf,
    /// The language, such as small21+for [default: what the file's types show]
    #[arg(long)]
    dialect: Option<Dialect>,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let opened = Target::open(&Spec::File(self.file.clone()), &OpenOptions::in_dialect(self.dialect));
        let cases = opened
            .and_then(|target| cases_from_tests(&target))
            .with_context(|| format!("cannot drive {}", self.file.display()))?;
        ensure!(!cases.is_empty(), "{} has no test program, such as `let p = Prog (…)`", self.file.display());
        let entries = cases.into_iter().map(|(name, case)| {
            let case = case.map_err(|cause| anyhow!("the test `{name}` was left out: {cause}"))?;
            let stem =
                name.chars().take(80).map(|c| if c.is_ascii_alphanumeric() || c == '_' { c } else { '-' });
            Ok(Entry { stem: stem.collect(), text: case.to_string(), trace: None })
        });
        add_all(entries, &self.to)
    }
}
