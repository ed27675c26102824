use anyhow::{Context, Result};
use small21_oracle::target::{OpenOptions, Spec, Target};

use crate::report::output;
use crate::status::Status;
use crate::submissions::Submissions;

/// Print an OCaml file's interpreter without its tests, for the toplevel to load
#[derive(clap::Args)]
#[command(after_help = "`#use` stops at the first test that raises. This text loads to its end.\n\n\
    Example:\n  ocaml -init <(small21 extract rossi.ml)")]
pub struct Args {
    /// The OCaml file, or `reference`
    #[arg(value_name = "FILE.ml")]
    target: Spec,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let submissions = Submissions::one(&self.target)?;
        let submission = &submissions.list[0];
        let options = OpenOptions { own_folder: submission.own_folder(), ..OpenOptions::default() };
        let open = || anyhow::Ok(Target::open(&submission.spec()?, &options)?);
        let target = open().with_context(|| format!("cannot drive {}", self.target))?;
        output::print(
            target.interpreter_text().context("only an OCaml file can be loaded in the toplevel")?,
        )?;
        Ok(Status::Success)
    }
}
