use anyhow::Result;
use clap::CommandFactory;
use clap_complete::Shell;

use super::Cli;
use crate::report::output;
use crate::status::Status;

/// Print a script that teaches your shell to complete small21's arguments
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    small21 completions bash > ~/.local/share/bash-completion/completions/small21\n  \
    small21 completions fish > ~/.config/fish/completions/small21.fish")]
pub struct Args {
    /// The shell that you use
    #[arg(ignore_case = true)]
    shell: Shell,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        // Through a buffer, because clap_complete panics on a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "small21", &mut script);
        output::print(script)?;
        Ok(Status::Success)
    }
}
