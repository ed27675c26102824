//! Which of a file's branches are its student's: those that only programs with her feature take on their way to an `ok`.

use small21_interp::{Outcome, Program};

use super::Triage;
use crate::target::{BranchSet, Instrumented};

/// How many generated cases, after the corpus, show which branches the core needs.
const SAMPLE: u64 = 3000;

pub(super) struct StudentCode {
    instrumented: Instrumented,
    branches: BranchSet,
}

impl StudentCode {
    pub fn is_run_by(&self, program: &Program) -> bool {
        self.instrumented.run(&[program]).iter().any(|(_, taken)| !taken.is_disjoint(&self.branches))
    }
}

impl Triage {
    /// The error tells why the file cannot be instrumented.
    pub(super) fn student_code(&mut self) -> Result<&StudentCode, &String> {
        let survey = || {
            let instrumented = self.comparator.runner.target.instrumented()?;
            let programs = self.cases.sampled_programs(self.cases.corpus_size() + SAMPLE);
            let [mut core, mut branches] = [(); 2].map(|()| BranchSet::new());
            for (program, (answer, taken)) in
                programs.iter().zip(instrumented.run(&programs.iter().collect::<Vec<_>>()))
            {
                if matches!(answer.outcome(), Some(Outcome::Ok(_))) {
                    if program.unknown_names().is_empty() { &mut core } else { &mut branches }
                        .union_with(&taken);
                }
            }
            branches.difference_with(&core);
            Ok(StudentCode { instrumented, branches })
        };
        self.student_code.get_or_insert_with(survey).as_ref()
    }
}
