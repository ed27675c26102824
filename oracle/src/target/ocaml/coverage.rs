//! Which branches of an interpreter each program takes.
//!
//! `ocamloptp` loses its counts when a process is killed, and its report ignores line directives.
//! So each branch marks a byte of a file that is mapped in memory, which outlives any death.

use std::cmp::Reverse;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use small21_interp::Program;

use super::codegen::Wrapper;
use super::driver::Driver;
use super::run::Fate;
use super::source::{BranchSite, Span};
use super::submission::Submission;
use crate::target::{Answer, Printed, RunLimits, SourceLine, Unusable};

/// Enough for any program of a campaign, with the marks' cost.
const LIMITS: RunLimits = RunLimits::millis(40);
const TRACE_LIMITS: RunLimits = RunLimits::BRIEF.with_max_deaths(4);

/// Indices into [`Instrumented::branches`].
pub type BranchSet = FixedBitSet;

/// An arm of a `match`, `function` or `try`, a side of an `if`, or the body of a function.
/// Its lines take in the branches that are nested in it. An `else` that is not written has its condition's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Branch {
    /// A file that is loaded with `#use`. `None` is the main file.
    pub file: Option<String>,
    /// The top-level definition that it stands in, which may be one of a `let rec … and`.
    pub function: String,
    pub first_line: usize,
    pub last_line: usize,
}

impl Branch {
    pub fn lines(&self) -> impl Iterator<Item = SourceLine> + use<> {
        let file = self.file.as_deref().map(Into::into);
        (self.first_line..=self.last_line).map(move |number| SourceLine { file, number })
    }

    pub fn length(&self) -> usize {
        (self.last_line + 1).saturating_sub(self.first_line)
    }

    pub fn holds(&self, line: SourceLine) -> bool {
        self.file.as_deref() == line.file.as_deref()
            && (self.first_line..=self.last_line).contains(&line.number)
    }

    pub fn encloses(&self, other: &Branch) -> bool {
        self.file == other.file && self.first_line <= other.first_line && other.last_line <= self.last_line
    }
}

/// A file compiled to mark its branches, with the compiler of its plain build.
#[derive(Clone)]
pub struct Instrumented {
    submission: Arc<Submission>,
    branches: Arc<[Branch]>,
    /// The text of each written branch that running, as opposed to printing, could reach.
    surveyed: Arc<[(usize, Span)]>,
}

impl Instrumented {
    pub(crate) fn build(plain: &Submission) -> Result<Instrumented, Unusable> {
        let (analysis, mut sites) = (&plain.analysis, Vec::new());
        let file = &analysis.file;
        for &index in &analysis.slice.items {
            let is_run = analysis.slice.running.contains(&index);
            sites.extend(file.item(index).branches.iter().map(|site| (site, is_run)));
        }
        sites.sort_by_key(|(site, _)| (site.start, Reverse(site.body.end)));

        let describe = |site: &BranchSite, span: Span| {
            let [first, last] = [span.start, span.end].map(|at| file.source.origin_at(at));
            let (file, function) = (first.file.map(|name| name.to_string()), site.function.clone());
            Branch { file, function, first_line: first.number, last_line: last.number }
        };
        let (mut branches, mut surveyed, mut wrappers) = (Vec::new(), Vec::new(), Vec::new());
        for (site, is_run) in sites {
            let (number, span) = (branches.len(), site.start..site.body.end);
            surveyed.extend(is_run.then(|| (number, span.clone())));
            branches.push(describe(site, span));
            let mut after = ")".to_owned();
            if let Some(condition) = &site.lone_condition {
                after += &format!(" else (Small21_runtime.mark {})", number + 1);
                branches.push(describe(site, condition.clone()));
            }
            let before = format!("(Small21_runtime.mark {number}; ");
            wrappers.push(Wrapper { span: site.body.clone(), before, after });
        }

        let main = analysis.server().main(|item| {
            wrappers.iter().filter(|wrapper| item.span.contains(&wrapper.span.start)).cloned().collect()
        });
        let submission =
            plain.with_executable(analysis.compile(plain.executable.toolchain, &main, branches.len())?);
        Ok(Instrumented {
            submission: Arc::new(submission),
            branches: branches.into(),
            surveyed: surveyed.into(),
        })
    }

    /// Those of the interpreter and of its printer, in the order of the text. The tests have none.
    pub fn branches(&self) -> &[Branch] {
        &self.branches
    }

    /// Each program's answer, and the branches that it took, up to its error, crash or timeout if it has one.
    /// Each call starts a process, so give it many programs.
    pub fn run(&self, programs: &[&Program]) -> Vec<(Answer, BranchSet)> {
        self.run_within(programs, LIMITS)
    }

    pub fn run_within(&self, programs: &[&Program], limits: RunLimits) -> Vec<(Answer, BranchSet)> {
        self.driver()
            .run_each(programs.iter().copied(), limits, false, |answer, fate| (answer, self.taken(fate)))
    }

    /// As [`Instrumented::run`], with the trace on.
    pub fn run_traced(&self, programs: &[&Program]) -> Vec<(Answer, BranchSet)> {
        self.driver()
            .run_each(programs.iter().copied(), LIMITS, true, |answer, fate| (answer, self.taken(fate)))
    }

    /// As [`Instrumented::run`], for the file's `printProg`.
    pub fn print_all(&self, programs: &[&Program]) -> Vec<(Printed, BranchSet)> {
        self.driver().print_each(programs, |printed, fate| (printed, self.taken(fate)))
    }

    /// The interpreter's written branches that are not `reached`, and that neither loading it nor tracing
    /// the programs takes. One inside another tells nothing more, and is left out. `None` if it does not start.
    pub fn unreached(&self, mut reached: BranchSet, traced: &[&Program]) -> Option<Vec<Branch>> {
        let mut driver = self.driver();
        reached.union_with(&self.set_of(&driver.marks_of_loading()?));
        let taken = driver.run_each(traced.iter().copied(), TRACE_LIMITS, true, |_, fate| self.taken(fate));
        taken.iter().for_each(|taken| reached.union_with(taken));
        let (mut unreached, mut reported_to) = (Vec::new(), 0);
        for (number, span) in self.surveyed.iter() {
            if !reached.contains(*number) && span.start >= reported_to {
                unreached.push(self.branches[*number].clone());
                reported_to = span.end;
            }
        }
        Some(unreached)
    }

    fn driver(&self) -> Driver {
        Driver::new(Arc::clone(&self.submission))
    }

    fn taken(&self, fate: &Fate) -> BranchSet {
        self.set_of(fate.marks())
    }

    fn set_of(&self, marks: &[u8]) -> BranchSet {
        let mut set = BranchSet::with_capacity(self.branches.len());
        set.extend(memchr::memchr_iter(1, marks));
        set
    }
}
