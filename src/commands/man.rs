use anyhow::Result;
use clap::{Command, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::Cli;
use crate::report::output;
use crate::status::Status;

const WIDTH: usize = 72;

/// Print the manual page, which covers every command
#[derive(clap::Args)]
#[command(after_help = "Example:\n  small21 man > small21.1 && man ./small21.1")]
pub struct Args {}

impl Args {
    pub fn run(self) -> Result<Status> {
        let mut cli = Cli::command().disable_help_subcommand(true);
        cli.build();
        let (man, out) = (Man::new(cli.clone()), &mut Vec::new());
        man.render_title(out)?;
        man.render_name_section(out)?;
        man.render_synopsis_section(out)?;
        let mut page = Roff::new();
        describe(&mut cli, &mut page);
        page.to_writer(out)?;
        output::print(out)?;
        Ok(Status::Success)
    }
}

/// One section for each command, with its `--help`, so that the two cannot drift apart.
fn describe(command: &mut Command, page: &mut Roff) {
    let title =
        command.get_bin_name().and_then(|name| name.strip_prefix("small21 ")).unwrap_or("description");
    page.control("SH", [title.to_uppercase().as_str()]).control("nf", []);
    for line in command.clone().next_line_help(true).render_help().to_string().lines() {
        let indent = &line[..line.len() - line.trim_start().len()];
        // An example has to stay on one line to be pasted.
        let width = if line.starts_with("  small21 ") { usize::MAX } else { WIDTH };
        page.text([roman(textwrap::fill(line, textwrap::Options::new(width).subsequent_indent(indent)))]);
    }
    page.control("fi", []);
    command.get_subcommands_mut().for_each(|command| describe(command, page));
}
