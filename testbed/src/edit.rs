//! The `@@` blocks of a patch.

use anyhow::{Result, bail, ensure};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Edit {
    Replace { find: String, with: String },
    Append(String),
    Prepend(String),
}

impl Edit {
    /// `lines` start at the first `@@` line.
    pub fn parse_all(lines: &[&str]) -> Result<Vec<Edit>> {
        let blocks = lines.chunk_by(|_, next| !next.starts_with("@@ "));
        let mut blocks = blocks.map(|block| (block[0].trim_end(), block[1..].join("\n")));
        let mut edits = Vec::new();
        while let Some((marker, text)) = blocks.next() {
            edits.push(match marker {
                "@@ append" => Edit::Append(text),
                "@@ prepend" => Edit::Prepend(text),
                "@@ find" => match blocks.next() {
                    Some(("@@ replace", with)) => Edit::Replace { find: text, with },
                    _ => bail!("`@@ find` is not followed by `@@ replace`"),
                },
                _ => bail!("unexpected `{marker}`"),
            });
        }
        Ok(edits)
    }

    pub fn apply(&self, source: &str) -> Result<String> {
        Ok(match self {
            Edit::Append(text) => format!("{source}{text}\n"),
            Edit::Prepend(text) => format!("{text}\n{source}"),
            Edit::Replace { find, with } => {
                let count = source.matches(find).count();
                ensure!(count == 1, "this text occurs {count} times, not once:\n{find}");
                source.replace(find, with)
            }
        })
    }
}
