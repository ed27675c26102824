//! Reads program files.

use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use small21_interp::syntax::line_and_column;
use small21_interp::{Case, Dialect};

pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    /// `-` is standard input.
    pub fn read(path: &Path) -> Result<Source> {
        let name = path.display().to_string();
        let mut text = String::new();
        if name == "-" {
            std::io::stdin().read_to_string(&mut text)
        } else {
            std::fs::File::open(path).and_then(|mut file| file.read_to_string(&mut text))
        }
        .with_context(|| format!("cannot read {name}"))?;
        Ok(Source { name, text })
    }

    /// The case, in `dialect` if one is given and otherwise in that of its header.
    pub fn case(&self, dialect: Option<Dialect>) -> Result<Case> {
        dialect
            .map_or_else(|| Case::parse(&self.text), |dialect| Case::parse_in(&self.text, dialect))
            .map_err(|error| {
                let (line, column) = line_and_column(&self.text, error.span);
                anyhow!("{}:{line}:{column}: {error}", self.name)
            })
    }
}
