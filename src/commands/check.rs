use std::path::{Path, PathBuf};

use anyhow::Result;
use small21_interp::check::{Diagnostic, Severity, check};
use small21_interp::limits::DIAGNOSTICS;
use small21_interp::{Codes, Dialect};

use crate::input::Source;
use crate::report::diagnostic::{Level, name_and_code, show_error};
use crate::report::output;
use crate::status::Status;

/// Type-check programs without running them
#[derive(clap::Args)]
#[command(after_help = "Example:\n  small21 check tests/*.s21")]
pub struct Args {
    /// The programs, as text or as OCaml values, or `-` for standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The language, such as small21+for [default: each program's header, else small21]
    #[arg(long)]
    dialect: Option<Dialect>,
    /// Whose error codes to give: course or definition
    #[arg(long, default_value_t)]
    codes: Codes,
}

impl Args {
    /// A file that cannot be read does not keep the others from being checked.
    pub fn run(self) -> Result<Status> {
        let mut statuses = Vec::new();
        for file in &self.files {
            statuses.push(match self.show_diagnostics(file) {
                Ok(diagnostics) => summarise(file, &diagnostics)?,
                Err(error) => {
                    show_error(&error);
                    Status::BadInput
                }
            });
        }
        let worst_first = [Status::BadInput, Status::Failure, Status::NoVerdict];
        Ok(worst_first.into_iter().find(|status| statuses.contains(status)).unwrap_or(Status::Success))
    }

    fn show_diagnostics(&self, file: &Path) -> Result<Vec<Diagnostic>> {
        let source = Source::read(file)?;
        let case = source.case(self.dialect)?;
        let mut diagnostics = check(&case.program, case.dialect);
        diagnostics.dedup_by(|later, earlier| later.follows_from(earlier));
        for diagnostic in &diagnostics {
            let name = diagnostic.fault().map(|fault| name_and_code(fault, case.dialect, self.codes) + ": ");
            let (level, remark) = match diagnostic.severity {
                Severity::Error => (Level::Error, ""),
                Severity::Warning if name.is_some() => (Level::Warning, " (no call reaches this body)"),
                Severity::Warning => (Level::Warning, ""),
                Severity::Unchecked => (Level::Note, ""),
            };
            let message = format!("{}{}{remark}", name.unwrap_or_default(), diagnostic.message);
            source.at(diagnostic.span, message).show(level);
        }
        Ok(diagnostics)
    }
}

/// Prints a line such as `sum.s21: 2 errors, 1 warning`.
fn summarise(file: &Path, diagnostics: &[Diagnostic]) -> Result<Status> {
    let counted = |severity, noun| match diagnostics.iter().filter(|found| found.severity == severity).count()
    {
        0 => None,
        1 => Some(format!("1 {noun}")),
        count @ DIAGNOSTICS.. => Some(format!("{count} {noun}s or more")),
        count => Some(format!("{count} {noun}s")),
    };
    let (verdict, status) = match (counted(Severity::Error, "error"), counted(Severity::Unchecked, "place")) {
        (Some(errors), _) => (errors, Status::Failure),
        (None, Some(places)) => (format!("no verdict, with {places} not checked"), Status::NoVerdict),
        (None, None) => ("ok".to_owned(), Status::Success),
    };
    let warnings = counted(Severity::Warning, "warning").map(|warnings| format!(", {warnings}"));
    output::print_line(&format!("{}: {verdict}{}", file.display(), warnings.unwrap_or_default()))?;
    Ok(status)
}
