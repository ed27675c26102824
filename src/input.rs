//! Reads program files, however they were saved.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use small21_interp::limits::FILE_BYTES;
use small21_interp::syntax::SyntaxError;
use small21_interp::tree::Span;
use small21_interp::{Case, Dialect, decode};

use crate::report::diagnostic::Placed;

pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    /// `-` is standard input. Reading stops at the size limit, so an endless stream is refused too.
    pub fn read(path: &Path) -> Result<Source> {
        let name = path.display().to_string();
        let bytes =
            if name == "-" { read_some(std::io::stdin()) } else { File::open(path).and_then(read_some) };
        let bytes = bytes.with_context(|| format!("cannot read {name}"))?;
        ensure!(bytes.len() <= FILE_BYTES, "{name} is larger than the limit of {} MiB", FILE_BYTES >> 20);
        Ok(Source { name, text: decode(&bytes) })
    }

    /// The case, from Small21 text or an OCaml value, in `dialect` if one is given.
    pub fn case(&self, dialect: Option<Dialect>) -> Result<Case> {
        Case::parse_any(&self.text, dialect).map_err(|error| self.refuse(error))
    }

    /// A syntax error in this source, which `show_error` prints with its line.
    pub fn refuse(&self, error: SyntaxError) -> anyhow::Error {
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

fn read_some(reader: impl Read) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
