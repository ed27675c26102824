//! Which branches of an interpreter no program takes.
//!
//! `ocamloptp` loses its counts when a process is killed, and its report ignores line directives.
//! So each branch marks a byte of a file that is mapped in memory, which outlives any death.

use std::cmp::Reverse;
use std::sync::Arc;

use small21_interp::Program;

use super::assemble::Insertion;
use super::outline::{Item, Span};
use super::runner::{Executable, Runner};
use super::session::Request;
use super::{Submission, read_file};
use crate::target::{RunLimits, Unusable};

const BATCH: usize = 256;
const PATIENCE: RunLimits = RunLimits::BRIEF.with_max_deaths(8);
/// Code that only prints the trace is reached by running this many programs with the trace on.
const TRACED_PROGRAMS: usize = 256;

impl Submission {
    pub fn unreached_branches(&self, programs: &[&Program]) -> Result<Vec<usize>, Unusable> {
        let mut branches: Vec<&Span> =
            self.file.items(&self.slice.running).flat_map(|item| &item.branches).collect();
        branches.sort_by_key(|span| (span.start, Reverse(span.end)));
        branches.dedup();
        let reached = self.reached(&branches, programs)?;

        // A branch inside an unreached one tells nothing more.
        let (mut lines, mut reported_to) = (Vec::new(), 0);
        for (span, _) in branches.iter().zip(reached).filter(|(_, reached)| !reached) {
            if span.start >= reported_to {
                lines.push(self.file.source.line(span.start));
                reported_to = span.end;
            }
        }
        lines.dedup();
        Ok(lines)
    }

    fn reached(&self, branches: &[&Span], programs: &[&Program]) -> Result<Vec<bool>, Unusable> {
        let prelude = format!("let small21_reach = Small21_runtime.coverage {}", branches.len());
        let main = self.server().main(&prelude, |item| marks(item, branches));
        let Executable { toolchain, dialect, ref tags, .. } = *self.executable;
        let executable = Arc::new(Executable {
            toolchain,
            program: toolchain.server(&main)?,
            dialect,
            tags: Arc::clone(tags),
        });

        let spread = programs.iter().copied().step_by(programs.len().div_ceil(TRACED_PROGRAMS).max(1));
        let mut reached = vec![false; branches.len()];
        for (switches, programs) in
            [(&self.tracing.quiet, programs), (&self.tracing.loud, &spread.collect::<Vec<_>>())]
        {
            let mut runner = Runner::new(Arc::clone(&executable), switches);
            runner.keeps_scratch = true;
            runner.start()?;
            for batch in programs.chunks(BATCH) {
                runner.each(Request::Run, batch, (self.budget(PATIENCE), PATIENCE.max_deaths), |_, _| {});
            }
            let marks = read_file(
                &runner.scratch().expect("a runner that has started has a folder").join("coverage"),
            )?;
            reached.iter_mut().zip(marks).for_each(|(reached, mark)| *reached |= mark != 0);
        }
        Ok(reached)
    }
}

fn marks(item: &Item, branches: &[&Span]) -> Vec<Insertion> {
    let inside = branches.iter().enumerate().filter(|(_, span)| item.span.contains(&span.start));
    let closings = inside.clone().map(|(_, span)| (span.end, ")".to_owned()));
    closings.chain(inside.map(|(number, span)| (span.start, format!("(small21_reach {number}; ")))).collect()
}
