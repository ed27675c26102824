use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use small21_interp::{Dialect, term};

use crate::input::Source;
use crate::status::Status;

/// Print a program tidily, or as an OCaml value
#[derive(clap::Args)]
#[command(after_help = "Example:\n  small21 fmt sum.s21 --to ocaml")]
pub struct Args {
    /// The program, or `-` for standard input
    file: PathBuf,
    #[arg(long, value_enum, default_value_t = Form::S21)]
    to: Form,
    /// The language, such as small21+for [default: the program's header, else small21]
    #[arg(long)]
    dialect: Option<Dialect>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Form {
    /// Small21 text
    S21,
    /// A value of type `prog`, to paste into the toplevel
    Ocaml,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let case = Source::read(&self.file)?.case(self.dialect)?;
        match self.to {
            Form::S21 => write!(std::io::stdout(), "{case}")?,
            Form::Ocaml => writeln!(std::io::stdout(), "{}", term::to_ocaml(&case.program, case.dialect))?,
        }
        Ok(Status::Success)
    }
}
