//! Works out, by seeded trial, what a file's constructors are in our terms, and so what its test cases are.
//!
//! ```text
//! types → constructs → trial → typings → cases
//! ```
//!
//! Nothing here depends on the shard or on the number of jobs, so every part of a run learns the same.

mod cases;
mod constructs;
mod designs;
mod habits;
mod laws;
mod model;
mod own_tests;
mod probe;
mod prober;
mod recognition;
mod stubs;
mod textbook_cases;
mod trial;
mod unknown_cases;

use std::sync::Arc;

pub use self::cases::{Cases, Recipe};
pub use self::model::ExtensionModel;
pub use self::own_tests::{cases_from_tests, own_tests};
pub use self::unknown_cases::{Drawn, Subject};
use crate::check::laws::LawsError;
use crate::check::{Comparator, Terms};
use crate::target::{Answer, RunLimits, Target, Unusable};

/// A target, ready to be tested.
pub struct Binding {
    /// On the fastest build that answers as the toplevel does.
    pub comparator: Comparator,
    /// On the toplevel's own kind of build, if that is another. It has the last word on every failure.
    pub toplevel: Option<Comparator>,
    pub cases: Arc<Cases>,
}

#[derive(Debug, thiserror::Error)]
pub enum Unbound {
    #[error("it was never seen to {what}: `{program}` gives {answer}")]
    NeverSeen { what: &'static str, program: String, answer: Answer },
    #[error(transparent)]
    Laws(#[from] LawsError),
    #[error(transparent)]
    Unusable(#[from] Unusable),
}

impl Binding {
    pub fn new(target: &Target, terms: &Terms, recipe: &Recipe) -> Result<Binding, Unbound> {
        let mut comparator = Comparator::new(target, terms);
        if recipe.count != Some(0) {
            probe::see_success_and_failure(&mut comparator.runner)?;
        }
        let cases = Cases::learn(&mut comparator, recipe)?;
        let mut toplevel = target.as_toplevel()?.map(|toplevel| comparator.on(toplevel));
        if let Some(mut truth) = toplevel.take_if(|toplevel| differ(&mut comparator, toplevel, &cases)) {
            log::debug!("{}: native code and the toplevel differ, so all runs as bytecode", target.name());
            let cases = Arc::new(Cases::learn(&mut truth, recipe)?);
            return Ok(Binding { comparator: truth, toplevel: None, cases });
        }
        Ok(Binding { comparator, toplevel, cases: Arc::new(cases) })
    }
}

/// Lets a comparator judge saved cases with textbook constructs, without the rest of a binding.
pub fn recognise_for(comparator: &mut Comparator) -> Result<(), Unusable> {
    let tests: Vec<_> =
        own_tests(&comparator.runner.target)?.into_iter().filter_map(|it| it.program.ok()).collect();
    let assignment = recognition::Assignment::of(comparator);
    let recognition = recognition::recognise(&mut comparator.runner, &assignment, &tests);
    comparator.meaning = Some(Arc::new(recognition.meaning));
    Ok(())
}

/// Whether some program of the sample ends in native code, and in another way in the toplevel.
fn differ(native: &mut Comparator, toplevel: &mut Comparator, cases: &Cases) -> bool {
    let limits = RunLimits::BRIEF.with_max_deaths(3);
    let programs =
        (0..cases.sample_size()).filter_map(|number| Some(cases.to_run(number)?.program)).collect::<Vec<_>>();
    let [ours, theirs] = std::thread::scope(|scope| {
        let run = |comparator: &mut Comparator| {
            comparator.runner.engine.run(&programs.iter().collect::<Vec<_>>(), limits)
        };
        let theirs = scope.spawn(move || run(toplevel));
        [run(native), theirs.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))]
    });
    ours.iter()
        .zip(&theirs)
        .any(|(ours, theirs)| ours.is_definite() && theirs.is_definite() && ours != theirs)
}
