//! One-line changes that might mend a slip, and builds of a file with one made.
//! `ocaml/driver/edits.ml` finds them, with the type checker's help.

use std::collections::HashSet;
use std::io;
use std::ops::RangeInclusive;
use std::sync::Arc;

use serde::Deserialize;
use small21_interp::decode;

use super::analysis::Analysis;
use super::source::{File, Loader, Span};
use super::submission::Submission;
use super::toolchain::Caching;
use crate::target::{Profile, SourceLine, Unusable};

/// A change to one line. `before` and `after` are the whole line, with its indentation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edit {
    /// A file that is loaded with `#use`. `None` is the main file.
    pub file: Option<String>,
    pub line: usize,
    pub before: String,
    pub after: String,
}

/// What an edit puts in, from the likeliest. A namesake of `mu` is a variable such as `mu1`.
#[derive(Deserialize, PartialEq, Eq, PartialOrd, Ord)]
#[serde(rename_all = "snake_case")]
enum Slip {
    /// One that is bound and never used, which is the mark of a stale state.
    UnusedNamesake,
    NewerNamesake,
    /// `<=` for `<`, `-` for `+`.
    NearOperator,
    /// The code before or after.
    NextCode,
    OlderNamesake,
    UnusedVariable,
    /// `pop sk` for `sk`.
    MissingCall,
    Constant,
    Swap,
    /// `sk` for `pop sk`, `n` for `n + 1`.
    ExtraCall,
    Negation,
    Operator,
    Variable,
    OffByOne,
    Constructor,
    NearbyCode,
    Function,
}

#[derive(Deserialize)]
struct Candidate {
    span: Span,
    text: String,
    slip: Slip,
}

impl Submission {
    pub fn small_edits(
        &self,
        file: Option<&str>,
        numbers: RangeInclusive<usize>,
    ) -> Result<Vec<Edit>, Unusable> {
        let Analysis { file: File { source, outline, .. }, slice, reader, .. } = &*self.analysis;
        let lines = source.intact_lines(file.map(Into::into), &numbers);
        let Some(((_, first), (_, last))) = lines.first().zip(lines.last()) else { return Ok(Vec::new()) };
        let request = ["edits", &first.start.to_string(), &last.end.to_string()];
        let mut candidates: Vec<Candidate> = reader.read(source.bytes(), &request, Caching::Off)?;
        candidates.retain(|candidate| {
            slice.items.iter().any(|&index| outline.items[index].span.contains(&candidate.span.start))
        });
        candidates.sort_by(|a, b| a.slip.cmp(&b.slip));
        let edit = |Candidate { span, text, .. }| {
            let (line, whole) =
                lines.iter().find(|(_, whole)| whole.start <= span.start && span.end <= whole.end)?;
            let after =
                [source.text(whole.start..span.start), text.as_bytes(), source.text(span.end..whole.end)]
                    .concat();
            let (before, after) = (decode(source.text(whole.clone())), decode(&after));
            (before != after).then(|| Edit { file: file.map(str::to_owned), line: *line, before, after })
        };
        let mut seen = HashSet::new();
        Ok(candidates.into_iter().filter_map(edit).filter(|edit| seen.insert(edit.clone())).collect())
    }

    /// The edited text is read and probed afresh, as it would be if its author had saved it.
    pub fn edited(&self, edit: &Edit) -> Result<(Submission, Profile), Unusable> {
        let Analysis { file: original, dialect, reader, .. } = &*self.analysis;
        let line = SourceLine { file: edit.file.as_deref().map(Into::into), number: edit.line };
        let source = original
            .source
            .with_line(line, &edit.after)
            .filter(|_| self.line_text(line).as_ref() == Some(&edit.before));
        let source = source
            .ok_or_else(|| Unusable::Unreadable(io::Error::other(format!("the edit does not fit {line}"))))?;
        let mut file = Loader::default().load(source, reader, Caching::Off)?;
        // Otherwise an edit could get rid of a faulty printer or wrapper by making it ill-typed.
        let known: HashSet<_> = original.problems().map(|(line, _)| line).collect();
        if let Some((line, message)) = file.problems().find(|(line, _)| !known.contains(line)) {
            return Err(Unusable::DoesNotCompile { line, message });
        }
        file.unfollowed.clone_from(&original.unfollowed);
        let analysis = Arc::new(Analysis::new(file, Some(*dialect), Arc::clone(reader), Caching::Off)?);
        Submission::probe(&analysis, analysis.compile_plain(self.quick_toolchain())?, None)
    }
}
