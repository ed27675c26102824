//! Reads program files, however they were saved.

use std::path::Path;

use anyhow::{Context, Result, anyhow};
use small21_interp::limits::FILE_BYTES;
use small21_interp::syntax::SyntaxError;
use small21_interp::tree::Span;
use small21_interp::{Case, Dialect, decode};
use small21_oracle::capped;

use crate::report::diagnostic::Placed;

pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn read(path: &Path) -> Result<Source> {
        Ok(Source { name: path.display().to_string(), text: read_text(path, FILE_BYTES)? })
    }

    /// The case, from Small21 text or an OCaml value, in `dialect` if one is given.
    pub fn case(&self, dialect: Option<Dialect>) -> Result<Case> {
        Case::parse_any(&self.text, dialect).map_err(|error| self.refuse(error))
    }

    /// A syntax error in this source, which `show_error` prints with its line.
    fn refuse(&self, error: SyntaxError) -> anyhow::Error {
        if self.text.contains("let rec ") && self.text.contains("type ") {
            let advice = "give it to `small21 validate`, or name it after --against";
            return anyhow!("{} looks like an interpreter, not a Small21 program: {advice}", self.name);
        }
        self.at(error.span, error.message).into()
    }

    pub fn at(&self, span: Span, message: String) -> Placed {
        Placed::new(&self.name, &self.text, span, message)
    }
}

/// `-` is standard input.
pub fn read_text(path: &Path, most_bytes: usize) -> Result<String> {
    let bytes = match path.as_os_str() == "-" {
        true => capped::read(std::io::stdin(), most_bytes),
        false => capped::read_file(path, most_bytes),
    };
    Ok(decode(&bytes.with_context(|| format!("cannot read {}", path.display()))?))
}
