use anyhow::Result;
use small21_oracle::campaign::{Budget, Settings};
use small21_oracle::target::Spec;
use small21_oracle::target::ocaml::Toolchain;

use super::campaign::CampaignArgs;
use crate::report::diagnostic::Level;
use crate::status::Status;
use crate::submissions::Submissions;

const BUDGET: Budget = Budget::count(100_000);

/// Generate programs, run them on both sides, and report each difference once
#[derive(clap::Args)]
#[command(after_help = "Without --count or --time, it tries 100,000 programs.\n\n\
    Examples:\n  small21 fuzz\n  small21 fuzz --against rossi.ml --time 60")]
pub struct Args {
    /// `reference`, a .ml file, or cmd:COMMAND [default: the Rust side's own checks, and the reference]
    #[arg(long, value_name = "TARGET")]
    against: Option<Spec>,
    #[command(flatten)]
    campaign: CampaignArgs,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let settings = Settings { self_checks: self.against.is_none(), ..self.campaign.settings(BUDGET) };
        let target = self.against.or_else(|| {
            let found = Toolchain::find()
                .inspect_err(|missing| Level::Note.show(format_args!("no OCaml is compared: {missing}")));
            found.is_ok().then_some(Spec::Reference)
        });
        let submissions = target.as_ref().map_or_else(|| Ok(Submissions::rust_alone()), Submissions::one)?;
        self.campaign.run(submissions, &settings)
    }
}
