use std::path::PathBuf;

use anyhow::{Context, Result};
use small21_interp::{Case, Dialect, catalogue, syntax, term};

use crate::input::Source;
use crate::report::diagnostic::Level;
use crate::report::{output, text};
use crate::status::Status;

/// Print a program tidily, or as an OCaml value
#[derive(clap::Args)]
#[command(after_help = "Example:\n  small21 fmt sum.s21 --to ocaml")]
pub struct Args {
    /// The program, as text or as an OCaml value, or `-` for standard input
    file: PathBuf,
    /// The form to print
    #[arg(long, value_enum, ignore_case = true, default_value_t = Notation::S21)]
    to: Notation,
    /// The language, such as small21+for [default: the program's header, else small21]
    #[arg(long)]
    dialect: Option<Dialect>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Notation {
    /// Small21 text
    S21,
    /// A value of type `prog`, to paste into the toplevel
    Ocaml,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let source = Source::read(&self.file)?;
        let case = source.case(self.dialect)?;
        let is_value = term::is_ocaml(&source.text);
        let has_comments = if is_value { term::has_comments } else { syntax::has_comments };
        let printed = match self.to {
            Notation::S21 if !is_value => tidy(&source, &case)?,
            Notation::Ocaml if let Some(construct) = catalogue::constructs_in(&case.program).first() => {
                anyhow::bail!(
                    "@{} has no OCaml form, since each file has a constructor of its own for it",
                    construct.name
                )
            }
            form => {
                if has_comments(&source.text) {
                    let name = &source.name;
                    Level::Note.show(format_args!("the comments of {name} are not in the output"));
                }
                if matches!(form, Notation::S21) { value_as_text(case)? } else { as_values(&case) }
            }
        };
        output::print(printed.lines().map(|line| text::line(line) + "\n").collect::<String>())?;
        Ok(Status::Success)
    }
}

/// Headers are comments, so they stay as they were written.
fn tidy(source: &Source, case: &Case) -> Result<String> {
    let mut text = case.program.to_string();
    text.extend(case.twin.iter().map(ToString::to_string));
    if !syntax::has_comments(&source.text) {
        return Ok(text);
    }
    if source.text.contains(char::REPLACEMENT_CHARACTER) {
        let name = &source.name;
        anyhow::bail!("a comment in {name} is not UTF-8, and would lose letters: save the file as UTF-8");
    }
    syntax::restore_comments(&source.text, &text, case.dialect).context("cannot keep the comments")
}

fn as_values(case: &Case) -> String {
    let programs = std::iter::once(&case.program).chain(&case.twin);
    programs.map(|program| term::to_ocaml(program, case.dialect)).collect::<Vec<_>>().join(";;\n")
}

fn value_as_text(mut case: Case) -> Result<String> {
    for (old, new) in term::respell_names(&mut case.program, case.dialect) {
        Level::Note.show(format_args!("{:?} cannot be a name in text, and is written `{new}`", old.as_str()));
    }
    let text = case.to_string();
    Case::parse(&text).context("the program cannot be written as text")?;
    let default_header = format!("// dialect: {}\n", Dialect::default());
    Ok(text.strip_prefix(&default_header).unwrap_or(&text).to_owned())
}
