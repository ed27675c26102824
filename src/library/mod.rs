//! The public library. It is kept for ever, so it is small, and shows no type of the inner crates.

mod fuzzer;
mod report;

use std::fmt;

use small21_interp::machine::{self, Config};
use small21_interp::{Case, Codes, syntax};

pub use self::fuzzer::Fuzzer;
pub use self::report::{Finding, Report, Verdict};

/// Runs a program on small21's interpreter, and gives its outcome line, as `small21 run` does.
///
/// The dialect is that of a `// dialect:` line at the top, or else `small21`. A program that does
/// not end gives `limit`, and one to which the language gives no meaning gives `unspecified`.
///
/// ```
/// assert_eq!(small21::run("Program p { int x = 1; x = x + 2; }")?, "ok [L0<-3]");
/// # Ok::<(), small21::Error>(())
/// ```
///
/// # Errors
///
/// If the text is not a program. An error at run time is an outcome like any other.
pub fn run(program: &str) -> Result<String, Error> {
    let case = Case::parse_any(program, None).map_err(|error| {
        let (line, column) = syntax::line_and_column(program, error.span);
        Error(format!("line {line}, column {column}: {error}"))
    })?;
    Ok(machine::run(&case.program, Config::from(&case)).into_outcome(case.dialect, Codes::Course).to_string())
}

/// Why a program or the name of a dialect was refused.
#[derive(Clone, Debug)]
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
