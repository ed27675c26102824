//! The options that say how a target is judged, which `reduce` takes too.

use std::path::PathBuf;

use anyhow::Result;
use small21_interp::{Codes, Dialect};
use small21_oracle::campaign::{Settings, Subject};
use small21_oracle::compare::Excuse;
use small21_oracle::options_file::Options;
use small21_oracle::target::Spec;

/// How a target is judged.
#[derive(clap::Args)]
#[command(next_help_heading = "Judging")]
pub struct Judging {
    /// The language, such as small21+for [default: what a .ml file's types show, else small21]
    #[arg(long)]
    pub dialect: Option<Dialect>,
    /// Whose error codes the Rust side gives: course or definition
    #[arg(long, default_value_t)]
    pub codes: Codes,
    /// The course's untouched interpreter: a finding that it shows too fails no one
    #[arg(long, value_name = "FILE.ml")]
    baseline: Option<PathBuf>,
    /// Where the Rust side raises the error NAME, the target may give CODE
    #[arg(long, value_name = "NAME=CODE", value_parser = Excuse::allow)]
    allow: Vec<Excuse>,
    /// A rule (such as `or`) or error that the extension changes: programs that use it are checked only for crashes
    #[arg(long, value_name = "NAME", value_parser = Excuse::changed)]
    changed: Vec<Excuse>,
    /// Do not read options from NAME.small21 beside NAME.ml
    #[arg(long)]
    no_options_file: bool,
}

impl Judging {
    pub fn options(&self) -> Options {
        let excuses = [self.allow.as_slice(), &self.changed].concat();
        Options { dialect: self.dialect, baseline: self.baseline.clone(), excuses, ..Options::default() }
    }

    pub fn open(&self, spec: &Spec, options: &Options, settings: &Settings) -> Result<Subject> {
        Subject::open(spec, options, !self.no_options_file, settings)
    }
}
