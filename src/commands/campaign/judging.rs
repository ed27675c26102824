//! The options that say how a target is judged, which `reduce` and `replay` take too.

use anyhow::Result;
use small21_interp::Codes;
use small21_oracle::campaign::{Campaign, Settings};
use small21_oracle::target::{OpenOptions, Spec, Target};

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
    pub fn open(&self, submission: &Submission, settings: &Settings) -> (Result<Campaign>, Remarks) {
        let mut remarks = submission.remarks.clone();
        let opened = self
            .combine(submission, &mut remarks)
            .and_then(|(spec, options)| options.open(&spec, submission.own_folder(), settings));
        let opened = opened.map(|mut campaign| {
            let options =
                OpenOptions { dialect: campaign.settings.dialect, own_folder: submission.own_folder() };
            for loader in submission.test_loaders.iter().filter(|_| settings.aftermath.runs_examples) {
                match Target::open(&Spec::File(loader.clone()), &options) {
                    Ok(tests) => campaign.settings.test_files.push(tests),
                    Err(cause) => remarks.warnings.push(format!("a file of tests was not run: {cause}")),
                }
            }
            campaign
        });
        (opened, remarks)
    }

    /// The submission's interpreter, and its options from the command line, the roster and its own file.
    pub fn combine(&self, submission: &Submission, remarks: &mut Remarks) -> Result<(Spec, Combined)> {
        let (spec, mut own) = (submission.spec()?, Options::default());
        if !self.no_options_file
            && let Some(file) = submission.options_file()?
        {
            own = file.options;
            remarks.extend(file.remarks);
        }
        let given = submission.options.clone().unwrap_or_default().over(self.options.clone());
        Ok((spec, Combined::new(given, own, self.trust_options_file)))
    }
}
