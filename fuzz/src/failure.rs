//! A failure is printed and saved as text, because the bytes die when the generator changes.

use std::path::Path;

use small21_interp::Case;

pub struct Failure {
    cause: String,
    /// Header lines. None is `expect`, since either side may be the wrong one.
    outcomes: Vec<(String, String)>,
    /// A smaller program that shows the same fault.
    reduced: Option<Box<Case>>,
}

impl<Cause: Into<String>> From<Cause> for Failure {
    fn from(cause: Cause) -> Failure {
        Failure { cause: cause.into(), outcomes: Vec::new(), reduced: None }
    }
}

impl Failure {
    pub fn with_outcome(mut self, side: &str, outcome: impl ToString) -> Failure {
        self.outcomes.push((side.to_owned(), outcome.to_string()));
        self
    }

    pub fn with_reduced(self, case: Case, failure: Failure) -> Failure {
        Failure { reduced: Some(Box::new(failure.attached_to(case))), ..self }
    }

    fn attached_to(self, case: Case) -> Case {
        let notes = [("failure".to_owned(), self.cause)].into_iter().chain(self.outcomes).collect();
        Case { expect: None, notes, ..case }
    }

    /// An input that is no program is shown as it is. The artifact already holds its text.
    pub fn report(mut self, input: &[u8], case: Option<Case>, artifact: &Path) {
        let Some(case) = case else {
            return eprintln!(
                "\n{}:\n\n{}\n",
                printable(&self.cause),
                printable(&small21_interp::decode(input))
            );
        };
        let reduced = self.reduced.take();
        save(&self.attached_to(case), &artifact.with_added_extension("s21"));
        if let Some(reduced) = reduced {
            save(&reduced, &artifact.with_added_extension("reduced.s21"));
        }
    }
}

fn save(case: &Case, file: &Path) {
    let text = case.to_string();
    eprintln!("\n{}", printable(&text));
    match std::fs::write(file, text) {
        Ok(()) => eprintln!("saved as {}", file.display()),
        Err(error) => eprintln!("cannot save it as {}: {error}", file.display()),
    }
}

/// Without the control characters that a terminal would obey.
pub fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n' && c != '\t', "\u{fffd}")
}
