//! The options that say how a target is judged, which `reduce` takes too.

use anyhow::Result;
use small21_interp::Codes;
use small21_oracle::campaign::{Settings, Subject};
use small21_oracle::target::Spec;

use crate::options::{Combined, Options, OptionsFile};

/// How a target is judged.
#[derive(clap::Args)]
#[command(next_help_heading = "Judging")]
pub struct Judging {
    #[command(flatten)]
    pub options: Options,
    /// Whose error codes the Rust side gives: course or definition
    #[arg(long, default_value_t)]
    pub codes: Codes,
    /// Do not read options from NAME.small21 beside NAME.ml
    #[arg(long)]
    no_options_file: bool,
    /// Accept the excuses in the options file, as if they stood on the command line
    #[arg(long, conflicts_with = "no_options_file")]
    trust_options_file: bool,
}

impl Judging {
    /// Opens a target under `given` and its own options file, which is given back if it has one.
    pub fn open(
        &self,
        spec: &Spec,
        given: &Options,
        settings: &Settings,
    ) -> Result<(Subject, Option<OptionsFile>)> {
        let file = match spec {
            Spec::File(path) if !self.no_options_file => OptionsFile::beside(path)?,
            _ => None,
        };
        let own = file.as_ref().map(|file| file.options.clone()).unwrap_or_default();
        Ok((Combined::new(given.clone(), own, self.trust_options_file).open(spec, settings)?, file))
    }
}
