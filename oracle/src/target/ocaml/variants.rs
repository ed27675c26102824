//! Many small edits of a file in one build. Each is compiled beside the code that it would replace, and an
//! argument of the process switches one of them on. So trying an edit costs a process, not a compilation.

use small21_interp::decode;

use super::codegen::Wrapper;
use super::edits::{Edit, PlacedEdit};
use super::submission::Submission;
use crate::target::{SourceLine, Unusable};

/// Now and then an edit is ill-typed. Those near the error are dropped, and the rest built again.
const BUILDS: usize = 4;

pub(crate) struct Variants {
    pub edits: Vec<Edit>,
    submission: Submission,
}

impl Variants {
    pub fn build(plain: &Submission, lines: &[SourceLine], most: usize) -> Result<Variants, Unusable> {
        let (analysis, mut placed) = (&plain.analysis, plain.small_edits(lines)?);
        let source = &analysis.file.source;
        placed.truncate(most);
        let wrapper = |(number, PlacedEdit { host, span, text, .. }): (usize, &PlacedEdit)| {
            let parts =
                [source.text(host.start..span.start), text.as_bytes(), source.text(span.end..host.end)];
            // On one line, so that the lines after it keep their numbers.
            let edited = decode(&parts.concat()).replace('\n', " ");
            let (before, after) =
                (format!("(if Small21_runtime.keeps {number} then ("), format!(") else ({edited}))"));
            Wrapper { span: host.clone(), before, after }
        };
        let mut builds_left = BUILDS;
        let executable = loop {
            let wrappers: Vec<_> = placed.iter().enumerate().map(wrapper).collect();
            let main = analysis.server().main(|_| wrappers.clone());
            builds_left -= 1;
            match analysis.compile_once(plain.quick_toolchain(), &main) {
                Err(Unusable::DoesNotCompile { line, message }) if builds_left > 0 => {
                    log::debug!("an edit at {line} is ill-typed: {message}");
                    placed.retain(|edit| source.origin_at(edit.host.end) != line);
                }
                built => break built?,
            }
        };
        let edits = placed.into_iter().map(|placed| placed.edit).collect();
        Ok(Variants { edits, submission: plain.with_executable(executable) })
    }

    pub fn with_edit(&self, number: usize) -> Submission {
        let mut variant = self.submission.with_executable(self.submission.executable.clone());
        for arguments in [&mut variant.tracing.quiet, &mut variant.tracing.loud] {
            arguments.push(format!("edit:{number}"));
        }
        variant
    }
}
