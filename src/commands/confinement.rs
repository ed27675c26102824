//! `--unconfined`, and the refusal that it lifts.

use anyhow::{Result, ensure};
use small21_oracle::process;

// The arguments of a command that names a target. A doc comment would become that command's help.
#[derive(clap::Args)]
#[group(skip)]
pub struct WithTarget<A: clap::Args> {
    #[command(flatten)]
    arguments: A,
    /// Let a cmd: target write anywhere and use the network, and judge a class on a machine that cannot confine it
    #[arg(long, help_heading = "Confinement")]
    unconfined: bool,
}

impl<A: clap::Args> WithTarget<A> {
    /// Puts the option into force for the rest of the process, and gives the command's own arguments.
    pub fn apply(self) -> A {
        if self.unconfined {
            process::waive_confinement();
        }
        self.arguments
    }
}

/// One file is most likely the user's own, and gets a warning. Several are a class.
pub fn require_for_class(files: usize) -> Result<()> {
    let confinement = process::confinement();
    ensure!(
        files < 2 || confinement.is_full() || process::is_confinement_waived(),
        "on this machine the {files} files would be {confinement}. Use Linux 5.13 or later with Landlock \
         switched on. If you trust the files, or this is a virtual machine made for them, add --unconfined"
    );
    Ok(())
}
