use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use small21_interp::machine::{self, Config};
use small21_interp::{Case, Codes, Dialect, Outcome, decode};

use super::{header, or_report, tell};
use crate::commands::case_files;
use crate::input::Source;
use crate::report::text;
use crate::results::atomic;
use crate::status::Status;

/// Fill in or update the `expect` line of cases, with what the Rust interpreter gives
#[derive(clap::Args)]
#[command(after_help = "Example:\n  small21 corpus expect cases/mine.s21")]
pub struct Args {
    /// Cases, or folders of them. The rest of each file stays as it was typed
    #[arg(required = true, value_name = "FILE")]
    paths: Vec<PathBuf>,
    /// The language, which is also written to the header [default: the header's, else small21]
    #[arg(long)]
    dialect: Option<Dialect>,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let (mut status, mut news) = (Status::Success, Vec::new());
        for file in self.paths.iter().flat_map(|path| case_files::named_by(path)) {
            news.extend(or_report(file.and_then(|file| Ok((self.fill_in(&file)?, file))), &mut status));
        }
        news.iter().try_for_each(|(news, file)| tell(file, news))?;
        Ok(status)
    }

    /// Says what it did.
    fn fill_in(&self, file: &Path) -> Result<String> {
        let cannot_change = || format!("cannot change {}", file.display());
        let real_file = file.canonicalize().with_context(cannot_change)?;
        ensure!(real_file.is_file(), "{} is not a file", file.display());
        // An OCaml file of test programs reads as a case too, and a `//` line would break it.
        ensure!(
            case_files::is_case(&real_file),
            "{} is not a .s21 case, so it was left as it is",
            file.display()
        );
        let source = Source::read(file)?;
        let case = without_expect(&source).case(self.dialect)?;
        if case.property.is_some() {
            return Ok("unchanged: it has a property in place of an outcome".to_owned());
        }
        let outcome =
            machine::run(&case.program, Config::from(&case)).into_outcome(case.dialect, Codes::Course);
        if let (Outcome::Unspecified, Some(name)) = (&outcome, case.program.unknown_names().first()) {
            anyhow::bail!(
                "{}: only a target knows the constructor {name}, so type the `expect` line yourself",
                source.name
            );
        }

        let old = std::fs::read(&real_file).with_context(cannot_change)?;
        let mut new = old.clone();
        if let Some(dialect) = self.dialect {
            new = header::set(&new, "dialect", &dialect.to_string());
        }
        if source.case(self.dialect).ok().and_then(|case| case.expect).as_ref() != Some(&outcome) {
            new = header::set(&new, "expect", &outcome.to_string());
        }
        let shown = text::clip(&outcome.to_string(), 200);
        if new == old {
            return Ok(format!("unchanged: {shown}"));
        }
        let reread = Case::parse_any(&decode(&new), None);
        ensure!(
            reread.is_ok_and(|case| case.expect == Some(outcome)),
            "{}: it would not read back",
            cannot_change()
        );
        atomic::replace(&real_file, &new)?;
        Ok(shown)
    }
}

/// The old line may be empty or wrong, which must not stop us. Blanks keep every position as it is.
fn without_expect(source: &Source) -> Source {
    let mut text = source.text.clone();
    for header in Case::headers(&source.text).iter().filter(|header| header.is("expect")) {
        text.replace_range(header.span.range(), &" ".repeat(header.span.range().len()));
    }
    Source { name: source.name.clone(), text }
}
