//! A `NAME.patch` file: `# key: value` headers, then edits.

use std::path::Path;
use std::str::FromStr;

use anyhow::{Context, Result, bail};
use small21_interp::Dialect;
use small21_oracle::target::ocaml::reference;
use small21_oracle::target::{OpenOptions, Spec, Target, Unusable};
use strum::{Display, EnumString};
use walkdir::WalkDir;

use crate::edit::Edit;

/// Where the patches lie.
pub fn folder() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The file that a patch starts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Style {
    Reference,
    /// `examples/correct.ml`
    Classroom,
}

/// What `validate` should say of a patched file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Verdict {
    Pass,
    Fail,
    Inconclusive,
    Unusable,
}

#[derive(Clone, Debug)]
pub struct Patch {
    /// The path in the testbed without `.patch`, such as `quirks/directives`.
    pub name: String,
    pub base: Style,
    pub dialect: Dialect,
    pub verdict: Verdict,
    headers: Vec<(String, String)>,
    edits: Vec<Edit>,
}

impl Style {
    /// The correct interpreter of a dialect in this style.
    pub fn source(self, dialect: Dialect) -> Result<String> {
        if self == Style::Reference {
            return Ok(reference::source(dialect));
        }
        if dialect.is_small20() {
            bail!("the classroom file has no Small20 form");
        }
        let core = std::fs::read_to_string(folder().join("../examples/correct.ml"))?;
        let mut extensions = dialect.extensions().into_iter();
        extensions
            .try_fold(core, |source, extension| Patch::load(&format!("dialects/{extension}"))?.apply(&source))
    }
}

impl Patch {
    pub fn load(name: &str) -> Result<Patch> {
        let read = || Patch::parse(name, &std::fs::read_to_string(folder().join(format!("{name}.patch")))?);
        read().with_context(|| format!("cannot load the patch {name}"))
    }

    /// Every patch under a folder of the testbed, by name. `""` gives them all.
    pub fn list(under: &str) -> Result<Vec<Patch>> {
        let mut patches = Vec::new();
        for entry in WalkDir::new(folder().join(under)).sort_by_file_name() {
            let path = entry?.into_path();
            if let Some(name) = path.strip_prefix(folder())?.to_string_lossy().strip_suffix(".patch") {
                patches.push(Patch::load(name)?);
            }
        }
        Ok(patches)
    }

    pub fn parse(name: &str, text: &str) -> Result<Patch> {
        let lines: Vec<_> = text.lines().collect();
        let (head, body) = lines.split_at(lines.iter().take_while(|line| !line.starts_with("@@ ")).count());
        let header = |line: &&str| {
            let pair = line.strip_prefix("# ").and_then(|rest| rest.split_once(':'));
            let (key, value) = pair.with_context(|| format!("expected `# key: value`, found `{line}`"))?;
            Ok((key.to_owned(), value.trim().to_owned()))
        };
        let headers =
            head.iter().filter(|line| !line.trim().is_empty()).map(header).collect::<Result<Vec<_>>>()?;
        let is_fault = name.contains("faults/") || headers.iter().any(|(key, _)| key == "breaks");
        Ok(Patch {
            name: name.to_owned(),
            base: parsed(&headers, "base")?.context("the `base` header is missing")?,
            dialect: parsed(&headers, "dialect")?.unwrap_or_default(),
            verdict: parsed(&headers, "verdict")?.unwrap_or(if is_fault {
                Verdict::Fail
            } else {
                Verdict::Pass
            }),
            edits: Edit::parse_all(body)?,
            headers,
        })
    }

    /// The values of a header that may be repeated, such as `witness`.
    pub fn headers<'p>(&'p self, key: &'p str) -> impl Iterator<Item = &'p str> {
        self.headers.iter().filter(move |(other, _)| other == key).map(|(_, value)| value.as_str())
    }

    pub fn header<'p>(&'p self, key: &'p str) -> Option<&'p str> {
        self.headers(key).next()
    }

    /// Makes this patch's own edits, and no others.
    pub fn apply(&self, source: &str) -> Result<String> {
        let applied = self.edits.iter().try_fold(source.to_owned(), |source, edit| edit.apply(&source));
        applied.with_context(|| format!("the patch {} does not apply", self.name))
    }

    /// The file just before this patch: its base, in its dialect, with its `after` patches.
    pub fn unpatched(&self) -> Result<String> {
        let mut earlier = Vec::new();
        self.gather_earlier(&mut earlier, 0)?;
        earlier.iter().try_fold(self.base.source(self.dialect)?, |source, patch| patch.apply(&source))
    }

    /// The whole patched file.
    pub fn source(&self) -> Result<String> {
        self.apply(&self.unpatched()?)
    }

    /// Opens the patched file. The outer error is the patch's, the inner one the file's.
    pub fn open(&self) -> Result<Result<Target, Unusable>> {
        Ok(Target::open(&Spec::source(&self.name, self.source()?), &OpenOptions::default()))
    }

    fn gather_earlier(&self, found: &mut Vec<Patch>, depth: usize) -> Result<()> {
        if depth > 16 {
            bail!("the `after` headers of {} go round in a circle", self.name);
        }
        for name in self.headers("after") {
            if found.iter().all(|patch| patch.name != name) {
                let patch = Patch::load(name)?;
                patch.gather_earlier(found, depth + 1)?;
                found.push(patch);
            }
        }
        Ok(())
    }
}

fn parsed<T>(headers: &[(String, String)], key: &str) -> Result<Option<T>>
where
    T: FromStr<Err: std::error::Error + Send + Sync + 'static>,
{
    let value = headers.iter().find(|(other, _)| other == key).map(|(_, value)| value.parse());
    value.transpose().with_context(|| format!("in the `{key}` header"))
}
