use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use small21_interp::{Case, Dialect};

use super::artifact::{self, FuzzTarget};
use super::{or_report, tell};
use crate::commands::case_files;
use crate::input::Source;
use crate::report::output;
use crate::results::{self, atomic};
use crate::status::Status;

/// Add findings, cases or libFuzzer artifacts to a corpus folder, without duplicates
#[derive(clap::Args)]
#[command(after_help = "Example:\n  small21 corpus add small21-out --to cases")]
pub struct Args {
    /// Results folders, cases, folders of cases, or libFuzzer artifacts
    #[arg(required = true, value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    /// The corpus folder
    #[arg(long, value_name = "DIR")]
    to: PathBuf,
    /// The fuzz target that wrote an artifact [default: the name of the artifact's folder]
    #[arg(long, value_enum)]
    fuzz_target: Option<FuzzTarget>,
    /// The dialect in which that target ran [default: SMALL21_DIALECT, else as that target would choose]
    #[arg(long)]
    dialect: Option<Dialect>,
}

/// A case on its way into the corpus.
pub(super) struct Entry {
    /// The wanted file name, without `.s21`.
    pub stem: String,
    pub text: String,
    pub trace: Option<String>,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        add_all(self.sources.iter().flat_map(|source| self.entries(source)), &self.to)
    }

    fn entries(&self, source: &Path) -> Vec<Result<Entry>> {
        if source.join(results::SUMMARY).is_file() || source.ends_with(results::SUMMARY) {
            return findings(source)
                .map_or_else(|error| vec![Err(error)], |found| found.into_iter().map(Ok).collect());
        }
        if source.is_dir() || case_files::is_case(source) {
            return case_files::named_by(source).into_iter().map(|file| typed_case(&file?)).collect();
        }
        let text = artifact::text(source, self.fuzz_target, self.dialect);
        vec![text.map(|text| Entry::named_by_content("fuzz", text))]
    }
}

/// Saves the entries that the corpus does not hold yet, and says which.
pub(super) fn add_all(entries: impl Iterator<Item = Result<Entry>>, corpus: &Path) -> Result<Status> {
    let held = corpus.is_dir().then(|| case_files::under(corpus)).into_iter().flatten();
    let held = held.filter_map(|file| Source::read(&file.ok()?).ok());
    let mut known: HashSet<_> = held.map(|source| identity(&source.text)).collect();
    let (mut status, mut added, mut duplicates) = (Status::Success, Vec::new(), 0);
    for entry in entries {
        let Some(entry) = or_report(entry, &mut status) else { continue };
        if known.insert(identity(&entry.text)) {
            added.push((entry.save_in(corpus)?, entry.remark()));
        } else {
            duplicates += 1;
        }
    }
    added.iter().try_for_each(|(file, remark)| tell(file, remark))?;
    output::print_line(&format!("{} added, {duplicates} already there", added.len()))?;
    Ok(status)
}

/// Notes are left out: what they expect may well be wrong for the file that showed them.
fn findings(results: &Path) -> Result<Vec<Entry>> {
    let findings = results::read(results)?.targets.into_iter().flat_map(|report| report.findings);
    Ok(findings
        .map(|found| Entry::named_by_content(&found.kind.to_string(), results::case_text(&found).to_owned()))
        .collect())
}

fn typed_case(file: &Path) -> Result<Entry> {
    let source = Source::read(file)?;
    source.case(None)?;
    let stem = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    Ok(Entry { stem, text: source.text, trace: case_files::trace_beside(file)? })
}

/// What makes two cases the same: all but their layout, their comments and what they expect.
fn identity(text: &str) -> String {
    let bare = |case| Case { expect: None, notes: Vec::new(), ..case }.to_string();
    Case::parse_any(text, None).map_or_else(|_| text.to_owned(), bare)
}

impl Entry {
    fn named_by_content(prefix: &str, text: String) -> Entry {
        let digest = results::digest(identity(&text).as_bytes());
        Entry { stem: format!("{prefix}-{}", &digest[..8]), text, trace: None }
    }

    fn save_in(&self, corpus: &Path) -> Result<PathBuf> {
        let numbered = (2..10_000).map(|number| format!("{}-{number}", self.stem));
        let mut files =
            std::iter::once(self.stem.clone()).chain(numbered).map(|stem| corpus.join(stem + ".s21"));
        // A stray trace of the same name would be taken for this case's.
        let is_free = |file: &PathBuf| {
            [file, &file.with_extension("trace")].iter().all(|file| file.symlink_metadata().is_err())
        };
        let file = files.find(is_free).with_context(|| format!("no name is left for {}", self.stem))?;
        atomic::create(&file, self.text.as_bytes())?;
        if let Some(trace) = &self.trace {
            atomic::create(&file.with_extension("trace"), trace.as_bytes())?;
        }
        Ok(file)
    }

    fn remark(&self) -> &'static str {
        match Case::parse_any(&self.text, None) {
            Err(_) => "added as it is; it is not a program, so `replay` will refuse it",
            Ok(Case { expect: None, property: None, .. }) => {
                "added; `small21 corpus expect` can fill in its outcome"
            }
            Ok(_) => "added",
        }
    }
}
