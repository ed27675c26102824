//! One-line changes that might mend a slip, and builds of a file with one made.
//! `ocaml/driver/edits.ml` finds them, with the type checker's help.

use std::collections::HashSet;
use std::io;
use std::sync::Arc;

use itertools::Itertools;
use serde::Deserialize;
use small21_interp::decode;

use super::analysis::Analysis;
use super::source::{File, Loader, Span};
use super::submission::Submission;
use super::toolchain::{Caching, Toolchain};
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

impl Edit {
    pub fn place(&self) -> SourceLine {
        SourceLine { file: self.file.as_deref().map(Into::into), number: self.line }
    }
}

/// What an edit puts in, from the likeliest. A namesake of `mu` is a variable such as `mu1`.
#[derive(Deserialize)]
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
    host: Span,
    text: String,
    slip: Slip,
}

/// An edit puts `text` at `span`, inside the expression at `host`.
pub(super) struct PlacedEdit {
    pub edit: Edit,
    pub span: Span,
    pub host: Span,
    pub text: String,
}

/// An edit of a pattern lies in a whole `match`, which a build with many edits would hold many times.
const LONGEST_HOST: usize = 1500;
/// This many lines further down the list of suspects weigh as much as the next kind of slip.
const LINES_FOR_A_KIND: usize = 6;

impl Submission {
    /// From the likeliest. So are the lines.
    pub(super) fn small_edits(&self, lines: &[SourceLine]) -> Result<Vec<PlacedEdit>, Unusable> {
        let Analysis { file: File { source, outline, .. }, slice, reader, .. } = &*self.analysis;
        let spans = |line: &SourceLine| source.intact_lines(line.file, &(line.number..=line.number));
        let lines = lines
            .iter()
            .flat_map(|line| spans(line).into_iter().map(|(_, span)| (*line, span)))
            .collect_vec();
        if lines.is_empty() {
            return Ok(Vec::new());
        }
        let ranges = lines.iter().map(|(_, span)| format!("{}-{}", span.start, span.end)).join(",");
        let candidates: Vec<Candidate> = reader.read(source.bytes(), &["edits", &ranges], Caching::Off)?;
        let placed = |Candidate { span, host, text, slip }| {
            let is_run = slice.items.iter().any(|&index| outline.items[index].span.contains(&span.start));
            let (rank, (line, whole)) =
                lines.iter().find_position(|(_, it)| it.start <= span.start && span.end <= it.end)?;
            let after =
                [source.text(whole.start..span.start), text.as_bytes(), source.text(span.end..whole.end)];
            let (before, after) = (decode(source.text(whole.clone())), decode(&after.concat()));
            let edit =
                Edit { file: line.file.map(|name| name.to_string()), line: line.number, before, after };
            let opens_a_comment = edit.after.matches("(*").count() > edit.before.matches("(*").count();
            let is_usable =
                is_run && !opens_a_comment && edit.before != edit.after && host.len() <= LONGEST_HOST;
            is_usable
                .then(|| (slip as usize + rank / LINES_FOR_A_KIND, PlacedEdit { edit, span, host, text }))
        };
        let ranked = candidates.into_iter().filter_map(placed).sorted_by_key(|(rank, _)| *rank);
        Ok(ranked.map(|(_, placed)| placed).unique_by(|placed| placed.edit.clone()).collect())
    }

    /// The edited text is read and probed afresh, as it would be if its author had saved it.
    /// Only a reshaped core keeps its bindings, or an edit could seem to cure a slip by changing them.
    pub fn edited(&self, edit: &Edit) -> Result<(Submission, Profile), Unusable> {
        let Analysis { file: original, dialect, reader, .. } = &*self.analysis;
        let line = edit.place();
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
        Submission::probe(&analysis, analysis.compile_plain(Toolchain::find()?)?, None, Some(&self.reshaping))
    }
}
