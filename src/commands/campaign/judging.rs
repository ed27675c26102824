//! The options that say how a target is judged, which `reduce` takes too.

use anyhow::Result;
use small21_interp::Codes;
use small21_oracle::campaign::{Settings, Subject};

use crate::options::{Combined, Options, Remarks};
use crate::submissions::Submission;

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
    /// Opens a submission's interpreter under all of its options, and gives what its report must say of them.
    pub fn open(&self, submission: &Submission, settings: &Settings) -> (Result<Subject>, Remarks) {
        let mut remarks = submission.remarks.clone();
        let mut open = || {
            let (spec, mut own) = (submission.spec()?, Options::default());
            if !self.no_options_file
                && let Some(file) = submission.options_file()?
            {
                own = file.options;
                remarks.extend(file.remarks);
            }
            let given = submission.options.clone().unwrap_or_default().over(self.options.clone());
            Combined::new(given, own, self.trust_options_file).open(&spec, settings)
        };
        (open(), remarks)
    }
}
